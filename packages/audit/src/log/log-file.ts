import * as fs from 'node:fs'
import { open } from 'node:fs/promises'
import { dirname, resolve } from 'node:path'
import { promisify } from 'node:util'
import { Chain } from './chain.js'
import type { Recovery } from './lines.js'
import { Lock } from './lock.js'
import { listSegments, segmentName } from './segments.js'
import { readTail } from './tail.js'
import type { Destination } from './writer.js'

const write = promisify(fs.write)
const truncate = promisify(fs.ftruncate)
const sync = promisify(fs.fdatasync)

const openForWriting = (file: string): number =>
  fs.openSync(file, fs.constants.O_RDWR | fs.constants.O_CREAT, 0o600)

/** The chain as the newest full file left it, for a writer that died while rotating. */
function chainOfSegments(file: string): Chain | undefined {
  const segment = listSegments(file).at(-1)
  if (!segment) return undefined
  const fd = fs.openSync(segment, 'r')
  try {
    return readTail(fd, segment).chain
  } finally {
    fs.closeSync(fd)
  }
}

/** A log on disk. It opens synchronously, so that a second writer or a damaged file stops a server's start. */
export class LogFile implements Destination {
  readonly chain: Chain
  readonly recovery: (Pick<Recovery, 'adopted' | 'tornBytes'> & { lost: number }) | undefined
  readonly #file: string
  readonly #maxBytes: number
  readonly #lock: Lock
  #fd: number | undefined
  #end: number
  /** Whether a torn line or part of a failed write may lie past the end. */
  #hasDebris: boolean

  constructor(file: string, maxBytes: number) {
    fs.mkdirSync(dirname(file), { recursive: true })
    // Every name for one file must lead to one lock.
    this.#file = fs.existsSync(file) ? fs.realpathSync(file) : resolve(file)
    this.#maxBytes = maxBytes
    this.#lock = new Lock(this.#file)
    const { leftover } = this.#lock
    try {
      this.#fd = openForWriting(this.#file)
      const { chain, end, tornBytes, lacksBreak } = readTail(this.#fd, file)
      this.chain = chain ?? chainOfSegments(this.#file) ?? new Chain()
      this.#end = lacksBreak ? end + fs.writeSync(this.#fd, '\n', end) : end
      this.#hasDebris = tornBytes > 0
      const adopted = this.chain.unsealed
      if (leftover || adopted || tornBytes || lacksBreak)
        this.recovery = { adopted, tornBytes, lost: leftover?.lost ?? 0 }
    } catch (error) {
      if (this.#fd !== undefined) fs.closeSync(this.#fd)
      this.#lock.release(leftover)
      throw error
    }
  }

  get isBlank(): boolean {
    return this.#end === 0
  }

  get room(): number {
    return this.#maxBytes - this.#end
  }

  /** Writes at a known offset, so that trying again after a failure repeats nothing. */
  async append(text: string, durable: boolean): Promise<void> {
    const fd = this.#assertOwnFile()
    const bytes = Buffer.from(text)
    const hadDebris = this.#hasDebris
    this.#hasDebris = true
    try {
      for (let done = 0; done < bytes.length; ) {
        done += (await write(fd, bytes, done, bytes.length - done, this.#end + done)).bytesWritten
      }
      // Only now, so that a torn line is never gone without the record of it.
      if (hadDebris) await truncate(fd, this.#end + bytes.length)
      if (durable) await sync(fd)
    } catch (error) {
      await truncate(fd, this.#end).catch(() => {})
      throw error
    }
    if (this.isBlank) await this.#syncFolder()
    this.#hasDebris = false
    this.#end += bytes.length
  }

  rotate(): void {
    const fd = this.#assertOwnFile()
    fs.renameSync(this.#file, segmentName(this.#file, this.chain.seq))
    this.#fd = undefined
    this.#end = 0
    fs.closeSync(fd)
  }

  close(leftover?: { lost: number }): void {
    if (this.#fd !== undefined) fs.closeSync(this.#fd)
    this.#lock.release(leftover)
  }

  #assertOwnFile(): number {
    if (!this.#lock.isOurs()) throw new Error('its lock was removed, or taken by another writer')
    this.#fd ??= openForWriting(this.#file)
    const { ino, size } = fs.fstatSync(this.#fd)
    const isResized = this.#hasDebris ? size < this.#end : size !== this.#end
    if (isResized || ino !== fs.statSync(this.#file, { throwIfNoEntry: false })?.ino) {
      throw new Error('another program moved or changed the file')
    }
    return this.#fd
  }

  /** Makes a new file's name durable, where the platform lets a folder be synced. */
  async #syncFolder(): Promise<void> {
    const folder = await open(dirname(this.#file)).catch(() => undefined)
    await folder?.sync().catch(() => {})
    await folder?.close()
  }
}
