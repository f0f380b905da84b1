import { relative } from 'node:path'
import type { AuditVerification } from '@trustlatch/audit'
import type { LogFlags } from '../input/audit-flags.js'
import type { Context } from './context.js'
import { type Line, plural } from './output.js'

const ADVICE: Record<string, string> = {
  missing_start: 'The flag for that is --after.',
  unknown_key: 'Check --key. If the signing key has changed, give a JWK Set with each.',
}

export function verdictLine({ host }: Context, { entries, problem }: AuditVerification): Line {
  if (!problem) return [['green', 'valid'], `: ${plural(entries, 'decision')}`]
  const place = `${relative(host.cwd, problem.file)}, line ${problem.line}`
  return [['red', `invalid (${problem.code})`], `: ${place}: ${problem.message}`]
}

/** Remarks on what the verdict leaves open, and sets the exit code. */
export function concludeLog(context: Context, verification: AuditVerification, { head }: LogFlags): void {
  const { out } = context
  const { entries, unsealed, lost, recoveries, problem } = verification
  if (unsealed) out.warn(`No signature vouches for the last ${plural(unsealed, 'decision')} yet.`)
  if (lost) out.warn(`The writer recorded that it dropped ${plural(lost, 'decision')}.`)
  if (recoveries) out.warn(`The log was reopened after a crash ${plural(recoveries, 'time')}.`)
  if (problem) {
    const advice = ADVICE[problem.code]
    if (entries > 0) out.remark(`Sealed before that line: ${plural(entries, 'decision')}.`)
    if (advice) out.remark(advice)
    context.sayNo()
  } else if (head === undefined) {
    out.remark('A tail that was cut off would not show. --head checks that.')
  }
}
