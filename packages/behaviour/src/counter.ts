import type { Store } from '@trustlatch/core'

/** How many bounds one call to the store tests. */
const FAN_OUT = 24

/** A counter in the store, which can be moved and compared atomically but not read. */
export class Counter {
  constructor(
    private readonly store: Store,
    private readonly group: string,
    private readonly key: string,
    private readonly ttlMs: number,
  ) {}

  /** False, and no change, if it would pass `max`. */
  async move(by: number, max = Number.MAX_SAFE_INTEGER): Promise<boolean> {
    return (await this.store.add(this.group, [{ key: this.key, by, max, ttlMs: this.ttlMs }])) < 0
  }

  /** How many of `bounds`, which must rise, the count is above. */
  async exceeds(bounds: readonly number[]): Promise<number> {
    const { key, ttlMs } = this
    const failed = await this.store.add(
      this.group,
      bounds.toReversed().map((max) => ({ key, by: 0, max, ttlMs })),
    )
    return failed < 0 ? 0 : bounds.length - failed
  }

  /** Finds the count by comparisons: one call if it is just above `least`, and a few otherwise. */
  async read(least: number): Promise<number> {
    const near = Array.from({ length: 16 }, (_, index) => least - 1 + index)
    const far = Array.from({ length: 12 }, (_, index) => least + 32 * 8 ** index)
    let bounds = [...near, ...far].filter((bound) => bound >= 0)
    let [low, high] = [0, (far.at(-1) as number) + 1]
    while (low < high) {
      const passed = await this.exceeds(bounds)
      low = (bounds[passed - 1] ?? low - 1) + 1
      high = bounds[passed] ?? high
      const step = Math.ceil((high - low) / FAN_OUT)
      bounds = Array.from({ length: FAN_OUT }, (_, index) => low + index * step).filter(
        (bound) => bound < high,
      )
    }
    return low
  }
}
