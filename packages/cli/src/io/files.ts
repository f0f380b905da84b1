import { constants } from 'node:fs'
import { copyFile, link, mkdir, open, rename, rm } from 'node:fs/promises'
import { dirname } from 'node:path'
import { randomId } from '@trustlatch/core/internal'
import { errorCode, Failure, reasonOf } from './failure.js'

export interface WriteOptions {
  /** Default: false, which fails with a message that names `--force`. */
  overwrite?: boolean | undefined
  /** Default: the owner alone. */
  mode?: number
}

/** Makes a file's contents a piece at a time. */
export type Producer = (write: (text: string) => Promise<void>) => Promise<void>

/** Without hard links, as on FAT, an exclusive copy is the next best. */
async function linkOrCopy(from: string, to: string): Promise<void> {
  try {
    await link(from, to)
  } catch (error) {
    if (errorCode(error) === 'EEXIST') throw error
    await copyFile(from, to, constants.COPYFILE_EXCL)
  }
}

/** Makes a rename outlast a power cut. Windows cannot open a folder, and does not need to. */
async function syncFolder(path: string): Promise<void> {
  const folder = await open(path, 'r').catch(() => undefined)
  await folder?.sync().catch(() => {})
  await folder?.close()
}

/** Writes a whole file or nothing: whoever reads it, even after a crash, sees the old bytes or the new. */
export async function writeAtomically(
  path: string,
  contents: string | Uint8Array | Producer,
  { overwrite = false, mode = 0o600 }: WriteOptions = {},
): Promise<void> {
  const draft = `${path}.${randomId()}.tmp`
  try {
    await mkdir(dirname(path), { recursive: true })
    const file = await open(draft, 'wx', mode)
    try {
      await (typeof contents === 'function'
        ? contents((text) => file.writeFile(text))
        : file.writeFile(contents))
      await file.sync()
    } finally {
      await file.close()
    }
    await (overwrite ? rename : linkOrCopy)(draft, path)
    await syncFolder(dirname(path))
  } catch (error) {
    if (error instanceof Failure) throw error
    throw errorCode(error) === 'EEXIST' && (error as NodeJS.ErrnoException).syscall !== 'mkdir'
      ? new Failure('exists', `${path} exists. Choose another name, or replace it with --force.`)
      : new Failure('file', `Cannot write ${path}: ${reasonOf(error)}.`)
  } finally {
    await rm(draft, { force: true }).catch(() => {})
  }
}
