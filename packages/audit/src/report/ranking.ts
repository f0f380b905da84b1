type Weight = number | bigint

/**
 * Rows by key, in bounded memory, since callers choose many of a log's names. A full table forgets its lighter half.
 * So the heaviest rows are kept, however late in the log they appear.
 */
export class Ranking<Row> {
  /** Whether rows were forgotten. A row that came back after that has lost its earlier counts. */
  isPartial = false
  #rows = new Map<string, Row>()

  constructor(
    private readonly maxRows: number,
    private readonly weigh: (row: Row) => Weight,
  ) {}

  get size(): number {
    return this.#rows.size
  }

  get(key: string): Row | undefined {
    return this.#rows.get(key)
  }

  /** The row with this key, which `create` makes if it is new. */
  obtain(key: string, create: () => Row): Row {
    const known = this.#rows.get(key)
    if (known) return known
    if (this.#rows.size >= this.maxRows) {
      this.#rows = new Map(this.#sortedEntries().slice(0, this.maxRows / 2))
      this.isPartial = true
    }
    const row = create()
    this.#rows.set(key, row)
    return row
  }

  /** The heaviest first. */
  rows(): Row[] {
    return this.#sortedEntries().map(([, row]) => row)
  }

  #sortedEntries(): [string, Row][] {
    return [...this.#rows].sort(([, a], [, b]) => heaviestFirst(this.weigh(a), this.weigh(b)))
  }
}

export const heaviestFirst = (a: Weight, b: Weight): number => Number(b > a) - Number(a > b)
