// Pieces that several sections of the report use.
import { formatMicros } from '@trustlatch/core/internal'
import {
  badge,
  type Content,
  formatCount,
  formatMoney,
  type Html,
  html,
  named,
} from '@trustlatch/ui/internal'
import type { Caller } from '../call.js'
import type { Route } from '../routes.js'

export const money = (micros: bigint, currency: string): string => formatMoney(formatMicros(micros), currency)

const UNIDENTIFIED = 'Callers who were not identified'

const claimedMark = ({ kind }: Caller): Content => kind === 'claimed' && html` ${badge('claimed', 'warn')}`

/** A caller with its issuer below it, since two issuers may use one id. */
export function callerBlock(caller: Caller): Html {
  if (caller.kind === 'unidentified') return html`<div class="caller">${UNIDENTIFIED}</div>`
  return html`<div class="caller">${named(caller.id)}${claimedMark(caller)} <small>${named(caller.issuer)}</small></div>`
}

/** Names a caller within a sentence. */
export type NameCaller = (caller: Caller) => Html

/** Adds the issuer to an id only if `callers` have that id from several issuers. */
export function createCallerNamer(callers: readonly Caller[]): NameCaller {
  const issuers = new Map<string, Set<string>>()
  for (const { id, issuer } of callers) issuers.set(id, (issuers.get(id) ?? new Set<string>()).add(issuer))
  return (caller) => {
    if (caller.kind === 'unidentified') return html`${UNIDENTIFIED.toLowerCase()}`
    const isClear = issuers.get(caller.id)?.size === 1
    return html`${named(caller.id)}${!isClear && html` (${named(caller.issuer)})`}${claimedMark(caller)}`
  }
}

export const routeName = ({ method, pattern }: Route): Html =>
  html`<code class="route"><span>${named(method)}</span> ${named(pattern)}</code>`

/** The first three items with commas between them, and how many more there are. */
export function shortList<Item>(items: readonly Item[], render: (item: Item) => Content): Html {
  const shown = items.slice(0, 3).map((item, index) => [index > 0 && ', ', render(item)])
  return html`${shown}${items.length > 3 && ` and ${formatCount(items.length - 3)} more`}`
}

/** Shows the first `open` items, folds away the others up to `most`, and says how many are left out beyond that. */
export function folded<Item>(
  items: readonly Item[],
  { open, most }: { open: number; most: number },
  render: (items: readonly Item[]) => Content,
): Html {
  const rest = items.slice(open, most)
  const leftOut = items.length - most
  return html`${render(items.slice(0, open))}${
    rest.length > 0 &&
    html`<details><summary>${formatCount(rest.length)} more</summary>${render(rest)}</details>`
  }${leftOut > 0 && html`<p class="muted">Another ${formatCount(leftOut)} are not shown. The CSV export has every decision.</p>`}`
}
