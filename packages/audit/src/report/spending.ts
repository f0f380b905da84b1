import type { Call, Caller } from './call.js'
import { Ranking } from './ranking.js'

const HOUR_MS = 3_600_000
export const DAY_MS = 24 * HOUR_MS
/** Each length is a multiple of the one before, so periods merge without being split. Longer ones double. */
const PERIOD_LENGTHS = [HOUR_MS, 6 * HOUR_MS, DAY_MS, 7 * DAY_MS]
/** Periods are counted from here, so that a week starts on a Monday. */
const FIRST_MONDAY = Date.UTC(1970, 0, 5)
const MAX_PERIODS = 16
const MAX_SPENDERS = 5000
const MAX_SPENDERS_PER_PERIOD = 1000

export interface Spender {
  caller: Caller
  micros: bigint
  calls: number
}

/** An exact total, and who spent it. */
export class Total {
  micros = 0n
  readonly spenders: Ranking<Spender>

  constructor(maxSpenders: number) {
    this.spenders = new Ranking(maxSpenders, ({ micros }) => micros)
  }

  add({ caller, micros, calls }: Spender): void {
    this.micros += micros
    this.#credit(caller, micros, calls)
  }

  absorb(other: Total): void {
    this.micros += other.micros
    for (const { caller, micros, calls } of other.spenders.rows()) this.#credit(caller, micros, calls)
  }

  #credit(caller: Caller, micros: bigint, calls: number): void {
    const row = this.spenders.obtain(caller.key, () => ({ caller, micros: 0n, calls: 0 }))
    row.micros += micros
    row.calls += calls
  }
}

/** What was spent in one currency: in all, by whom and when. */
export class Spending {
  calls = 0
  /** The part that was spent by calls that enforcement would have refused. */
  observedMicros = 0n
  readonly total = new Total(MAX_SPENDERS)
  /** It grows until the periods that have any spend are few enough to read. */
  periodMs = HOUR_MS
  #periods = new Map<number, Total>()

  constructor(readonly currency: string) {}

  add({ caller, outcome, time }: Call, micros: bigint): void {
    const spender = { caller, micros, calls: 1 }
    this.calls++
    this.total.add(spender)
    if (outcome === 'observed') this.observedMicros += micros
    if (Number.isNaN(time)) return
    this.#periodAt(time).add(spender)
    while (this.#periods.size > MAX_PERIODS) this.#lengthenPeriods()
  }

  /** The periods that have any spend, by their start in Unix milliseconds, the earliest first. */
  periods(): [start: number, total: Total][] {
    return [...this.#periods].sort(([a], [b]) => a - b)
  }

  #periodAt(time: number): Total {
    const start = FIRST_MONDAY + Math.floor((time - FIRST_MONDAY) / this.periodMs) * this.periodMs
    const period = this.#periods.get(start) ?? new Total(MAX_SPENDERS_PER_PERIOD)
    this.#periods.set(start, period)
    return period
  }

  #lengthenPeriods(): void {
    const shorter = this.#periods
    this.periodMs = PERIOD_LENGTHS.find((length) => length > this.periodMs) ?? 2 * this.periodMs
    this.#periods = new Map()
    for (const [start, period] of shorter) this.#periodAt(start).absorb(period)
  }
}
