// Filters and paging, the same on every list.
import {
  button,
  type Content,
  field,
  form,
  type Html,
  html,
  named,
  notice,
  select,
} from '@trustlatch/ui/internal'
import type { Page } from '../../db/paging.js'
import type { Visit } from './page.js'

const PAGE_SIZE = 25

/** The paging of an API query, as the page's own query asks for it. */
export function pagingOf({ fields: { cursor, before } }: Visit): object {
  return { cursor, before, limit: PAGE_SIZE }
}

/**
 * The URL of this list with its current filters and without its paging. `changes` sets or removes fields of the query.
 */
export function withFilters({ c, fields }: Visit, changes: Visit['fields']): string {
  const merged = { ...fields, cursor: undefined, before: undefined, done: undefined, ...changes }
  const query = String(new URLSearchParams(Object.entries(merged).filter(([, value]) => value) as string[][]))
  return query ? `${c.req.path}?${query}` : c.req.path
}

/** `list` between two sets of links to the newer and older pages, so that neither needs many presses of Tab. */
export function paged(visit: Visit, { next, previous }: Page<unknown>, list: Content): Content {
  if (!next && !previous) return list
  const links = [
    previous &&
      html`<a class="button quiet" rel="prev" href="${withFilters(visit, { before: previous })}">Newer</a>`,
    next && html`<a class="button quiet" rel="next" href="${withFilters(visit, { cursor: next })}">Older</a>`,
  ]
  const pager = (place: string): Html =>
    html`<nav class="pager" aria-label="Pages, ${place} the list">${links}</nav>`
  return [pager('above'), list, pager('below')]
}

export interface Filters {
  /** The label of the search box. */
  search?: string
  /** A field whose value is one of `values`, or any. */
  choice?: { name: string; label: string; values: readonly string[] }
  /** The filters that were set by links, which a search keeps. */
  keep?: readonly string[]
}

export function filterForm({ c, fields }: Visit, { search, choice, keep = [] }: Filters): Html {
  const hidden = Object.fromEntries(keep.map((name) => [name, fields[name]]))
  const choices = choice?.values.map((value) => [value, value] as const) ?? []
  return form({ action: c.req.path, method: 'get', layout: 'row', hidden }, [
    search && field({ label: search, name: 'q', type: 'search', value: fields.q, maxLength: 100 }),
    choice && select({ ...choice, value: fields[choice.name], choices: [['', 'any'], ...choices] }),
    button(search ? 'Search' : 'Filter', { kind: 'quiet' }),
  ])
}

/** Says that the list is narrowed by the field `name`, and offers to drop that. */
export function activeFilter(visit: Visit, name: string, label: string, value: string): Html {
  const all = withFilters(visit, { [name]: undefined })
  return notice(
    'info',
    html`${label} <strong>${named(value)}</strong>. <a href="${all}">Remove this filter</a>`,
  )
}
