import type { Agent, Decision } from '@trustlatch/core'
import { isFiniteNumber, isObject } from '@trustlatch/core/internal'
import type { AuditEntry } from './lines.js'

/** A line's text on either side of `prev` and `seq`, which are known only when it is written. */
export type Draft = readonly [before: string, after: string]

/** Keeps a line under its limit, even if every character needs an escape. */
function clip(value: unknown, max = 256): string | undefined {
  if (typeof value !== 'string') return undefined
  return value.length > max ? `${value.slice(0, max - 1).replace(/[\ud800-\udbff]$/, '')}…` : value
}

const summaries = new WeakMap<Agent, AuditEntry['agent']>()

function summarise(agent: Agent): AuditEntry['agent'] {
  let summary = summaries.get(agent)
  if (!summary) {
    const ancestors = agent.delegatedBy.slice(0, 16)
    summary = {
      delegatedBy:
        ancestors.length > 0 ? ancestors.map((id) => clip(id, 4096 / ancestors.length) ?? '') : undefined,
      format: agent.format,
      id: clip(agent.id, 1536) ?? '',
      issuer: clip(agent.issuer, 512) ?? '',
      keyId: clip(agent.keyId),
      proof: agent.proof,
      trustLevel: agent.trustLevel,
    }
    summaries.set(agent, summary)
  }
  return summary
}

function toolOf(message: unknown): string | undefined {
  const called = isObject(message) && message.method === 'tools/call'
  return called && isObject(message.params) ? clip(message.params.name) : undefined
}

/**
 * Members are picked by name, so nothing else in a decision reaches the log. They are listed in sorted order,
 * which makes `JSON.stringify` give RFC 8785 text at a fraction of the cost of sorting.
 */
export function draftEntry(decision: Decision, time: string): Draft {
  const { amount, approval, behaviour, contentDigest, mcpMessage, payment } = decision.locals
  const before = JSON.stringify({
    agent: decision.agent && summarise(decision.agent),
    allowed: decision.allowed,
    amount: amount && { currency: clip(amount.currency, 32), value: clip(amount.value, 32) },
    approval: approval && { id: clip(approval.id), state: clip(approval.state, 32) },
    behaviourRisk: isObject(behaviour) && isFiniteNumber(behaviour.risk) ? behaviour.risk : undefined,
    code: clip(decision.code, 64),
    contentDigest: clip(contentDigest),
    durationMs: Math.round(decision.durationMs * 100) / 100,
    enforced: decision.enforced,
    method: clip(decision.method, 32),
    path: clip(decision.path, 1024),
    payment: isObject(payment)
      ? { network: clip(payment.network), payTo: clip(payment.payTo), payer: clip(payment.payer) }
      : undefined,
  })
  const after = JSON.stringify({
    status: decision.status,
    time,
    tool: toolOf(mcpMessage),
    type: 'decision',
    v: 1,
  })
  return [before.slice(0, -1), after.slice(1)]
}
