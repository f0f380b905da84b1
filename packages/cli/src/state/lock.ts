import { readlinkSync } from 'node:fs'
import { mkdir, readdir, rename, rm, rmdir, writeFile } from 'node:fs/promises'
import { hostname } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { randomId } from '@trustlatch/core/internal'
import { errorCode, Failure } from '../io/failure.js'

/** How long one holder may keep the lock. A queue that moves is waited for. */
const PATIENCE_MS = 30_000

/** Where a process id has its meaning. Containers may share a host name and yet not see each other's processes. */
function thisHost(): string {
  const name = encodeURIComponent(hostname())
  try {
    return `${name}+${readlinkSync('/proc/self/ns/pid').replace(/\D/g, '')}`
  } catch {
    return name
  }
}

/** Only a process on this machine can be known to have died. */
function hasDied(owner: string): boolean {
  const [pid, host] = owner.split('@')
  if (host !== thisHost() || !/^[1-9]\d*$/.test(pid ?? '')) return false
  try {
    process.kill(Number(pid), 0)
    return false
  } catch (error) {
    return errorCode(error) === 'ESRCH'
  }
}

/** Removes this owner's hold and nobody else's: `rmdir` fails once another has moved in. */
async function release(lock: string, owner: string | undefined): Promise<void> {
  if (owner) await rm(join(lock, owner), { force: true })
  await rmdir(lock).catch(() => {})
}

async function acquire(lock: string, bid: string): Promise<void> {
  let waiting: { holder: string | undefined; since: number } | undefined
  for (;;) {
    try {
      return await rename(bid, lock)
    } catch (error) {
      if (!['ENOTEMPTY', 'EEXIST', 'EPERM'].includes(errorCode(error) ?? '')) throw error
    }
    const [holder] = await readdir(lock).catch(() => [])
    if (holder === undefined || hasDied(holder)) await release(lock, holder)
    if (!waiting || waiting.holder !== holder) waiting = { holder, since: performance.now() }
    if (performance.now() > waiting.since + PATIENCE_MS) {
      const who = holder?.split('@', 2).join(' on ') ?? 'unknown'
      throw new Failure('state_locked', `Process ${who} holds the state. If it is gone, delete ${lock}.`)
    }
    await sleep(10 + Math.random() * 40)
  }
}

/**
 * Runs `work` while no other process does, for the same folder.
 *
 * The lock is a folder that holds one file, named after its owner, and is taken by renaming such a folder into
 * place. Lock files that expire by age let two waiters each break the lock and both go in; here a waiter can
 * only remove the file of the owner that it found dead.
 */
export async function withLock<T>(dir: string, work: () => Promise<T>): Promise<T> {
  const lock = join(dir, 'lock')
  const owner = `${process.pid}@${thisHost()}@${randomId()}`
  const bid = `${lock}.${owner}`
  try {
    await mkdir(bid, { mode: 0o700 })
    await writeFile(join(bid, owner), '', { mode: 0o600 })
    await acquire(lock, bid)
  } finally {
    await rm(bid, { recursive: true, force: true })
  }
  try {
    // What killed commands left behind. A draft of the state may hold a key that has since been retired.
    for (const name of await readdir(dir)) {
      if (/^state\.json\..+\.tmp$/.test(name) || (name.startsWith('lock.') && hasDied(name.slice(5)))) {
        await rm(join(dir, name), { recursive: true, force: true })
      }
    }
    return await work()
  } finally {
    await release(lock, owner)
  }
}
