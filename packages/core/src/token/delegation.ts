import { invalidCredential } from '../refusal.js'
import { foldWallet } from '../trust.js'
import { type Grant, readGrant } from './grant.js'
import { coversScopes, isSubset } from './subsets.js'

const MAX_CHAIN_LENGTH = 5

/** The tokens in a header, root first. */
export function splitChain(header: string): string[] {
  const tokens = header.split(',', MAX_CHAIN_LENGTH + 1).map((token) => token.trim())
  if (tokens.length > MAX_CHAIN_LENGTH)
    throw invalidCredential(`A chain has at most ${MAX_CHAIN_LENGTH} tokens.`)
  return tokens
}

function widening(child: Grant, parent: Grant): string | undefined {
  if (parent.maxDepth < 1) return 'its parent may not delegate'
  if (child.maxDepth >= parent.maxDepth) return `its "max_depth" is not below its parent's`
  if (child.trustLevel > parent.trustLevel) return "its level is above its parent's"
  if (child.expiresAt > parent.expiresAt) return 'it outlives its parent'
  if (!coversScopes(parent.scopes, child.scopes)) return 'it has a scope that its parent lacks'
  if (!isSubset(child.wallets.map(foldWallet), parent.wallets.map(foldWallet)))
    return 'it has a wallet that its parent lacks'
  // An agent that names no wallet may pay from any.
  if (child.wallets.length === 0 && parent.wallets.length > 0) return "it drops all of its parent's wallets"
  if (child.audience && parent.audience && !isSubset(child.audience, parent.audience)) {
    return 'it has an audience that its parent lacks'
  }
  if (child.status || child.score !== undefined) return 'only the root may have "status" or "trust_score"'
  return undefined
}

/**
 * Reads a delegation's claims, and refuses unless it only narrows `parent`. The caller checks the signature
 * and the `parent` hash. Limits need no comparing, because those of every link apply.
 */
export function readDelegation(claims: Record<string, unknown>, parent: Grant): Grant {
  const child = readGrant(claims, parent)
  const fault =
    (claims.iss !== parent.subject && `its "iss" is not its parent's "sub"`) ||
    (!(child.key && parent.key) && 'it and its parent must both be bound to a key') ||
    ('_sd' in claims && 'it hides claims') ||
    (('agent_on_behalf_of' in claims || 'agent_owner' in claims) &&
      'only the root may have "agent_on_behalf_of" or "agent_owner"') ||
    widening(child, parent)
  if (fault) throw invalidCredential(`The delegation is not valid: ${fault}.`)
  return child
}
