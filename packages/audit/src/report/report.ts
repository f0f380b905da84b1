import { basename } from 'node:path'
import { type AuditVerification, type VerifyAuditLogOptions, walkAuditLog } from '../log/verify.js'
import { barChart, spendChart } from './charts.js'
import { type Content, formatCount, formatMoney, formatTime, type Html, html } from './html.js'
import { STYLE } from './style.js'
import { Summary } from './summary.js'
import { printable } from './text.js'

const LEVELS = { L0: 'unknown', L1: 'identified', L2: 'may write', L3: 'may pay', L4: 'full' }
const MAX_BARS = 10
const MAX_TABLE_ROWS = 25

const byCalls = (a: { calls: number }, b: { calls: number }): number => b.calls - a.calls
const none = (text: string): Html => html`<p class="none">${text}</p>`
const card = (title: string, about: string, body: Content): Html =>
  html`<section><h2>${title}</h2><p>${about}</p>${body}</section>`

/** Columns from `firstNumber` on are set as numbers. */
function table(headings: string[], firstNumber: number, rows: string[][]): Html {
  const kind = (column: number): string => (column < firstNumber ? 'text' : 'number')
  const cell = (text: string, column: number): Html =>
    html`<td class="${kind(column)}"><span class="name" title="${text}">${text}</span></td>`
  const hidden = rows.length - MAX_TABLE_ROWS
  return html`<div class="scroll"><table>
<tr>${headings.map((heading, column) => html`<th class="${kind(column)}">${heading}</th>`)}</tr>
${rows.slice(0, MAX_TABLE_ROWS).map((row) => html`<tr>${row.map(cell)}</tr>\n`)}</table></div>
${hidden > 0 && none(`And ${formatCount(hidden)} more. The CSV export has every decision.`)}`
}

function codeChart(codes: Map<string, { calls: number }>, tone: string): Html {
  const rows = [...codes]
    .sort(([, a], [, b]) => byCalls(a, b))
    .map(([code, { calls }]): [string, number] => [code, calls])
  const others = rows.splice(MAX_BARS).reduce((sum, [, calls]) => sum + calls, 0)
  return barChart(others > 0 ? [...rows, ['all others', others]] : rows, tone)
}

function verdict({ problem, unsealed, lost, recoveries }: AuditVerification, hasHead: boolean): Html {
  if (problem) {
    return html`<section class="verdict red"><h2>This log failed verification</h2>
<p>${printable(basename(problem.file))}, line ${formatCount(problem.line)}: ${problem.message}</p>
<p>The figures below cover only what was sealed before that line.</p></section>`
  }
  const caveats = [
    unsealed > 0 && `Decisions at the end that no checkpoint seals yet: ${formatCount(unsealed)}.`,
    lost && `Decisions recorded as lost: ${formatCount(lost)}.`,
    recoveries && `Restarts without a clean close: ${formatCount(recoveries)}.`,
  ].filter((text) => typeof text === 'string')
  return html`<section class="verdict ${caveats.length > 0 ? 'amber' : 'green'}">
<h2>The chain and every signature hold</h2>
<p>${hasHead ? 'The log reaches the head that was given.' : 'No head was given, so a cut tail would not show.'}
${caveats.join(' ')}</p></section>`
}

function tiles({ allowed, refused, observed, agents }: Summary): Html {
  const all: [string, number, string][] = [
    ['Decisions', allowed + refused + observed, ''],
    ['Agents', agents.size, ''],
    ['Allowed', allowed, 'green'],
    ['Refused', refused, 'red'],
    ['Would be refused', observed, 'amber'],
  ]
  return html`<ul class="tiles">${all.map(([name, count, tone]) => html`<li class="${tone}">${name}<b>${formatCount(count)}</b></li>`)}</ul>`
}

function cards(summary: Summary): Content {
  const agents = [...summary.agents.values()].sort(byCalls)
  const levels = Object.entries(LEVELS).map(([name, meaning]): [string, number] => [
    `${name} ${meaning}`,
    agents.filter(({ level }) => level === name).length,
  ])
  const spend = [...summary.spend].map(([currency, hours]) =>
    spendChart(currency, hours, summary.first, summary.last),
  )
  const observed = [...summary.observedRows.values()]
    .sort(byCalls)
    .map(({ agent, action, code, calls }) => [agent || 'not verified', action, code, formatCount(calls)])
  const busiest = agents.map((row) => [
    row.id,
    row.issuer,
    row.level,
    ...[row.calls, row.refused, row.observed].map(formatCount),
    Array.from(row.spend, ([currency, micros]) => `${formatMoney(micros)} ${currency}`).join(', ') || '–',
  ])
  const notes = summary.notes.map((note) => [
    printable(note.time),
    note.type === 'gap' ? `Gap (${printable(note.cause)})` : 'Restart without a clean close',
    note.type === 'gap'
      ? `${printable(note.lost)} decisions lost`
      : `${printable(note.adopted)} lines unsealed, ${printable(note.tornBytes)} bytes torn`,
    printable(note.seq),
  ])
  return [
    html`<div class="pair">${[
      card('Agents by level', 'Each at its last call', barChart(levels, 'blue')),
      card(
        'Refusals by reason',
        'Calls that were turned away',
        summary.refused > 0 ? codeChart(summary.refusals, 'red') : none('None.'),
      ),
    ]}</div>`,
    card(
      'Spend over time',
      'Calls that ran and did not end in a 4xx',
      spend.length > 0 ? spend : none('No call had an amount.'),
    ),
    card(
      'What observe mode would have refused',
      'These calls ran, and would not under enforcement',
      summary.observed > 0
        ? [
            codeChart(summary.observedCodes, 'amber'),
            table(['Agent', 'Call', 'Reason', 'Calls'], 3, observed),
          ]
        : none('None.'),
    ),
    busiest.length > 0 &&
      card(
        'Agents',
        'The busiest first',
        table(['Agent', 'Issuer', 'Level', 'Calls', 'Refused', 'Would be refused', 'Spend'], 3, busiest),
      ),
    notes.length > 0 &&
      card(
        'Gaps and restarts',
        'Where decisions may be missing',
        table(['Time', 'What', 'Size', 'seq'], 3, notes),
      ),
  ]
}

/** Verifies a log, and sums it up as one HTML page that has no script and loads nothing. */
export async function createAuditReport(
  options: VerifyAuditLogOptions,
): Promise<{ html: string; verification: AuditVerification }> {
  const summary = new Summary()
  const verification = await walkAuditLog(options, (lines) => {
    for (const line of lines) summary.add(line)
  })
  const name = printable(basename(options.file))
  const period =
    summary.first <= summary.last && ` · ${formatTime(summary.first)} to ${formatTime(summary.last)} UTC`
  const page = html`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Audit report: ${name}</title><style>${STYLE}</style></head>
<body><main><header><h1>Audit report</h1><p>${name}${period}</p></header>
${verdict(verification, options.head !== undefined)}
${tiles(summary)}
${cards(summary)}
${summary.isPartial && html`<p>Some tables and charts were too large to keep whole. The counts of decisions are exact.</p>`}
</main></body></html>
`
  return { html: page.text, verification }
}
