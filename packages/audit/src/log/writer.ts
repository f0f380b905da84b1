import type { Decision } from '@trustlatch/core'
import { describeError, type PrivateKey } from '@trustlatch/core/internal'
import type { Chain } from './chain.js'
import { type Draft, draftEntry } from './entry.js'
import { AuditError } from './errors.js'
import type { Checkpoint, Gap, Recovery, Unchained } from './lines.js'

/** Decisions gather for this long, so that a busy server makes few system calls. */
const WRITE_DELAY_MS = 50
const RETRY_DELAY_MS = 1000

/** A file or a sink. */
export interface Destination {
  readonly chain: Chain
  /** Set if the last writer did not finish. */
  readonly recovery?: (Pick<Recovery, 'adopted' | 'tornBytes'> & { lost: number }) | undefined
  /** Whether a start line is due. */
  readonly isBlank: boolean
  /** Bytes left until it should be rotated. */
  readonly room: number
  /** After a failure it is called again with the same text. */
  append(text: string, durable: boolean): Promise<void>
  rotate?(): void
  /** `leftover` is given if not everything was written. */
  close?(leftover?: { lost: number }): void
}

export interface WriterSettings {
  key: PrivateKey
  checkpointEvery: number
  checkpointSeconds: number
  maxQueue: number
  now(): number
  onCheckpoint(head: Checkpoint): void
  onError(error: AuditError): void
}

type Item = Draft | Unchained<Gap> | Unchained<Recovery>

/** Lines that are in the chain, and so must be written before any other. */
interface Batch {
  text: string
  items: Item[]
  wantsSeal: boolean
  checkpoint?: Checkpoint
}

const isDraft = (item: Item): item is Draft => Array.isArray(item)

const decisionsIn = (items: Item[]): number =>
  items.reduce((sum, item) => sum + (isDraft(item) ? 1 : item.type === 'gap' ? item.lost : 0), 0)

/** Queues decisions, and chains, seals and writes them behind the requests' backs. */
export class Writer {
  readonly #destination: Destination
  readonly #settings: WriterSettings
  readonly #queue: Item[] = []
  #batch: Batch | undefined
  #head: Checkpoint | undefined
  /** Ends when all work that was asked for so far has. It never rejects. */
  #work: Promise<unknown> = Promise.resolve()
  #writeTimer: NodeJS.Timeout | undefined
  #sealTimer: NodeJS.Timeout | undefined
  #isFailing = false
  #clock = { second: Number.NaN, text: '' }
  #closing: Promise<void> | undefined

  constructor(destination: Destination, settings: WriterSettings) {
    this.#destination = destination
    this.#settings = settings
    if (destination.recovery) {
      const { lost, ...found } = destination.recovery
      this.#queue.push({ type: 'recovery', time: this.#time(), ...found })
      if (lost > 0) this.#queue.push({ type: 'gap', time: this.#time(), cause: 'write_failed', lost })
    }
    this.#inBackground(true)
  }

  add(decision: Decision): void {
    const { maxQueue, onError } = this.#settings
    if (this.#closing) {
      onError(new AuditError('audit_closed', 'a decision came after close(), and is not in the audit log'))
      return
    }
    if (this.#queue.length < maxQueue) this.#queue.push(draftEntry(decision, this.#time()))
    else this.#drop()
    if (!this.#writeTimer) this.#writeLater(WRITE_DELAY_MS)
  }

  async flush(): Promise<Checkpoint | undefined> {
    await (this.#closing ?? this.#run(true))
    return this.#head
  }

  close(): Promise<void> {
    this.#closing ??= this.#run(true).then(
      () => this.#finish(),
      (error) => {
        this.#finish({ lost: decisionsIn(this.#queue) + decisionsIn(this.#batch?.items ?? []) })
        throw error
      },
    )
    return this.#closing
  }

  #finish(leftover?: { lost: number }): void {
    clearTimeout(this.#writeTimer)
    clearTimeout(this.#sealTimer)
    this.#destination.close?.(leftover)
  }

  #time(): string {
    const now = this.#settings.now()
    // Formatting a date costs as much as hashing the line, and a busy server stays in one second for long.
    const second = Math.floor(now / 1000)
    if (second !== this.#clock.second)
      this.#clock = { second, text: new Date(now).toISOString().slice(0, -4) }
    return `${this.#clock.text}${String(Math.floor(now) - second * 1000).padStart(3, '0')}Z`
  }

  #drop(): void {
    const last = this.#queue.at(-1) as Item
    if (!isDraft(last) && last.type === 'gap') {
      last.lost++
      return
    }
    const cause = this.#isFailing ? 'write_failed' : 'overflow'
    this.#queue.push({ type: 'gap', time: this.#time(), cause, lost: 1 })
    this.#settings.onError(
      new AuditError(
        'audit_overflow',
        "the audit log's queue is full. Decisions are dropped, and counted in a gap",
      ),
    )
  }

  #writeLater(delay: number): void {
    this.#writeTimer = setTimeout(() => this.#inBackground(false), delay)
    // Retrying must not keep a process alive for ever.
    if (this.#isFailing) this.#writeTimer.unref()
  }

  /** The write timer stays set until its run ends, so that runs do not pile up behind a slow disk. */
  #inBackground(seal: boolean): void {
    if (this.#closing) return
    const next = (): void => {
      clearTimeout(this.#writeTimer)
      this.#writeTimer = undefined
      if (this.#closing) return
      if (this.#isFailing) this.#writeLater(RETRY_DELAY_MS)
      else if (this.#queue.length > 0) this.#writeLater(WRITE_DELAY_MS)
    }
    this.#run(seal || this.#isFailing).then(next, next)
  }

  #run(seal: boolean): Promise<void> {
    const run = this.#work.then(async () => {
      try {
        await this.#drain(seal)
        this.#isFailing = false
      } catch (cause) {
        const message = `the audit log cannot be written: ${describeError(cause)}`
        const error = new AuditError('audit_write_failed', message, { cause })
        if (!this.#isFailing) this.#settings.onError(error)
        this.#isFailing = true
        throw error
      }
    })
    this.#work = run.catch(() => {})
    return run
  }

  /** Writes what is queued now. Later arrivals wait, so that it ends however busy the server is. */
  async #drain(seal: boolean): Promise<void> {
    const destination = this.#destination
    if (this.#batch) await this.#write(this.#batch)
    let left = this.#queue.length
    while (left > 0 || (seal && destination.chain.unsealed > 0) || destination.chain.seq === 0) {
      this.#batch = this.#nextBatch(left, seal)
      left -= this.#batch.items.length
      await this.#write(this.#batch)
    }
  }

  #nextBatch(limit: number, seal: boolean): Batch {
    const destination = this.#destination
    const { chain } = destination
    if (destination.room <= 0 && chain.unsealed === 0) destination.rotate?.()
    const isNew = chain.seq === 0
    let text = destination.isBlank ? chain.addNote({ type: 'start', time: this.#time(), log: chain.log }) : ''
    const isFull = (): boolean =>
      chain.unsealed >= this.#settings.checkpointEvery || text.length >= destination.room
    let count = 0
    while (count < limit && (count === 0 || !isFull())) {
      const item = this.#queue[count++] as Item
      text += isDraft(item) ? chain.addEntry(item) : chain.addNote(item)
    }
    const wantsSeal = isNew || isFull() || (seal && count === limit)
    return { text, items: this.#queue.splice(0, count), wantsSeal }
  }

  async #write(batch: Batch): Promise<void> {
    const { key, checkpointSeconds, onCheckpoint } = this.#settings
    if (batch.wantsSeal && !batch.checkpoint) {
      const { text, checkpoint } = await this.#destination.chain.seal(key, this.#time())
      batch.text += text
      batch.checkpoint = checkpoint
    }
    await this.#destination.append(batch.text, batch.wantsSeal)
    this.#batch = undefined
    if (batch.checkpoint) {
      clearTimeout(this.#sealTimer)
      this.#sealTimer = undefined
      this.#head = batch.checkpoint
      onCheckpoint(batch.checkpoint)
    } else {
      this.#sealTimer ??= setTimeout(() => this.#inBackground(true), checkpointSeconds * 1000).unref()
    }
  }
}
