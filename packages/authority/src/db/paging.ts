import { type SelectQueryBuilder, type StringReference, sql } from 'kysely'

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

/** The rows below `cursor`, newest first, with the one beyond `limit` by which {@link toPage} sees a next page. */
export function rowsBelow<Db, Table extends keyof Db, Row>(
  query: SelectQueryBuilder<Db, Table, Row>,
  column: StringReference<Db, Table>,
  cursor: string | number | undefined,
  limit: number,
): Promise<Row[]> {
  const key = sql.ref(column)
  const below = cursor === undefined || cursor === '' ? query : query.where(key, '<', cursor)
  return below
    .orderBy(key, 'desc')
    .limit(limit + 1)
    .execute() as Promise<Row[]>
}

export const byId = (row: { id: string }): string => row.id
export const isoTime = (time: number): string => new Date(time).toISOString()
