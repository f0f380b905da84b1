import type { Credential, FormatDefinition } from '../extension.js'
import type { Async } from '../lib/async.js'
import { createAttachment } from '../lib/attachment.js'
import { deepFreeze } from '../lib/values.js'
import { type Accounts, openAccounts } from '../limits/accounts.js'
import { type FreezePlace, freezesOfAccount, locateFreezes } from '../limits/freezes.js'
import { NO_LIMITS, parseLimits } from '../limits/parse.js'
import { setScopeTest } from '../requirements.js'
import { lowerLevel } from '../trust.js'
import type { Agent } from '../types.js'

/** An agent, with all that can be worked out once for its credential. */
export interface Caller {
  agent: Agent
  accounts: Accounts
  /** Where the freezes that would stop it are. */
  freezes: readonly FreezePlace[]
  /** The store group of its nonces. */
  nonceGroup: string
}

/** What the proof showed. */
export interface ProofResult {
  strength: Agent['proof']
  keyId?: string | undefined
}

type FormatFacts = Pick<FormatDefinition, 'name' | 'maxTrust'>

/** Kept on each credential. Most credentials of a large fleet last for one request, which a `WeakMap` makes costly. */
const callers = createAttachment<Caller>()

export function toCaller(
  credential: Credential,
  format: FormatFacts,
  proof: ProofResult,
  tolerance: number,
): Async<Caller> {
  const known = callers.get(credential)
  if (known?.agent.proof === proof.strength && known.agent.keyId === proof.keyId) return known
  return buildCaller(credential, format, proof, tolerance)
}

async function buildCaller(
  credential: Credential,
  format: FormatFacts,
  proof: ProofResult,
  tolerance: number,
): Promise<Caller> {
  const { issuer, pool } = credential
  const person = credential.onBehalfOf?.id
  const limitsPerPair = credential.limitsPer === 'pair'
  const links = credential.links.map(({ id, limits, tokenId, expiresAt }) => ({
    id,
    limits: limits === undefined || limits === NO_LIMITS.source ? undefined : parseLimits(limits),
    tokenId,
    expiresAt,
  }))
  const accounts = await openAccounts({ issuer, links, person, pool, limitsPerPair }, tolerance)
  const agent = toAgent(credential, format, proof, (links.at(-1)?.limits ?? NO_LIMITS).source)
  if (credential.allows) setScopeTest(agent, credential.allows.bind(credential))
  const isAlone = links.length === 1 && person === undefined && !agent.id.includes('>')
  const caller: Caller = {
    agent,
    accounts,
    freezes: isAlone ? freezesOfAccount(accounts.agent) : await locateFreezes(issuer, links, person),
    // Replicas of version 0.1 ignore the person in our own tokens, and must see the same nonces.
    nonceGroup: (limitsPerPair ? accounts.pair : accounts.agent).group,
  }
  callers.set(credential, caller)
  return caller
}

function toAgent(
  credential: Credential,
  format: FormatFacts,
  { strength, keyId }: ProofResult,
  limits: Agent['limits'],
): Agent {
  const { issuer, score, expiresAt, onBehalfOf, owner } = credential
  const ids = credential.links.map(({ id }) => id)
  const agent: { -readonly [Field in keyof Agent]: Agent[Field] } = {
    id: ids.at(-1) as string,
    issuer,
    format: format.name,
    trustLevel: lowerLevel(credential.trustLevel, format.maxTrust),
    scopes: Object.freeze([...credential.scopes]),
    limits,
    wallets: Object.freeze([...(credential.wallets ?? [])]),
    delegatedBy: Object.freeze(ids.slice(0, -1)),
    claims: deepFreeze(credential.claims),
    proof: strength,
  }
  if (score !== undefined) agent.score = score
  if (onBehalfOf) agent.onBehalfOf = Object.freeze({ id: onBehalfOf.id })
  if (owner) agent.owner = Object.freeze({ ...owner })
  if (keyId !== undefined) agent.keyId = keyId
  if (expiresAt !== undefined) agent.expiresAt = expiresAt
  return Object.freeze(agent)
}
