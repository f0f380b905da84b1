/** How many calls may be wasted at once, and how many more each second. */
const BURST = 100
const PER_SECOND = 10

/** Bounds the calls that strangers can cause. A call that turns out to be useful is given back. */
export class CallBudget {
  readonly #now: () => number
  #left = BURST
  #countedAt: number

  constructor(now: () => number) {
    this.#now = now
    this.#countedAt = now()
  }

  /** Takes one call from the budget, and says whether there was one. */
  take(): boolean {
    const now = this.#now()
    const earned = (Math.max(0, now - this.#countedAt) * PER_SECOND) / 1000
    this.#left = Math.min(BURST, this.#left + earned)
    this.#countedAt = now
    if (this.#left < 1) return false
    this.#left--
    return true
  }

  giveBack(): void {
    this.#left = Math.min(BURST, this.#left + 1)
  }
}
