// Every value passes through `html`, which escapes it. Nothing in the console is marked as raw.
import { html } from 'hono/html'
import type { Html, View } from './page.js'
import type { Session } from './session.js'

const SECTIONS = {
  Agents: '/console',
  Enrol: '/console/enrol',
  Owners: '/console/owners',
  Reports: '/console/reports',
  Trail: '/console/trail',
}

export function form({ csrf }: Session, action: string, content: Html, style = 'stack'): Html {
  return html`<form class="${style}" method="post" action="${action}">
    <input type="hidden" name="csrf" value="${csrf}">${content}</form>`
}

export function button(session: Session, action: string, label: string, value = ''): Html {
  return form(
    session,
    action,
    html`<button class="quiet" name="value" value="${value}">${label}</button>`,
    'inline',
  )
}

export function field(label: string, name: string, { value = '', hint = '', required = false } = {}): Html {
  return html`<label><span>${label}</span>
    <input name="${name}" value="${value}" placeholder="${hint}" autocomplete="off" ${required && 'required'}></label>`
}

export function checkbox(label: string, name: string, checked = false): Html {
  return html`<label class="check"><input type="checkbox" name="${name}" ${checked && 'checked'}> ${label}</label>`
}

/** A name that someone else chose. `bdi` keeps its writing direction to itself. */
export const named = (name: string): Html => html`<bdi>${name}</bdi>`
export const pill = (text: string): Html => html`<span class="pill ${text}">${text}</span>`
export const tags = (items: readonly string[]): Html =>
  items.length > 0
    ? html`${items.map((item) => html`<code class="tag">${item}</code> `)}`
    : html`<span class="muted">None</span>`
export const time = (iso: string): Html =>
  html`<time datetime="${iso}">${iso.slice(0, 16).replace('T', ' ')}</time>`
export const dollars = (amount: string): string =>
  `$${amount.replace(/^\d+/, (whole) => Number(whole).toLocaleString('en-US'))}`
export const words = (text = ''): string[] => text.split(/[\s,]+/).filter(Boolean)

export function table(
  headings: readonly string[],
  rows: readonly (Html | string | number)[][],
  empty: string,
): Html {
  if (rows.length === 0) return html`<p class="card empty">${empty}</p>`
  return html`<div class="card flush"><table>
    <thead><tr>${headings.map((heading) => html`<th>${heading}</th>`)}</tr></thead>
    <tbody>${rows.map((cells) => html`<tr>${cells.map((cell) => html`<td>${cell}</td>`)}</tr>`)}</tbody></table></div>`
}

/** The link to the next page, which keeps the filters. */
export function older(
  next: string | null,
  filters: Record<string, string | undefined> = {},
): Html | undefined {
  if (!next) return undefined
  const query = Object.entries({ ...filters, cursor: next }).filter(([, value]) => value !== undefined)
  return html`<p class="more"><a href="?${String(new URLSearchParams(query))}">Older</a></p>`
}

export function secretView(title: string, secret: string, advice: Html, section: string): View {
  const content = html`<section class="card narrow"><h1>${title}</h1>
    <p>Copy it now. It is stored only as a hash, and is not shown again.</p>
    <p><code class="secret">${secret}</code></p>${advice}</section>`
  return { title, section, content }
}

export function layout({ title, section, content }: View, session?: Session): Html {
  const links = Object.entries(SECTIONS).map(
    ([name, href]) =>
      html`<a href="${href}" aria-current="${name === section ? 'page' : 'false'}">${name}</a>`,
  )
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title} · trustlatch authority</title><link rel="stylesheet" href="/console/style.css"></head>
<body><header><div><strong>trustlatch <span>authority</span></strong>
${session && html`<nav>${links}</nav><span class="who">${named(session.name)}</span>${button(session, '/console/sign-out', 'Sign out')}`}
</div></header><main>${content}</main></body></html>`
}
