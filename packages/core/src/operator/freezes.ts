// A freeze is a value under a key that is made from its target. Any value stops the agent, in every version. This
// version writes the freeze's record there, and notes the key in a list, since a store cannot list its keys.
import { parseJsonObject } from '../lib/encoding.js'
import { assertOption, SetupError } from '../lib/setup.js'
import { isFiniteNumber } from '../lib/values.js'
import { type FreezeTarget, locateFreeze } from '../limits/freezes.js'
import type { Ledger } from '../limits/ledger.js'
import { LISTS } from '../store/keys.js'
import { chainOf, readTarget } from './target.js'

const MAX_REASON_LENGTH = 1000
const MAX_NAME_LENGTH = 256
const MAX_SECONDS = 100 * 365 * 86_400
const DURABLE = { durable: true }

/** What `freeze` takes. */
export interface FreezeOptions extends FreezeTarget {
  /** For other operators, and never shown to the agent. The first 1,000 characters are kept. */
  reason?: string | undefined
  /** Who froze it. */
  by?: string | undefined
  /** The freeze ends by itself after this long. By default it lasts until `unfreeze`. */
  seconds?: number | undefined
}

/** A freeze as it was made. Times are in Unix seconds. */
export interface FreezeRecord {
  issuer: string
  id?: string
  person?: string
  reason?: string
  by?: string
  at: number
  until?: number
}

/** Gives `undefined` for what version 0.1 stored, which is `'1'`. */
export function parseFreeze(value: string): FreezeRecord | undefined {
  const { version, ...record } = parseJsonObject(value) ?? {}
  return version === undefined ? undefined : (record as unknown as FreezeRecord)
}

function toRecord(options: FreezeOptions, now: number): FreezeRecord {
  const target = readTarget(options)
  const { reason, by, seconds } = options
  assertOption(target.id !== '' && target.person !== '', 'an empty id or person would freeze nobody')
  assertOption(
    [reason, by].every((text) => typeof (text ?? '') === 'string'),
    '"reason" and "by" must be text',
  )
  assertOption(
    seconds === undefined || (isFiniteNumber(seconds) && seconds > 0 && seconds <= MAX_SECONDS),
    '"seconds" must be a number above 0, of at most 100 years. Leave it out for a freeze with no end',
  )
  const at = Math.floor(now / 1000)
  return {
    ...target,
    // A freeze is made in a hurry, so a long text is cut and not refused.
    ...(reason && { reason: reason.slice(0, MAX_REASON_LENGTH) }),
    ...(by && { by: by.slice(0, MAX_NAME_LENGTH) }),
    at,
    ...(seconds !== undefined && { until: at + Math.ceil(seconds) }),
  }
}

/** `issuers` is every issuer that the verifier can meet, or `undefined` if some format cannot tell. */
export async function freeze(
  { store, now }: Ledger,
  options: FreezeOptions,
  issuers: readonly string[] | undefined,
): Promise<void> {
  const record = toRecord(options, now())
  if (issuers && !issuers.includes(record.issuer)) {
    const known = `${issuers.slice(0, 10).join(', ')}${issuers.length > 10 ? ' and more' : ''}`
    throw new SetupError(
      `this freeze would stop nobody, because no agent has its issuer. The issuers are ${known}`,
    )
  }
  const { group, key } = await locateFreeze(record)
  const ttlMs = options.seconds === undefined ? undefined : Math.ceil(options.seconds * 1000)
  try {
    await store.set(group, key, JSON.stringify({ version: 1, ...record }), ttlMs, DURABLE)
  } finally {
    // A write that no replica confirmed may be in force all the same, and must then be listed.
    await store.record?.(LISTS.freezes, key, group, ttlMs)
  }
}

/** It takes any issuer, so that a freeze can be lifted after its issuer has left the options. */
export async function unfreeze({ store }: Ledger, target: FreezeTarget): Promise<void> {
  const { group, key } = await locateFreeze(readTarget(target))
  await store.set(group, key, undefined, undefined, DURABLE)
  if (!store.record) return
  await store.record(LISTS.freezes, key, undefined)
  // Another operator may have frozen the agent again in between.
  if ((await store.get(group, [key]))[0] !== undefined) await store.record(LISTS.freezes, key, group)
}

/** The freezes that stop an agent, a person or a pair. One that version 0.1 stored has nothing but its names. */
export async function findFreezes(
  { store }: Ledger,
  given: FreezeTarget,
): Promise<(FreezeTarget & Partial<FreezeRecord>)[]> {
  const { issuer, person } = readTarget(given)
  const agents = chainOf(given).map((id) => ({ issuer, id }))
  const people = person === undefined ? [] : [{ issuer }, ...agents].map((names) => ({ ...names, person }))
  const found = await Promise.all(
    [...agents, ...people].map(async (target) => {
      const { group, key } = await locateFreeze(target)
      const [value] = await store.get(group, [key])
      return value ? [parseFreeze(value) ?? target] : []
    }),
  )
  return found.flat()
}
