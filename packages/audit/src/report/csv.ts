import { formatMicros } from '@trustlatch/core/internal'
import type { AuditEntry, Gap, Line } from '../log/lines.js'
import { type AuditVerification, type VerifyAuditLogOptions, walkAuditLog } from '../log/verify.js'
import { spendsOf } from './call.js'
import { printable } from './text.js'

type Row = Partial<Omit<AuditEntry, 'type'> & Pick<Gap, 'lost'>> & Pick<Line, 'type'>

const COLUMNS: Record<string, (row: Row, sealed: boolean) => unknown> = {
  seq: (row) => row.seq,
  time: (row) => row.time,
  type: (row) => row.type,
  sealed: (_, sealed) => sealed,
  agent: (row) => row.agent?.id,
  issuer: (row) => row.agent?.issuer,
  delegated_by: ({ agent }) => (Array.isArray(agent?.delegatedBy) ? printable(agent.delegatedBy.at(-1)) : ''),
  trust_level: (row) => row.agent?.trustLevel,
  proof: (row) => row.agent?.proof,
  method: (row) => row.method,
  path: (row) => row.path,
  tools: (row) => row.tools,
  allowed: (row) => row.allowed,
  enforced: (row) => row.enforced,
  code: (row) => row.code,
  status: (row) => row.status,
  amount: (row) => row.amount?.value,
  currency: (row) => row.amount?.currency,
  pay_to: (row) => row.payment?.payTo,
  approval: (row) => row.approval?.state,
  behaviour_risk: (row) => row.behaviourRisk,
  content_digest: (row) => row.contentDigest,
  duration_ms: (row) => row.durationMs,
  lost: (row) => row.lost,
  route: (row) => row.route,
  detail: (row) => row.detail,
  person: (row) => row.agent?.onBehalfOf?.id,
  owner: (row) => row.agent?.owner?.id,
  claimed_agent: (row) => row.claimed?.id,
  claimed_issuer: (row) => row.claimed?.issuer,
  approval_by: (row) => row.approval?.by,
  retry: (row) => row.retry,
  spent: (row) => [...spendsOf(row).values()].map(formatMicros),
  spent_currency: (row) => [...spendsOf(row).keys()],
}

/**
 * A spreadsheet reads a formula from a cell that starts with one of these signs, in either width. One that splits
 * on semicolons also starts a cell after each, whatever the quotes, so every such place gets an apostrophe.
 */
function cell(value: unknown): string {
  const text = printable(value).replace(/(^|[;,])(?=[\s"]{0,64}(?:[=+\-@＝＋－＠]|[\s"]{64}))/g, "$1'")
  return /[",;\s]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text
}

/**
 * Verifies a log, and gives `write` its decisions, gaps and recoveries as RFC 4180 text, a piece at a time. It
 * stops at the last checkpoint before a problem.
 */
export async function exportAuditCsv(
  options: VerifyAuditLogOptions,
  write: (text: string) => unknown,
): Promise<AuditVerification> {
  const readers = Object.values(COLUMNS)
  let header = `${Object.keys(COLUMNS).join(',')}\r\n`
  const verification = await walkAuditLog(options, async (lines, sealed) => {
    const rows = lines.filter(({ type }) => type !== 'start')
    const text =
      header + rows.map((row) => `${readers.map((read) => cell(read(row, sealed))).join(',')}\r\n`).join('')
    header = ''
    if (text) await write(text)
  })
  if (header) await write(header)
  return verification
}
