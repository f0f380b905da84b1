export interface Page<T> {
  items: T[]
  /** The `cursor` of the next page. */
  next: string | null
}

/** `rows` were fetched with a limit of one more than `limit`, which shows whether another page follows. */
export function toPage<Row, T>(
  rows: readonly Row[],
  limit: number,
  cursorOf: (row: Row) => string,
  view: (row: Row) => T,
): Page<T> {
  const shown = rows.slice(0, limit)
  return { items: shown.map(view), next: rows.length > limit ? cursorOf(shown.at(-1) as Row) : null }
}

export const byId = (row: { id: string }): string => row.id
export const isoTime = (time: number): string => new Date(time).toISOString()
