import { type Expression, type SelectQueryBuilder, type SqlBool, type StringReference, sql } from 'kysely'

export interface Page<T> {
  items: T[]
  /** The `cursor` of the next page, whose items are older. */
  next: string | null
  /** The `before` of the previous page, whose items are newer. */
  previous: string | null
}

export interface PageRequest {
  cursor?: string | undefined
  before?: string | undefined
  limit: number
}

/** One page of `query`, newest first. `column` is unique, and the query selects it under its own name. */
export async function readPage<Db, Table extends keyof Db, Row>(
  query: SelectQueryBuilder<Db, Table, Row>,
  column: StringReference<Db, Table>,
  { cursor, before, limit }: PageRequest,
): Promise<Page<Row>> {
  const key = sql.ref(column)
  const goesBack = before !== undefined
  let range = cursor === undefined ? query : query.where(key, '<', cursor)
  if (goesBack) range = range.where(key, '>', before)
  // One row more than is shown tells whether another page follows.
  const rows = (await range
    .orderBy(key, goesBack ? 'asc' : 'desc')
    .limit(limit + 1)
    .execute()) as Row[]
  const hasMore = rows.length > limit
  const items = goesBack ? rows.slice(0, limit).reverse() : rows.slice(0, limit)
  const member = column.split('.').at(-1) as keyof Row
  const keyOf = (row: Row | undefined): string | undefined => (row ? String(row[member]) : undefined)
  const hasOlder = goesBack || hasMore
  const hasNewer = goesBack ? hasMore : cursor !== undefined
  return {
    items,
    next: hasOlder ? (keyOf(items.at(-1)) ?? before ?? null) : null,
    previous: hasNewer ? (keyOf(items[0]) ?? cursor ?? null) : null,
  }
}

export function mapPage<Row, T>(page: Page<Row>, view: (row: Row) => T): Page<T> {
  return { ...page, items: page.items.map((row) => view(row)) }
}

/** Whether one of the columns holds `text`. SQLite ignores the case of ASCII letters only. */
export function contains(columns: readonly string[], text: string): Expression<SqlBool> {
  const pattern = `%${text.replace(/[!%_]/g, '!$&')}%`
  const tests = columns.map((column) => sql`lower(${sql.ref(column)}) like lower(${pattern}) escape '!'`)
  return sql<SqlBool>`(${sql.join(tests, sql` or `)})`
}

export const isoTime = (time: number): string => new Date(time).toISOString()
