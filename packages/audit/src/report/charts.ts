import { formatCount, formatMoney, formatTime, type Html, html } from './html.js'
import { HOUR_MS } from './summary.js'

const MAX_COLUMNS = 60
const HOURS_PER_COLUMN = [1, 3, 6, 24, 7 * 24]
const MAX_TICKS = 6
/** An unsealed line may hold any time, and its column starts before it. */
const EARLIEST_DATE = -8.64e15

const percent = (part: number, whole: number): string =>
  `${whole > 0 ? ((100 * part) / whole).toFixed(2) : 0}%`

/** Horizontal bars. `tone` is a class of the stylesheet. */
export function barChart(rows: [label: string, count: number][], tone: string): Html {
  const max = Math.max(...rows.map(([, count]) => count))
  const bars = rows.map(
    ([label, count]) =>
      html`<li><span class="name" title="${label}">${label}</span><span class="track">${
        count > 0 && html`<i style="width:${percent(count, max)}"></i>`
      }</span><b>${formatCount(count)}</b></li>`,
  )
  return html`<ul class="bars ${tone}">${bars}</ul>`
}

/** The smallest round number that is at least `value`, and whose half is round too. */
function roundUp(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value))
  return power * ([1, 1.5, 2, 3, 4, 5, 6, 8].find((step) => step * power >= value) ?? 10)
}

/** Columns over the log's whole period, from `first` to `last` in milliseconds. */
export function spendChart(
  currency: string,
  hours: Map<number, { micros: bigint }>,
  first: number,
  last: number,
): Html {
  const span = (last - first) / HOUR_MS + 1
  const step =
    HOURS_PER_COLUMN.find((size) => span / size <= MAX_COLUMNS) ?? 24 * Math.ceil(span / 24 / MAX_COLUMNS)
  const start = Math.floor(first / HOUR_MS / step)
  const columns = Array<bigint>(Math.floor(last / HOUR_MS / step) - start + 1).fill(0n)
  for (const [hour, { micros }] of hours) {
    const index = Math.floor(hour / step) - start
    columns[index] = (columns[index] ?? 0n) + micros
  }
  const top = roundUp(Math.max(...columns.map(Number)))
  const tickEvery = Math.ceil(columns.length / MAX_TICKS)
  const bars = columns.map((micros, index) => {
    const time = formatTime(Math.max((start + index) * step * HOUR_MS, EARLIEST_DATE))
    return html`<li title="${time} UTC: ${formatMoney(micros)} ${currency}">${
      micros > 0n && html`<i style="height:${percent(Number(micros), top)}"></i>`
    }${index % tickEvery === 0 && html`<time>${step < 24 ? time.slice(5) : time.slice(0, 10)}</time>`}</li>`
  })
  const total = columns.reduce((sum, micros) => sum + micros)
  const per = step === 1 ? 'hour' : step === 24 ? 'day' : step < 24 ? `${step} hours` : `${step / 24} days`
  const scale = [top, top / 2, 0].map(
    (value) => html`<span>${(value / 1e6).toLocaleString('en-US', { maximumSignificantDigits: 3 })}</span>`,
  )
  return html`<figure><figcaption><b>${formatMoney(total)} ${currency}</b> in all, shown per ${per}</figcaption>
<div class="plot"><div class="scale">${scale}</div><ul class="columns">${bars}</ul></div></figure>`
}
