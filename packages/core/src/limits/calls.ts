import { KEYS } from '../store/keys.js'
import type { BoundLimits } from './accounts.js'
import { byPlace, isSamePlace, type Ledger, type Place } from './ledger.js'
import { type LimitCounter, tooManyCalls } from './overflow.js'
import { DAY_MS, SKEW_MS } from './periods.js'
import { findOverflow, planReservation, type Reservation, reserve, toItems } from './reservation.js'

/** How long uses are remembered where nothing expires. */
const FOREVER_MS = 3650 * DAY_MS
/** A request that lasts longer than this keeps its use, however it ends. */
const RETURNABLE_MS = 600_000

interface CallCounter extends LimitCounter, Place {
  /** The key without its window, so that a request which straddles two windows counts in only one. */
  name: string
  /** What holds it, if it is a use. */
  reservation?: Reservation
}

function rateName({ limits, account, token }: BoundLimits, max: number, perSeconds: number): string {
  if (token) return KEYS.tokenRate(account.key, perSeconds)
  return limits.name === undefined ? KEYS.ruleRate(max, perSeconds) : KEYS.namedRate(account.key, perSeconds)
}

function usesName({ limits, account, token }: BoundLimits, max: number): string {
  if (token) return KEYS.tokenUses(token.id ?? account.key)
  return limits.name === undefined ? KEYS.ruleUses(max) : KEYS.namedUses(account.key)
}

function countersOf(ledger: Ledger, bound: BoundLimits, now: number): CallCounter[] {
  const { rate, maxUses } = bound.limits
  const { group, endsAt = Number.POSITIVE_INFINITY } = bound.account
  const counters: CallCounter[] = []
  if (rate) {
    const { max, perSeconds } = rate
    const name = rateName(bound, max, perSeconds)
    const window = Math.floor(now / (perSeconds * 1000))
    const resetsAt = (window + 1) * perSeconds * 1000
    const until = Math.min(resetsAt + SKEW_MS, endsAt)
    counters.push({
      ledger,
      group,
      limit: 'rate',
      name,
      key: `${name}:${window}`,
      by: 1,
      max,
      until,
      resetsAt,
    })
  }
  if (maxUses !== undefined) {
    const name = usesName(bound, maxUses)
    const tokenEnd = (bound.token?.expiresAt ?? Number.POSITIVE_INFINITY) * 1000 + ledger.tolerance + SKEW_MS
    const until = Math.min(tokenEnd, now + FOREVER_MS)
    counters.push({ ledger, group, limit: 'maxUses', name, key: name, by: 1, max: maxUses, until })
  }
  return counters
}

/** Of the counters with one name, the one with the lowest maximum. */
function strictest(counters: readonly CallCounter[]): CallCounter[] {
  const byName = new Map<string, CallCounter>()
  for (const counter of counters) {
    if (counter.max < (byName.get(counter.name)?.max ?? Number.POSITIVE_INFINITY))
      byName.set(counter.name, counter)
  }
  return [...byName.values()]
}

/** Counts one call against `rate` and `maxUses`, once per counter however many guards ask for it. */
export class CallCount {
  readonly #counted: CallCounter[] = []

  /**
   * A rate is never returned. A use can be, so its reservation is added to `uses`. Without that list, no use is taken.
   */
  async count(
    ledger: Ledger,
    limits: readonly BoundLimits[],
    uses: Reservation[] | undefined,
  ): Promise<void> {
    const now = ledger.now()
    const counters = limits
      .flatMap((bound) => countersOf(ledger, bound, now))
      .filter(({ limit }) => uses || limit === 'rate')
    for (const together of byPlace(counters)) {
      const [place] = together
      const fresh: CallCounter[] = []
      for (const counter of strictest(together)) {
        const earlier = this.#findCounted(counter)
        if (earlier) await lowerMaximum(earlier, counter.max)
        else fresh.push(counter)
      }
      const overflow = await move(place, fresh, uses)
      if (overflow) throw tooManyCalls(place, overflow)
      this.#counted.push(...fresh)
    }
  }

  #findCounted(counter: CallCounter): CallCounter | undefined {
    return this.#counted.find(
      (earlier) =>
        earlier.name === counter.name &&
        isSamePlace(earlier, counter) &&
        earlier.reservation?.state !== 'gone',
    )
  }
}

/** Holds a counter that was already moved against a later guard's maximum. */
async function lowerMaximum(counter: CallCounter, max: number): Promise<void> {
  if (max >= counter.max) return
  const overflow = await findOverflow(counter, [{ ...counter, by: 0, max }])
  if (overflow) throw tooManyCalls(counter, overflow)
  counter.max = max
}

/** Moves the counters, all or none, and gives the one that did not fit. */
async function move(
  place: Place,
  counters: readonly CallCounter[],
  uses: Reservation[] | undefined,
): Promise<CallCounter | undefined> {
  const { ledger, group } = place
  const rates = counters.filter(({ limit }) => limit === 'rate')
  const returnable = counters.filter(({ limit }) => limit === 'maxUses')
  if (returnable.length === 0)
    return rates.length === 0 ? undefined : rates[await ledger.store.add(group, toItems(place, rates))]
  const reservation = planReservation(place, returnable, ledger.now() + RETURNABLE_MS)
  for (const counter of returnable) counter.reservation = reservation
  uses?.push(reservation)
  return reserve(reservation, rates)
}
