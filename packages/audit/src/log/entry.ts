import type { Agent, Decision } from '@trustlatch/core'
import { canonicalJson, formatMicros, isFiniteNumber, isObject, toList } from '@trustlatch/core/internal'
import { type Dictionary, parseDictionary } from 'structured-headers'
import type { LoggedSpend } from './lines.js'
import { sumByCurrency } from './money.js'

/** A line's text around `prev` and `seq`, which are known only when it is written. */
export type Draft = readonly [beforePrev: string, beforeSeq: string, afterSeq: string]

/** The largest batch that the MCP SDKs run. */
const MAX_TOOLS = 100
/** The part of a line's 64 KiB that its spends may take, and how many sums always fit in it. */
const MAX_SPENDS_BYTES = 12 * 1024
const MAX_CURRENCIES = 150

/**
 * Keeps a line under its limit, at three bytes a character. The escape of a control character takes six, so a text
 * that has one may be half as long. RFC 8785 has no lone surrogates.
 */
function clip(value: unknown, limit = 256): string | undefined {
  if (typeof value !== 'string') return undefined
  const max = value.length > limit / 2 && /\p{Cc}/u.test(value) ? limit / 2 : limit
  const text = value.length > max ? `${value.slice(0, max - 1).replace(/[\ud800-\udbff]$/, '')}…` : value
  return text.replace(/\p{Cs}/gu, '\ufffd')
}

/** The members of a `Content-Digest` that the verifier compares. The rest is the agent's text, and could bury them. */
function checkedDigests(field: string | undefined): string | undefined {
  if (field === undefined || /^sha-256=:[\w+/=]{1,44}:$/.test(field)) return field
  let members: Dictionary
  try {
    members = parseDictionary(field)
  } catch {
    return undefined
  }
  const digests = ['sha-256', 'sha-512'].flatMap((name) => {
    const bytes = members.get(name)?.[0]
    return bytes instanceof ArrayBuffer ? `${name}=:${Buffer.from(bytes).toString('base64')}:` : []
  })
  return clip(digests.join(', ')) || undefined
}

/** A verified agent is frozen and reused, so its part of a line is written once. */
const agentMembers = new WeakMap<Agent, string>()

function agentMember(agent: Agent): string {
  let text = agentMembers.get(agent)
  if (!text) {
    const { onBehalfOf, owner } = agent
    const ancestors = agent.delegatedBy.slice(0, 16)
    const summary = canonicalJson({
      id: clip(agent.id, 1536),
      issuer: clip(agent.issuer, 512),
      delegatedBy:
        ancestors.length > 0 ? ancestors.map((id) => clip(id, 4096 / ancestors.length)) : undefined,
      format: agent.format,
      trustLevel: agent.trustLevel,
      proof: agent.proof,
      keyId: clip(agent.keyId),
      onBehalfOf: onBehalfOf && { id: clip(onBehalfOf.id, 512) },
      owner: owner && { id: clip(owner.id), name: clip(owner.name), domain: clip(owner.domain) },
    })
    text = `"agent":${summary},`
    agentMembers.set(agent, text)
  }
  return text
}

/** An MCP body is one message, or a batch of them. */
function toolsOf(body: unknown): (string | undefined)[] | undefined {
  if (body === undefined) return undefined
  const names = toList(body).map(
    (each) => isObject(each) && each.method === 'tools/call' && isObject(each.params) && each.params.name,
  )
  const tools = names.filter((name) => typeof name === 'string').slice(0, MAX_TOOLS)
  // Names are cut only as far as the line's limit demands.
  const isTooLong = Buffer.byteLength(JSON.stringify(tools)) > 8192
  const share = isTooLong ? 1024 / tools.length : Number.POSITIVE_INFINITY
  return tools.length > 0 ? tools.map((name) => clip(name, share)) : undefined
}

/** A request can make any number of purchases. If they do not fit in a line, each currency gets one exact sum. */
function spendsOf({ spends }: Decision): readonly LoggedSpend[] | undefined {
  if (!spends?.length) return spends
  const listed = spends.map(({ currency, id, value }) => ({ currency, id, value }))
  if (Buffer.byteLength(JSON.stringify(listed)) <= MAX_SPENDS_BYTES) return listed
  return [...sumByCurrency(spends)]
    .slice(0, MAX_CURRENCIES)
    .map(([currency, micros]) => ({ currency, value: formatMicros(micros) }))
}

/**
 * Members are picked by name, so nothing else in a decision reaches the log. They are listed in sorted order,
 * which makes `JSON.stringify` give RFC 8785 text at a fraction of the cost of sorting.
 */
export function draftEntry(decision: Decision, time: string): Draft {
  const { amount, approval, behaviour, contentDigest, mcpMessage, payment } = decision.locals
  const { claimed } = decision
  const beforePrev = JSON.stringify({
    allowed: decision.allowed,
    amount: amount && { currency: clip(amount.currency, 32), value: clip(amount.value, 32) },
    approval: approval && { by: clip(approval.by), id: clip(approval.id), state: clip(approval.state, 32) },
    behaviourRisk: isObject(behaviour) && isFiniteNumber(behaviour.risk) ? behaviour.risk : undefined,
    claimed: claimed && { id: clip(claimed.id, 1536), issuer: clip(claimed.issuer, 512) },
    code: clip(decision.code, 64),
    contentDigest: checkedDigests(contentDigest),
    detail: clip(decision.detail, 384),
    durationMs: Math.round(decision.durationMs * 100) / 100,
    enforced: decision.enforced,
    method: clip(decision.method, 32),
    path: clip(decision.path, 1024),
    payment: isObject(payment)
      ? { network: clip(payment.network), payTo: clip(payment.payTo), payer: clip(payment.payer) }
      : undefined,
  })
  const beforeSeq = JSON.stringify({ retry: decision.retry, route: clip(decision.route, 512) }).slice(1, -1)
  const afterSeq = JSON.stringify({
    spends: spendsOf(decision),
    status: decision.status,
    time,
    tools: toolsOf(mcpMessage),
    type: 'decision',
    v: 1,
  })
  const agent = decision.agent ? agentMember(decision.agent) : ''
  return [`{${agent}${beforePrev.slice(1, -1)}`, beforeSeq && `${beforeSeq},`, afterSeq.slice(1)]
}
