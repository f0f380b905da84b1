import { basename } from 'node:path'
import {
  type Content,
  card,
  formatCount,
  type Html,
  html,
  named,
  notice,
  page,
  pageHeading,
  tiles,
  time,
  trusted,
} from '@trustlatch/ui/internal'
import { type AuditVerification, type VerifyAuditLogOptions, walkAuditLog } from '../log/verify.js'
import { agentsSection } from './page/agents.js'
import { answer } from './page/answer.js'
import { failureNotice, integrityBadge, integritySection } from './page/integrity.js'
import { createCallerNamer, type NameCaller } from './page/parts.js'
import { tableByCaller, tableByRoute } from './page/refusal-tables.js'
import { spendSection } from './page/spend.js'
import { STYLE } from './page/style.js'
import { callsOf, Summary } from './summary.js'

const HEAD = html`<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>${trusted(STYLE)}</style>`

const PARTIAL_NOTICE = notice(
  'neutral',
  'This log has more agents, routes, currencies or gaps than the report can keep. It kept the largest, and their figures may be too low. The counts of decisions are exact, and the CSV export has every decision.',
)

function figures({ counts, callers }: Summary): Html {
  const agents = callers.rows().filter(({ caller }) => caller.kind === 'verified').length
  const { allowed, refused, observed } = counts
  return tiles([
    { label: 'Decisions', value: formatCount(callsOf(counts)) },
    { label: 'Verified agents', value: `${formatCount(agents)}${callers.isPartial ? '+' : ''}` },
    { label: 'Allowed', value: formatCount(allowed), tone: 'good' },
    { label: 'Refused', value: formatCount(refused), tone: refused > 0 ? 'bad' : 'neutral' },
    { label: 'Would be refused', value: formatCount(observed), tone: observed > 0 ? 'warn' : 'neutral' },
  ])
}

function refusedSection({ refusals: { refused } }: Summary, nameCaller: NameCaller): Content {
  if (refused.calls === 0) return undefined
  const { byCaller, byRoute } = refused.group()
  return card(
    'Calls that were refused',
    [
      tableByRoute('Refusals by route', byRoute, nameCaller),
      html`<details><summary>The same refusals by agent</summary>${tableByCaller('Refusals by agent', byCaller, 50)}</details>`,
    ],
    { id: 'refused', about: 'A guard that enforces turned these away, so their handlers did not run.' },
  )
}

/** Verifies a log, and sums it up as one HTML page that has no script and loads nothing. */
export async function createAuditReport(
  options: VerifyAuditLogOptions,
): Promise<{ html: string; verification: AuditVerification }> {
  const summary = new Summary()
  const verification = await walkAuditLog(options, (lines) => {
    for (const line of lines) summary.add(line)
  })
  const name = basename(options.file)
  const period = summary.first <= summary.last && html`, from ${time(summary.first)} to ${time(summary.last)}`
  const nameCaller = createCallerNamer(summary.callers.rows().map(({ caller }) => caller))
  const content = [
    pageHeading('Audit report', [named(name), period], integrityBadge(verification)),
    failureNotice(verification),
    answer(summary, verification, nameCaller),
    summary.isPartial && PARTIAL_NOTICE,
    figures(summary),
    spendSection(summary, nameCaller),
    refusedSection(summary, nameCaller),
    agentsSection(summary),
    integritySection(verification, options.head !== undefined, summary.notes),
  ]
  return { html: page({ title: name, product: 'audit', head: HEAD, content }), verification }
}
