// How far the log itself can be trusted.
import { basename } from 'node:path'
import {
  badge,
  type Content,
  card,
  formatCount,
  type Html,
  html,
  named,
  notice,
  table,
  time,
} from '@trustlatch/ui/internal'
import type { Gap, Recovery } from '../../log/lines.js'
import type { AuditVerification } from '../../log/verify.js'
import { printable } from '../text.js'

function caveatsOf({ unsealed, lost, recoveries }: AuditVerification): string[] {
  return [
    unsealed > 0 && `Decisions at the end that no checkpoint seals yet: ${formatCount(unsealed)}.`,
    lost && `Decisions recorded as lost: ${formatCount(lost)}.`,
    recoveries && `Restarts without a clean close: ${formatCount(recoveries)}.`,
  ].filter((text) => typeof text === 'string')
}

export function integrityBadge(verification: AuditVerification): Html {
  if (verification.problem) return badge('Log not verified', 'bad')
  if (caveatsOf(verification).length === 0) return badge('Log verified', 'good')
  return html`<a href="#integrity">${badge('Log verified, with caveats', 'warn')}</a>`
}

/** It goes above every figure, because they all depend on it. */
export function failureNotice({ problem }: AuditVerification): Content {
  if (!problem) return undefined
  return notice(
    'bad',
    html`${named(basename(problem.file))}, line ${formatCount(problem.line)}: ${problem.message} The figures below cover only what was sealed before that line.`,
    'This log failed verification',
  )
}

function noteRow(note: Gap | Recovery): Content[] {
  const what =
    note.type === 'gap'
      ? `A gap (${printable(note.cause)}) of ${printable(note.lost)} decisions`
      : `A restart without a clean close: ${printable(note.adopted)} lines unsealed, ${printable(note.tornBytes)} bytes torn`
  return [time(printable(note.time)), what, printable(note.seq)]
}

export function integritySection(
  verification: AuditVerification,
  hasHead: boolean,
  notes: readonly (Gap | Recovery)[],
): Html {
  const head = hasHead
    ? 'The log reaches the head that was given.'
    : 'No head was given, so this report cannot tell whether lines were cut off the end of the log.'
  const chain = verification.problem
    ? 'The chain and the signatures hold only up to the last checkpoint before the fault.'
    : `The chain and every signature hold. ${head}`
  const columns = ['Time', 'What happened', { heading: 'seq', kind: 'number' } as const]
  return card(
    'The log itself',
    [
      html`<p>${[chain, ...caveatsOf(verification)].join(' ')}</p>`,
      notes.length > 0 && table({ label: 'Gaps and restarts', columns, rows: notes.map(noteRow) }),
    ],
    { id: 'integrity' },
  )
}
