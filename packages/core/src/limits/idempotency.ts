// Recognises the retry of a purchase by its `Idempotency-Key`. The record of a key names the spend of its first
// request, and a retry is free only while the store still counts that spend. So whatever goes wrong with the record,
// the worst result is that a retry is counted again.
//
// A retry is free only at the guards that the first request passed. If a caller hangs up between two guards, its spend
// stays counted, but its retry must still meet the second guard's caps and get its approval.
import { randomId } from '../lib/encoding.js'
import { type Refusal, refuse } from '../refusal.js'
import { KEYS } from '../store/keys.js'
import type { Place } from './ledger.js'
import { DAY_MS, HOUR_MS } from './periods.js'
import { persist } from './persist.js'
import { isStillCounted } from './release.js'
import { NO_MAXIMUM } from './reservation.js'
import type { ReturnCondition } from './spend.js'

/** An hour less than the handler promises, so that the handler never forgets a key first. */
const REMEMBERED_MS = 23 * HOUR_MS
/** A first request that has not ended by now is taken to have died with its process. */
const PRESUMED_DEAD_MS = 55 * 60_000
/** A key whose spend was returned is remembered only briefly, because making such keys costs an agent nothing. */
const RETURNED_MS = 60_000
/** It covers the time between finding a key free and writing its record. */
const LOCK_MS = 10_000
/** For this long, a spend that is missing may only be one that a later guard is replacing by a larger one. */
const GUARDS_MS = 30_000

const MAX_KEY_LENGTH = 255

interface KeyRecord {
  version: 1
  attempt: string
  state: 'running' | 'kept' | 'returned'
  /** What the request looked like at each of its guards. Empty if a guard refused it. */
  fingerprints: string[]
  /** How many enforcing guards have held it against their limits and let it pass. */
  guardsPassed: number
  spendId: string
  startedAt: number
}

export function assertValidKey(key: string): void {
  if (key.length === 0 || key.length > MAX_KEY_LENGTH)
    throw refuse('malformed_request', `The Idempotency-Key must have 1 to ${MAX_KEY_LENGTH} characters.`)
}

function inProgress(): Refusal {
  const detail = 'The first request with this Idempotency-Key has not ended. Try again shortly.'
  return refuse('request_in_progress', detail, { retryAfter: 1 })
}

function assertSameRequest({ fingerprints }: KeyRecord, fingerprint: string): void {
  if (fingerprints.length > 0 && !fingerprints.includes(fingerprint))
    throw refuse(
      'idempotency_conflict',
      'This Idempotency-Key was used for another request. Choose a new one.',
    )
}

/** One request's use of one key. */
export class KeyUse {
  readonly #place: Place
  readonly #name: string
  /** The record of the request that this one repeats. */
  #first: KeyRecord | undefined
  /** This request's own record, once it has the key. */
  #own: KeyRecord | undefined
  #written: string | undefined
  readonly #fingerprints: string[] = []
  #guardsMet = 0

  /** `name` is a digest of the key and its owner. */
  constructor(place: Place, name: string) {
    this.#place = place
    this.#name = name
  }

  /** Until when the spend must stay recognisable. */
  get rememberedUntil(): number {
    return (this.#own?.startedAt ?? 0) + REMEMBERED_MS
  }

  /** Once a retry has passed a guard on the strength of this request's spend, that spend must not be returned. */
  get notRetried(): ReturnCondition | undefined {
    const until = this.#place.ledger.now()
    return this.#own && { ...this.#place, key: KEYS.retried(this.#own.attempt), by: 1, max: 1, until }
  }

  /**
   * Is called at each guard. Gives the id of the spend that this request repeats. Otherwise it takes the key, if
   * `spends`, or refuses.
   */
  async begin(fingerprint: string, spends: boolean, isEnforced: boolean): Promise<string | undefined> {
    if (isEnforced) this.#guardsMet++
    if (!this.#fingerprints.includes(fingerprint)) this.#fingerprints.push(fingerprint)
    if (this.#own) return undefined
    const record = this.#first ?? (await this.#read())
    // Once a retry meets a guard that the first request never passed, it counts as a purchase of its own. The first
    // request may have left no fingerprint for that guard, so a retry that was recognised is not compared again.
    const isPastFirstRequest = record !== undefined && this.#guardsMet > record.guardsPassed
    if (record && !(isPastFirstRequest && this.#first)) assertSameRequest(record, fingerprint)
    const repeats = record !== undefined && (record === this.#first || (await this.#repeats(record)))
    this.#first = repeats && !isPastFirstRequest ? record : undefined
    if (!this.#first && spends) this.#own = await this.#take(record, this.#guardsMet - Number(isEnforced))
    return this.#first?.spendId
  }

  /** Records the spend once a guard has passed it. That is before the handler runs, so it outlives this process. */
  async remember(spendId: string, isEnforced: boolean): Promise<void> {
    if (!this.#own) return
    this.#own.spendId = spendId
    // A handler can go on after its `verify` was refused. What passes later must not make that one count as passed.
    if (isEnforced && this.#own.guardsPassed === this.#guardsMet - 1) this.#own.guardsPassed++
    if (JSON.stringify(this.#own) !== this.#written) await this.#write(this.#own, this.rememberedUntil)
  }

  /** Says how the request ended. After `'refused'`, the handler never saw the key. It never rejects. */
  async end(result: 'kept' | 'returned' | 'refused'): Promise<void> {
    const own = this.#own
    const state = result === 'kept' ? 'kept' : 'returned'
    if (!own || own.state === state) return
    own.state = state
    const { log, now } = this.#place.ledger
    if (result === 'kept') {
      const write = async (): Promise<boolean> => {
        if (own.state === 'kept') await this.#write(own, this.rememberedUntil)
        return true
      }
      return persist('record the end of a request', log, write)
    }
    try {
      // The spend has gone, so a retry may have taken the key already.
      if (((await this.#read())?.startedAt ?? 0) > own.startedAt) return
      if (result === 'refused') await this.#write({ ...own, fingerprints: [] }, now() + LOCK_MS)
      else await this.#write(own, now() + RETURNED_MS)
    } catch {
      // A retry still finds that the spend is no longer counted.
    }
  }

  async #read(): Promise<KeyRecord | undefined> {
    const { ledger, group } = this.#place
    const [text] = await ledger.store.get(group, [KEYS.idempotency(this.#name)])
    const record: KeyRecord | undefined = text === undefined ? undefined : JSON.parse(text)
    return record && ledger.now() < record.startedAt + REMEMBERED_MS ? record : undefined
  }

  async #write(record: KeyRecord, until: number): Promise<void> {
    const { ledger, group } = this.#place
    const text = JSON.stringify(record)
    await ledger.store.set(
      group,
      KEYS.idempotency(this.#name),
      text,
      Math.max(Math.ceil(until - ledger.now()), 1),
    )
    this.#written = text
  }

  async #repeats({ state, attempt, spendId, startedAt }: KeyRecord): Promise<boolean> {
    const { ledger, group } = this.#place
    if (state === 'returned') return false
    const age = ledger.now() - startedAt
    if (state === 'running' && age < PRESUMED_DEAD_MS) {
      if (age < GUARDS_MS || (await isStillCounted(this.#place, spendId))) throw inProgress()
      return false
    }
    // In this order, either the first request finds this counter and returns nothing, or we find its spend gone.
    const key = KEYS.retried(attempt)
    await ledger.store.add(group, [{ key, by: 1, max: NO_MAXIMUM, ttlMs: DAY_MS }])
    if (await isStillCounted(this.#place, spendId)) return true
    // A spend that was returned leaves no key behind.
    await ledger.store.redeem?.(group, key, [])
    return false
  }

  /** Of all requests that found the same record, or none, exactly one gets the lock. */
  async #take(previous: KeyRecord | undefined, guardsPassed: number): Promise<KeyRecord> {
    const { ledger, group } = this.#place
    const lock = {
      key: KEYS.idempotencyLock(this.#name, previous?.attempt ?? ''),
      by: 1,
      max: 1,
      ttlMs: LOCK_MS,
    }
    if ((await ledger.store.add(group, [lock])) >= 0) throw inProgress()
    const startedAt = ledger.now()
    return {
      version: 1,
      attempt: randomId(),
      state: 'running',
      fingerprints: this.#fingerprints,
      guardsPassed,
      spendId: '',
      startedAt,
    }
  }
}
