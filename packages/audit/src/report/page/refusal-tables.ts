import { type Content, formatCount, type Html, html, named, plural, table } from '@trustlatch/ui/internal'
import type { Reason, RefusedCaller, RefusedRoute } from '../refusals.js'
import type { Route } from '../routes.js'
import { callerBlock, folded, type NameCaller, routeName, shortList } from './parts.js'
import { codeTag, explain } from './reasons.js'

const MAX_ROWS = 2000
/** The callers share this many lines, so that the page stays small enough to open. */
const MAX_REASONS = 10_000
const CALLS = { heading: 'Calls', kind: 'number' } as const

const guessNote = ({ pattern, guessedFrom = pattern }: Route): Content =>
  guessedFrom !== pattern && html`<small>Guessed from paths such as ${named(guessedFrom)}</small>`

/** One row for each caller, with every route on which it was refused, and why. */
export function tableByCaller(label: string, callers: readonly RefusedCaller[], open: number): Html {
  const most = Math.floor(MAX_REASONS / callers.length)
  const row = ({ caller, calls, reasons }: RefusedCaller): Content[] => {
    const describe = (reason: Reason): Html =>
      html`<div class="reason">${routeName(reason.route)} ${codeTag(reason)}${
        reasons.length > 1 && html`<span class="muted nowrap">${plural(reason.calls, 'call')}</span>`
      }${explain(reason)}</div>`
    return [
      callerBlock(caller),
      folded(reasons, { open: 4, most }, (some) => some.map(describe)),
      formatCount(calls),
    ]
  }
  const columns = ['Agent', 'Where and why', CALLS]
  const tables = folded(callers, { open, most: MAX_ROWS }, (some) =>
    table({ label, columns, rows: some.map(row) }),
  )
  const claimedNote =
    callers.some(({ caller }) => caller.kind === 'claimed') &&
    html`<small>“Claimed” marks a genuine token in a request that then failed, for example by its signature or its expiry. The agent may be set up wrongly, or someone else may have its token.</small>`
  return html`<div class="refusals stack">${tables}${claimedNote}</div>`
}

/** One row for each route and code, with the callers whom it concerns. */
export function tableByRoute(label: string, routes: readonly RefusedRoute[], nameCaller: NameCaller): Html {
  const row = (reason: RefusedRoute): Content[] => [
    [routeName(reason.route), guessNote(reason.route)],
    html`<div class="reason">${codeTag(reason)}${explain(reason)}<small>For ${shortList(reason.callers, nameCaller)}</small></div>`,
    formatCount(reason.calls),
  ]
  const columns = ['Route', 'Why, and for whom', CALLS]
  const tables = folded(routes, { open: 10, most: MAX_ROWS }, (some) =>
    table({ label, columns, rows: some.map(row) }),
  )
  return html`<div class="refusals stack">${tables}</div>`
}
