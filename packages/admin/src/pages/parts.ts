// The pieces that several pages share.
import type { FreezeRecord, Usage } from '@trustlatch/core'
import {
  badge,
  button,
  type Content,
  field,
  form,
  formatMoney,
  type Html,
  html,
  named,
  select,
  time,
} from '@trustlatch/ui/internal'
import type { Kind } from '../activity/profile.js'
import { type OperatorRequest, type Query, type Subject, toQuery } from './operator-request.js'
import { type FoundFreeze, revisionOf } from './own-freeze.js'

export const PAGE_SIZE = 25

/** The choices of how long a freeze lasts, in seconds. */
export const DURATIONS = [
  ['', 'Until it is unfrozen'],
  ['900', '15 minutes'],
  ['3600', '1 hour'],
  ['86400', '1 day'],
  ['604800', '1 week'],
] as const

export const KIND_LABELS: Record<Kind, string> = {
  refused: 'Refused',
  observed: 'Would be refused',
  claimed: 'Claimed',
}

export const FROZEN = badge('Frozen', 'bad')

/** As plain text, for a title or a button's label. */
export function describeSubject({ id, person }: Subject): string {
  if (person === undefined) return id as string
  return `${id ?? 'every agent'} for ${person}`
}

export function subjectName({ id, person }: Subject): Html {
  if (person === undefined) return named(id as string)
  return html`${id === undefined ? 'Every agent' : named(id)} for ${named(person)}`
}

export const subjectLink = (
  { link }: OperatorRequest,
  subject: Subject,
  label = subjectName(subject),
): Html => html`<a href="${link('/agent', toQuery(subject))}">${label}</a>`

/** An id means something only together with its issuer, so a list shows both. */
export const subjectCell = (request: OperatorRequest, subject: Subject): Html =>
  html`${subjectLink(request, subject)}<small>${named(subject.issuer)}</small>`

export const lines = (items: readonly Content[], empty: Content): Content =>
  items.length === 0
    ? html`<span class="muted">${empty}</span>`
    : items.map((item) => html`<div>${item}</div>`)

export const spentToday = ({ spent }: Usage): Content =>
  lines(
    spent.filter(({ today }) => today !== '0').map(({ today, currency }) => formatMoney(today, currency)),
    'Nothing',
  )

/** Links to the start of a list and to its next page. */
export function pager(
  { link, fields }: OperatorRequest,
  path: string,
  next: string | undefined,
  query: Query = {},
): Content {
  const isFirst = !fields.get('after')
  if (isFirst && next === undefined) return undefined
  return html`<nav class="pager" aria-label="Pages">${[
    !isFirst && html`<a class="button quiet" href="${link(path, query)}">Newest</a>`,
    next !== undefined &&
      html`<a class="button quiet" href="${link(path, { ...query, after: next })}">Older</a>`,
  ]}</nav>`
}

/** The fields of a freeze that follow its names. They keep what was typed if the form comes back. */
export function freezeFields({ fields }: OperatorRequest): Content {
  return [
    field({
      label: 'Reason',
      name: 'reason',
      value: fields.get('reason') ?? '',
      required: true,
      maxLength: 1000,
      hint: 'For other operators. The agent does not see it.',
    }),
    select({
      label: 'For how long',
      name: 'seconds',
      value: fields.get('seconds') ?? '',
      choices: DURATIONS,
    }),
    button('Freeze', { kind: 'danger' }),
  ]
}

/** Lifts this freeze, and no later one. Names go in the form's URL, where every character survives. */
export function unfreezeButton({ link }: OperatorRequest, freeze: FoundFreeze & Subject): Html {
  return form(
    {
      action: link('/unfreeze', toQuery(freeze)),
      layout: 'inline',
      hidden: { revision: revisionOf(freeze) },
    },
    button('Unfreeze', { kind: 'quiet', ariaLabel: `Unfreeze ${describeSubject(freeze)}` }),
  )
}

export function freezeReason({ reason, by, at }: Partial<FreezeRecord>, now: number): Content {
  if (at === undefined)
    return html`<span class="muted">An earlier version stored this freeze, with no record.</span>`
  return html`${reason ? named(reason) : html`<span class="muted">No reason was given.</span>`}<small>${
    by && html`By ${named(by)}, `
  }${time(at * 1000, now)}</small>`
}

export const freezeEnd = ({ until }: Partial<FreezeRecord>, now: number): Content =>
  until === undefined ? 'When it is unfrozen' : time(until * 1000, now)
