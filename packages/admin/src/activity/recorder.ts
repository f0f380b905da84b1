import type { Decision, Logger, Store } from '@trustlatch/core'
import {
  assertOption,
  checkKeys,
  createFormatContext,
  dayAt,
  type Log,
  withTimeout,
} from '@trustlatch/core/internal'
import { Tally } from './tally.js'
import { writeTally } from './write.js'

const INTERVAL_MS = 20_000
/** Agents beyond this many are not noted until the next write. */
const MAX_WAITING = 100_000
/** With this many agents waiting, the next write does not wait for the interval. */
const EARLY_WRITE_AT = 20_000
/** Agents that are written side by side, before requests get their turn again. */
const SLICE = 32
/**
 * Before a page is shown, this process writes its waiting tallies if there are at most `maxAgents`. The page waits up
 * to `ms` for that.
 */
const CATCH_UP = { maxAgents: 200, ms: 500 }

/** What {@link activity} takes. */
export interface ActivityOptions {
  /** The verifier's store. It needs `count`, `record` and `list`, which the memory store and Redis have. */
  store: Store
  /** Hears when the store fails, and when agents go unrecorded. */
  logger?: Logger
}

/** What {@link activity} returns. Pass it as a verifier's `onDecision`. */
export interface Activity {
  (decision: Decision): void
  /** Writes what is waiting, as before a shutdown. It never rejects: what the store refuses waits for the next write. */
  flush(): Promise<void>
}

const recordersByStore = new WeakMap<Store, Set<Recorder>>()

class Recorder {
  readonly #store: Store
  readonly #log: Log
  #waiting = new Map<string, Tally>()
  #timer: ReturnType<typeof setTimeout> | undefined
  #writing: Promise<void> = Promise.resolve()
  #unrecorded = 0
  /** The recorders of the same store that have something to write. An idle one leaves, and so can be collected. */
  readonly #busy: Set<Recorder>

  constructor(options: ActivityOptions) {
    const { store, log } = createFormatContext(options)
    this.#store = store
    this.#log = log
    this.#busy = recordersByStore.get(options.store) ?? new Set()
    recordersByStore.set(options.store, this.#busy)
  }

  get isSmall(): boolean {
    return this.#waiting.size <= CATCH_UP.maxAgents
  }

  note(decision: Decision): void {
    const { agent, claimed } = decision
    const caller = agent ?? claimed
    if (!caller) return
    const root = agent ? (agent.delegatedBy[0] ?? agent.id) : (caller.id.split('>', 1)[0] as string)
    const at = Date.now()
    const before = this.#waiting.size
    this.#tallyOf(caller.issuer, root, dayAt(at))?.add(decision, at)
    if (before < EARLY_WRITE_AT && this.#waiting.size === EARLY_WRITE_AT) this.#writeAfter(0)
  }

  flush(): Promise<void> {
    this.#writing = this.#writing.then(() => this.#write())
    return this.#writing
  }

  #tallyOf(issuer: string, id: string, day: number): Tally | undefined {
    const key = `${day} ${issuer.length} ${issuer}${id}`
    let tally = this.#waiting.get(key)
    if (tally) return tally
    if (this.#waiting.size >= MAX_WAITING) {
      this.#unrecorded++
      return undefined
    }
    tally = new Tally(issuer, id, day)
    this.#waiting.set(key, tally)
    if (this.#waiting.size === 1) this.#writeAfter(INTERVAL_MS)
    return tally
  }

  #writeAfter(ms: number): void {
    this.#busy.add(this)
    clearTimeout(this.#timer)
    this.#timer = setTimeout(() => this.flush(), ms)
    // Some runtimes give a number for a timer.
    this.#timer.unref?.()
  }

  async #write(): Promise<void> {
    clearTimeout(this.#timer)
    const tallies = [...this.#waiting.values()].sort((a, b) => a.lastSeenAt - b.lastSeenAt)
    this.#waiting = new Map()
    for (let start = 0; start < tallies.length; start += SLICE) {
      if (start > 0) await nextTurn()
      const slice = tallies.slice(start, start + SLICE)
      const outcomes = await Promise.all(slice.map((tally) => this.#tryToWrite(tally)))
      const failed = slice.filter((_, index) => outcomes[index] === 'retry')
      const isDown = failed.length === slice.length
      for (const tally of isDown ? tallies.slice(start) : failed)
        this.#tallyOf(tally.profile.issuer, tally.profile.id, tally.day)?.absorb(tally)
      if (isDown) break
    }
    if (this.#waiting.size === 0) this.#busy.delete(this)
    if (this.#unrecorded > 0)
      this.#log('warn', 'activity has no room for some agents', { unrecorded: this.#unrecorded })
    this.#unrecorded = 0
  }

  /** It logs no failure, because the store has already done so. */
  async #tryToWrite(tally: Tally): Promise<'written' | 'retry' | 'dropped'> {
    try {
      if (await writeTally(this.#store, tally)) return 'written'
    } catch (error) {
      // An agent that has used up its share of the store would fail again.
      if ((error as { code?: unknown }).code !== 'rate_limited') return 'retry'
    }
    this.#unrecorded++
    return 'dropped'
  }
}

const nextTurn = (): Promise<void> =>
  new Promise((resolve) =>
    typeof setImmediate === 'function' ? setImmediate(resolve) : setTimeout(resolve, 0),
  )

/** Lets a page show the calls that this process has only just seen. */
export async function catchUp(store: Store): Promise<void> {
  const recorders = [...(recordersByStore.get(store) ?? [])].filter(({ isSmall }) => isSmall)
  try {
    await withTimeout(Promise.all(recorders.map((recorder) => recorder.flush())), CATCH_UP.ms)
  } catch {
    // The page then shows what was written before.
  }
}

/**
 * Keeps, for each root agent, its last call, its last refusal, and counts of its calls and refusals, for
 * {@link adminPages}. A request only changes a tally in memory, which is written to the store within 20 seconds.
 *
 * ```ts
 * const verifier = createVerifier({ issuers, origin, store, onDecision: activity({ store }) })
 * ```
 */
export function activity(options: ActivityOptions): Activity {
  checkKeys(options, ['store', 'logger'], 'the options of activity')
  assertOption(
    (['count', 'record', 'list'] as const).every((method) => typeof options.store?.[method] === 'function'),
    "activity needs the verifier's store, with count, record and list, such as memoryStore() or redisStore(client)",
  )
  const recorder = new Recorder(options)
  return Object.assign((decision: Decision) => recorder.note(decision), { flush: () => recorder.flush() })
}
