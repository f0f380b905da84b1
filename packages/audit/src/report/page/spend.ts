// The charts are lists of bars. Every name and value is text beside its bar, so nothing needs a mouse or a wide screen.
import { type Content, card, formatTime, type Html, html, notice, plural } from '@trustlatch/ui/internal'
import { heaviestFirst } from '../ranking.js'
import { DAY_MS, type Spender, type Spending, type Total } from '../spending.js'
import type { Summary } from '../summary.js'
import { callerBlock, folded, money, type NameCaller, routeName, shortList } from './parts.js'

const OPEN_CURRENCIES = 2

/** `parts` are drawn end to end, the first of them darker, on a scale that ends at `max`. */
function bar(label: Content, value: string, parts: bigint[], max: bigint, note: Content): Html {
  const fills = parts.map(
    (part) => part > 0n && html`<i style="width:${Number((10_000n * part) / max) / 100}%"></i>`,
  )
  return html`<li><div class="figure"><div>${label}</div> <b>${value}</b></div><div class="bar">${fills}</div>${note}</li>`
}

function spenderBars({ currency, total }: Spending): Html {
  const spenders = total.spenders.rows()
  const max = spenders[0]?.micros ?? 1n
  const toBar = ({ caller, micros, calls }: Spender): Html =>
    bar(
      callerBlock(caller),
      money(micros, currency),
      [micros],
      max,
      html`<small>${plural(calls, 'call')}</small>`,
    )
  return folded(
    spenders,
    { open: 5, most: 100 },
    (some) => html`<ol class="bars spenders">${some.map(toBar)}</ol>`,
  )
}

function periodName(start: number, length: number): string {
  const day = (time: number): string => formatTime(time).replace(/ \d\d:\d\d UTC$/, '')
  if (length > DAY_MS) return `${day(start)} to ${day(start + length - 1)}`
  if (length === DAY_MS) return day(start)
  return formatTime(start).replace('UTC', `to ${formatTime(start + length - 1).slice(-9)}`)
}

function periodBars(spending: Spending, nameCaller: NameCaller): Html {
  const { currency, periodMs } = spending
  const periods = spending.periods()
  const [max = 1n] = periods.map(([, { micros }]) => micros).sort(heaviestFirst)
  const toBar = ([start, { micros, spenders }]: [number, Total]): Html => {
    const rows = spenders.rows()
    const largest = rows[0]?.micros ?? 0n
    const who = shortList(rows, (row) => [
      nameCaller(row.caller),
      rows.length > 1 && ` (${money(row.micros, currency)})`,
    ])
    const parts = [largest, micros - largest]
    return bar(
      periodName(start, periodMs),
      money(micros, currency),
      parts,
      max,
      html`<small>By ${who}</small>`,
    )
  }
  return html`<ol class="bars periods">${periods.map(toBar)}</ol>`
}

function currencySection(spending: Spending, isOpen: boolean, nameCaller: NameCaller): Html {
  const { currency, total, calls, observedMicros } = spending
  const [top] = total.spenders.rows()
  return html`<details class="currency"${isOpen && html` open`}>
<summary><b>${money(total.micros, currency)}</b> <span>in ${plural(calls, 'call')}, the most by ${top && nameCaller(top.caller)}</span></summary>
${observedMicros > 0n && html`<p>Calls that enforcement would have refused spent ${money(observedMicros, currency)} of it.</p>`}
<div class="halves"><div><h3>Who spent the most</h3>${spenderBars(spending)}</div>
<div><h3>When, and by whom</h3>${periodBars(spending, nameCaller)}</div></div></details>`
}

function unknownSpendWarning(summary: Summary): Content {
  const routes = summary.routesWithUnknownSpend()
  if (routes.length === 0) return undefined
  const calls = routes.reduce((sum, row) => sum + row.callsWithoutAmount, 0)
  return notice(
    'warn',
    html`The log has no amount for ${plural(calls, 'call')} that ran in observe mode and would have been refused, on ${shortList(routes, ({ route }) => routeName(route))}. Any money that moved there is not counted here.`,
    'More may have been spent',
  )
}

export function spendSection(summary: Summary, nameCaller: NameCaller): Html {
  const currencies = summary.currencies.rows()
  const sections = currencies.map((spending, index) =>
    currencySection(spending, index < OPEN_CURRENCIES, nameCaller),
  )
  const retries =
    summary.retries > 0 && ` It leaves out ${plural(summary.retries, 'retry', 'retries')} of earlier calls.`
  return card(
    'Spend',
    [
      unknownSpendWarning(summary),
      currencies.length > 0 ? sections : html`<p class="empty">No spend was recorded.</p>`,
    ],
    { id: 'spend', about: ['What stayed counted when each request ended.', retries] },
  )
}
