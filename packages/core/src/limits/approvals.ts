import { randomId } from '../lib/encoding.js'
import { firstAbove } from '../store/compare.js'
import { KEYS } from '../store/keys.js'
import type { Locals, Store, StoreItem } from '../types.js'
import { DAY_MS } from './spends.js'

const HOUR_MS = 3_600_000
const APPROVAL_ID = /^a1\.([\w-]{22})\.([\w-]{22})\.([\w-]{22})$/

type State = NonNullable<Locals['approval']>['state']

/** One asking of a person about one request. */
export interface Ticket {
  id: string
  state: State
  /** Added together with the spend, so that an approval is used exactly once, and only by a call that goes through. */
  use: StoreItem
}

/** The state of approvals. `request` is a digest of who asked for what, and is how a repeat finds its ticket. */
export class Approvals {
  readonly #store: Store
  readonly #now: () => number

  constructor(store: Store, now: () => number) {
    this.#store = store
    this.#now = now
  }

  /** The request's current ticket, or a new one. */
  async find(group: string, request: string): Promise<Ticket> {
    const [record] = await this.#store.get(group, [KEYS.approval(request)])
    const [state, serial = '', until] = record?.split(':') ?? []
    return this.#now() < Number(until)
      ? toTicket(group, request, serial, state as State)
      : this.open(group, request)
  }

  async open(group: string, request: string): Promise<Ticket> {
    const serial = randomId()
    await this.#store.set(group, KEYS.ticket(serial), `${request}:${this.#now() + DAY_MS}`, DAY_MS + HOUR_MS)
    await this.#record(group, request, serial, 'pending', DAY_MS)
    return toTicket(group, request, serial, 'requested')
  }

  /** False if the id is unknown or over a day old, was decided before (for approving), or was already used. */
  async decide(id: string, state: 'approved' | 'denied'): Promise<boolean> {
    const store = this.#store
    const [, group, request, serial] = (typeof id === 'string' && APPROVAL_ID.exec(id)) || []
    if (!group || !request || !serial) return false
    const [asked, until] = (await store.get(group, [KEYS.ticket(serial)]))[0]?.split(':') ?? []
    // A denial must be able to overtake an approval that was given at the last moment.
    if (asked !== request || this.#now() >= Number(until) + (state === 'denied' ? HOUR_MS : 0)) return false
    const decided = once(KEYS.ticketDecided(serial))
    if (state === 'approved') {
      // Marked last, so that an approval which the store failed to record can be given again.
      if ((await firstAbove(store, group, [{ ...decided, max: 0 }])) >= 0) return false
      await this.#record(group, request, serial, state, HOUR_MS)
      return (await store.add(group, [decided])) < 0
    }
    // A denial uses the ticket up, so it holds even against an approval that is being written right now.
    if ((await store.add(group, [once(KEYS.ticketUsed(serial))])) >= 0) return false
    await store.add(group, [decided])
    await this.#record(group, request, serial, state, HOUR_MS)
    return true
  }

  async #record(group: string, request: string, serial: string, state: State, ttlMs: number): Promise<void> {
    await this.#store.set(group, KEYS.approval(request), `${state}:${serial}:${this.#now() + ttlMs}`, ttlMs)
  }
}

function once(key: string): StoreItem {
  return { key, by: 1, max: 1, ttlMs: DAY_MS + 2 * HOUR_MS }
}

function toTicket(group: string, request: string, serial: string, state: State): Ticket {
  return { id: `a1.${group}.${request}.${serial}`, state, use: once(KEYS.ticketUsed(serial)) }
}
