import { formatAgo, formatTime, LEVEL_MEANINGS } from './format.js'
import { type Content, type Html, html, printable, spellOut } from './html.js'

/** A colour with a meaning. It is also a class of the stylesheet, which sets `--tone`. */
export type Tone = 'neutral' | 'info' | 'good' | 'warn' | 'bad'

/** Spaces that a browser would drop, or show as an ordinary one. */
const HIDDEN_SPACE = /^ | $| (?= )|(?! )\p{Zs}/gu

/** A name or an id that someone else chose. It is shown whole, and keeps its writing direction to itself. */
export const named = (name: string): Html =>
  html`<bdi>${printable(name).replace(HIDDEN_SPACE, spellOut)}</bdi>`

export const badge = (text: Content, tone: Tone = 'neutral'): Html =>
  html`<span class="badge ${tone}">${text}</span>`

/** A trust level, in its own colour. */
export function levelBadge(level: string): Html {
  if (!Object.hasOwn(LEVEL_MEANINGS, level)) return badge(level)
  const meaning = LEVEL_MEANINGS[level as keyof typeof LEVEL_MEANINGS]
  return html`<span class="badge ${level}" title="${level}: ${meaning}">${level}</span>`
}

/** Short identifiers, such as scopes. */
export function tags(items: readonly string[], empty = 'None'): Html {
  if (items.length === 0) return html`<span class="muted">${empty}</span>`
  return html`${items.map((item) => html`<code class="tag">${printable(item)}</code> `)}`
}

/** A time as {@link formatTime} takes it. With `now`, it reads "5 minutes ago", and the exact time is its tooltip. */
export function time(when: Date | string | number, now?: number): Html {
  const date = new Date(when)
  const exact = formatTime(date)
  if (Number.isNaN(date.getTime())) return html`<span class="muted">${exact}</span>`
  if (now === undefined) return html`<time datetime="${date.toISOString()}">${exact}</time>`
  return html`<time datetime="${date.toISOString()}" title="${exact}">${formatAgo(date.getTime(), now)}</time>`
}

/** A message about the page or the last action. A screen reader announces a `bad` one at once. */
export function notice(tone: Tone, content: Content, title?: Content): Html {
  return html`<div class="notice ${tone}" role="${tone === 'bad' ? 'alert' : 'status'}">${
    title && html`<strong class="notice-title">${title}</strong>`
  }<div>${content}</div></div>`
}

/** A section of a page, with a heading and an optional sentence below it. */
export function card(title: Content, content: Content, options: { about?: Content; id?: string } = {}): Html {
  const { about, id } = options
  return html`<section class="card"${id && html` id="${id}"`}><h2>${title}</h2>${
    about && html`<p class="about">${about}</p>`
  }${content}</section>`
}

/** Names and their values. An entry that is `false` or `undefined` is left out. */
export function facts(entries: readonly (readonly [Content, Content] | false | undefined)[]): Html {
  return html`<dl class="facts">${entries.map((entry) => entry && html`<dt>${entry[0]}</dt><dd>${entry[1]}</dd>`)}</dl>`
}

/** A command or a secret to copy. It wraps, and one click or tap selects all of it. */
export const codeBlock = (text: string): Html => html`<pre class="code copyable"><code>${text}</code></pre>`

/** A headline figure. With `href` it is a link, and `current` marks it as the active filter. */
export interface Tile {
  label: Content
  value: Content
  note?: Content
  tone?: Tone
  href?: string
  current?: boolean
}

export function tiles(items: readonly Tile[]): Html {
  const tile = ({ label, value, note, tone, href, current }: Tile): Html => {
    const content = html`<span>${label}</span> <b>${value}</b>${note && html` <small>${note}</small>`}`
    if (href === undefined) return html`<li><div class="tile ${tone}">${content}</div></li>`
    return html`<li><a class="tile ${tone}" href="${href}"${current && html` aria-current="true"`}>${content}</a></li>`
  }
  return html`<ul class="tiles">${items.map(tile)}</ul>`
}

/** A column's heading. `number` aligns it right. `actions` is for buttons, and only screen readers get its heading. */
export type Column = string | { heading: string; kind: 'number' | 'actions' }

/**
 * A table that becomes a list of cards on a phone, where the first cell is the card's title and the others get
 * their headings as labels. The roles are spelled out because some browsers drop them when `display` changes.
 */
export function table(options: {
  /** The table's name for screen readers. */
  label: string
  columns: readonly Column[]
  rows: readonly (readonly Content[])[]
  /** Shown in place of a table that has no rows. */
  empty?: Content
}): Html {
  const { label, rows, empty = 'Nothing to show.' } = options
  if (rows.length === 0) return html`<p class="empty">${empty}</p>`
  const columns = options.columns.map((column) =>
    typeof column === 'string' ? { heading: column, kind: 'text' } : column,
  )
  const headings = columns.map(
    ({ heading, kind }) =>
      html`<th role="columnheader" scope="col" class="${kind}"><span>${heading}</span></th>`,
  )
  const cells = (row: readonly Content[]): Html[] =>
    columns.map(
      ({ heading, kind }, index) =>
        html`<td role="cell" class="${kind}" data-label="${heading}"><div>${row[index]}</div></td>`,
    )
  return html`<div class="table"><table role="table" aria-label="${label}">
<thead role="rowgroup"><tr role="row">${headings}</tr></thead>
<tbody role="rowgroup">${rows.map((row) => html`<tr role="row">${cells(row)}</tr>\n`)}</tbody></table></div>`
}
