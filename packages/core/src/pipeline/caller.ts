import type { Credential, Link } from '../extension.js'
import { deepFreeze } from '../lib/values.js'
import { type FreezePlace, locateFreezes } from '../limits/freezes.js'
import { NO_LIMITS, type ParsedLimits } from '../limits/parse.js'
import { digestKey } from '../store/keys.js'
import { coversScope, lowerLevel } from '../trust.js'
import type { Agent, Async } from '../types.js'
import type { OpenFormat } from './readers.js'

export interface CountedLink extends Link {
  limits: ParsedLimits
  /** Stands for the issuer and id in the store. */
  key: string
}

/** An agent, with all that can be worked out once for its credential. */
export interface Caller {
  agent: Agent
  allows(scope: string): boolean
  /** The store group of the root. */
  group: string
  links: readonly [CountedLink, ...CountedLink[]]
  hasLimits: boolean
  /** Where the freezes of the agent and its ancestors would be. */
  freezes: readonly FreezePlace[]
}

const callers = new WeakMap<Credential, Caller>()
const matchers = new WeakMap<Agent, Caller['allows']>()

/** Whether the agent has a scope, by the rule of the format that it came in. */
export function hasScope(agent: Agent, scope: string): boolean {
  return matchers.get(agent)?.(scope) ?? coversScope(agent.scopes, scope)
}

export function toCaller(
  credential: Credential,
  format: OpenFormat,
  proof: Agent['proof'],
  keyId: string | undefined,
): Async<Caller> {
  const known = callers.get(credential)
  if (known?.agent.proof === proof && known.agent.keyId === keyId) return known
  return buildCaller(credential, format, proof, keyId)
}

async function buildCaller(
  credential: Credential,
  { definition }: OpenFormat,
  proof: Agent['proof'],
  keyId: string | undefined,
): Promise<Caller> {
  const { issuer, score, expiresAt, onBehalfOf, owner } = credential
  const links: CountedLink[] = []
  for (const { id, limits = NO_LIMITS, tokenId, expiresAt } of credential.links) {
    links.push({ id, limits, tokenId, expiresAt, key: await digestKey(issuer, id) })
  }
  const last = links.at(-1) as CountedLink

  const agent: { -readonly [Field in keyof Agent]: Agent[Field] } = {
    id: last.id,
    issuer,
    format: definition.name,
    trustLevel: lowerLevel(credential.trustLevel, definition.maxTrust),
    scopes: Object.freeze([...credential.scopes]),
    limits: last.limits.source,
    wallets: Object.freeze([...(credential.wallets ?? [])]),
    delegatedBy: Object.freeze(links.slice(0, -1).map(({ id }) => id)),
    claims: deepFreeze(credential.claims),
    proof,
  }
  if (score !== undefined) agent.score = score
  if (onBehalfOf) agent.onBehalfOf = Object.freeze({ id: onBehalfOf.id })
  if (owner) agent.owner = Object.freeze({ ...owner })
  if (keyId !== undefined) agent.keyId = keyId
  if (expiresAt !== undefined) agent.expiresAt = expiresAt
  Object.freeze(agent)
  const caller: Caller = {
    agent,
    allows: (scope) => credential.allows?.(scope) ?? coversScope(agent.scopes, scope),
    group: (links[0] as CountedLink).key,
    links: links as [CountedLink],
    hasLimits: links.some(({ limits }) => limits !== NO_LIMITS),
    freezes: await locateFreezes(
      issuer,
      links,
      links.map(({ key }) => key),
    ),
  }
  if (credential.allows) matchers.set(agent, caller.allows)
  callers.set(credential, caller)
  return caller
}
