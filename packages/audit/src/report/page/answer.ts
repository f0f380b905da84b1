// The top of the report: what would break if the guards that only observe began to enforce.
import { type Content, card, formatCount, type Html, html, plural, type Tone } from '@trustlatch/ui/internal'
import type { AuditVerification } from '../../log/verify.js'
import type { RefusalGroups } from '../refusals.js'
import { routeKey } from '../routes.js'
import type { Summary } from '../summary.js'
import type { NameCaller } from './parts.js'
import { tableByCaller, tableByRoute } from './refusal-tables.js'

function banner(tone: Tone, headline: string, text: Content): Html {
  return html`<section class="notice answer ${tone}"><h2>${headline}</h2><p>${text}</p></section>`
}

function whatWouldBreak({ byCaller, byRoute }: RefusalGroups, isPartial: boolean): string {
  const callers = byCaller.map(({ caller }) => caller)
  const agents = callers.filter(({ kind }) => kind !== 'unidentified')
  const agentCount = new Set(agents.map(({ issuer, id }) => JSON.stringify([issuer, id]))).size
  const routeCount = new Set(byRoute.map(({ route }) => routeKey(route))).size
  const atLeast = isPartial ? 'at least ' : ''
  const who = [
    agentCount > 0 && atLeast + plural(agentCount, 'agent'),
    agents.length < callers.length && 'unidentified callers',
  ]
  return `${who.filter(Boolean).join(' and ')} on ${atLeast}${plural(routeCount, 'route')}`
}

/** The answer when no call would have been refused. It is reassuring only if the log is sound and whole. */
function nothingWouldBreak({ counts, unenforced }: Summary, verification: AuditVerification): Html {
  const { valid, lost, recoveries } = verification
  if (unenforced === 0) {
    return counts.allowed + counts.refused === 0
      ? banner(
          'neutral',
          'There are no decisions to report',
          'So this log cannot tell what enforcing would break.',
        )
      : banner(
          'info',
          'Every call was already enforced',
          `The guards allowed ${plural(counts.allowed, 'call')} and refused ${formatCount(counts.refused)}. No rule in observe mode would have refused more.`,
        )
  }
  const finding = `Of ${plural(unenforced, 'call')} in observe mode, none would have been refused.`
  return valid && !lost && !recoveries
    ? banner('good', 'Enforcing would break nothing in this log', finding)
    : banner(
        'warn',
        'This log is incomplete, so it cannot show that enforcing is safe',
        `${finding} Others may be missing.`,
      )
}

export function answer(summary: Summary, verification: AuditVerification, nameCaller: NameCaller): Content {
  const { observed } = summary.refusals
  if (observed.calls === 0) return nothingWouldBreak(summary, verification)
  const groups = observed.group()
  return [
    banner(
      'warn',
      `Enforcing would break ${whatWouldBreak(groups, observed.isPartial)}`,
      `Of ${plural(summary.counts.allowed + observed.calls, 'call')} that ran, ${formatCount(observed.calls)} would have been refused. The log has only the first reason for each, so look again after you have fixed these.`,
    ),
    card('Agents that would break', tableByCaller('Agents that would break', groups.byCaller, 15), {
      id: 'breaking-agents',
    }),
    card('Routes that would refuse', tableByRoute('Routes that would refuse', groups.byRoute, nameCaller), {
      id: 'breaking-routes',
    }),
  ]
}
