import type { Store } from '@trustlatch/core'

/** How many bounds one call to the store tests. */
const FAN_OUT = 24

/** It can never be added, so a call that ends with it moves nothing. */
const STOP = { key: 'stop', by: 1, max: 0, ttlMs: 1000 }

/** A counter in the store. Where the store cannot read counters, this finds the count by comparisons. */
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
    const { store, group, key, ttlMs } = this
    if (store.count) {
      const count = await this.read(0)
      return bounds.filter((bound) => count > bound).length
    }
    // A store may let any `by: 0` pass, so each bound is tested by adding 1, from the highest bound down. That 1 is
    // taken off again, since some stores sum the items of one key and others judge each alone.
    const probes = bounds
      .toReversed()
      .flatMap((bound) => [1, -1].map((by) => ({ key, by, max: bound + 1, ttlMs })))
    const failed = await store.add(group, [...probes, STOP])
    return bounds.length - Math.floor(failed / 2)
  }

  /** Without the store's `count`, this takes one call if the count is just above `least`, and a few otherwise. */
  async read(least: number): Promise<number> {
    if (this.store.count) return (await this.store.count(this.group, [this.key]))[0] ?? 0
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
