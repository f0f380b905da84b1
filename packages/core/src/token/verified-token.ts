// What is read from a token or a chain once, and then kept in the cache.
import type { Link, Presentation } from '../extension.js'
import { TOKEN_HEADER } from '../http/credential-header.js'
import type { PublicKey } from '../keys/public-key.js'
import { andThen } from '../lib/async.js'
import { sha256 } from '../lib/hash.js'
import { deepFreeze } from '../lib/values.js'
import { NO_LIMITS } from '../limits/parse.js'
import { invalidCredential } from '../refusal.js'
import { lowerLevel } from '../trust.js'
import type { Async } from '../types.js'
import { readDelegation } from './delegation.js'
import { DELEGATION_TYPE, type Grant, isSubject, ROOT_TYPE, readGrant } from './grant.js'
import type { Issuer } from './issuer.js'
import { type Jws, readJws, typeOf, verifyJws } from './jws.js'
import { respellClaims } from './provider-claims.js'

/** A token or chain whose signatures were good. Whatever can change since is judged on every request. */
export interface Verified {
  issuer: Issuer
  signer: PublicKey
  /** The result of `mapClaims` that the rest was built from, as JSON. */
  mapping: string | undefined
  /** Root first. */
  grants: [Grant, ...Grant[]]
  presentation: Presentation
}

/** The hash of a token's signed content. Unlike its signature, that cannot be respelled. */
export function tokenIdOf(token: string): Async<string> {
  return sha256(token.slice(0, token.lastIndexOf('.')))
}

/** Reads a token that `signer` is known to have signed. */
export async function readRoot(issuer: Issuer, signer: PublicKey, jws: Jws): Promise<Verified> {
  const claims = jws.payload
  const overrides = issuer.options.mapClaims && (await issuer.mapClaims(deepFreeze(claims)))
  const mapped = { ...(typeOf(jws) === ROOT_TYPE ? claims : respellClaims(claims)), ...overrides }
  if (mapped.trust_level === undefined) {
    issuer.explainOnce(
      'refused a token with no "trust_level". If the issuer sets none, give a level in "mapClaims"',
    )
  }
  const grant = readGrant(mapped)
  if (grant.status) issuer.checkStatusUri(grant.status.uri)
  const link = await toLink(grant.subject, grant, jws)
  return {
    issuer,
    signer,
    mapping: overrides && JSON.stringify(overrides),
    // A delegation names its parent by the token's own `sub`, since the agent cannot know what `mapClaims` calls it.
    grants: [isSubject(claims.sub) ? { ...grant, subject: claims.sub } : grant],
    presentation: present(issuer, grant, [link], claims, grant.score),
  }
}

/**
 * Adds a delegation to the chain, or refuses. `isSigned` says that this very chain has verified before, so that its
 * signatures need no second check.
 */
export async function extend(
  parent: Verified,
  parentId: string,
  token: string,
  isSigned: boolean,
): Promise<Verified> {
  const { links, claims, score } = parent.presentation.credential
  const parentGrant = parent.grants.at(-1) as Grant
  const parentLink = links.at(-1) as Link
  const jws = readJws(token)
  if (typeOf(jws) !== DELEGATION_TYPE || jws.payload.parent !== parentId) {
    throw invalidCredential(
      `Each token after the first must be an ${DELEGATION_TYPE} whose "parent" is the one before.`,
    )
  }
  // The signature comes first, so that a stranger cannot have claims read and compared. `readDelegation` refuses a
  // parent that has no key.
  if (!isSigned && parentGrant.key && !(await verifyJws(jws, parentGrant.key))) {
    throw invalidCredential("The delegation is not signed by its parent's key.")
  }
  const grant = readDelegation(jws.payload, parentGrant)
  const link = await toLink(`${parentLink.id}>${grant.subject}`, grant, jws)
  return {
    ...parent,
    grants: [...parent.grants, grant],
    presentation: present(parent.issuer, grant, [...links, link], claims, score),
  }
}

/** Only limits are counted by the token's id, so a token with none is spared the hash. */
function toLink(id: string, { limits, expiresAt }: Grant, { signingInput }: Jws): Async<Link> {
  if (limits === NO_LIMITS) return { id, expiresAt }
  return andThen(sha256(signingInput), (tokenId) => ({ id, limits: limits.source, tokenId, expiresAt }))
}

function present(
  { options }: Issuer,
  { trustLevel, scopes, wallets, expiresAt, key, onBehalfOf, owner }: Grant,
  links: [Link, ...Link[]],
  claims: Record<string, unknown>,
  score: number | undefined,
): Presentation {
  return {
    credential: {
      issuer: options.issuer,
      links,
      trustLevel: lowerLevel(trustLevel, options.maxTrust),
      scopes,
      wallets,
      score,
      onBehalfOf,
      owner,
      expiresAt,
      claims,
    },
    proof: key ? { kind: 'signature', key, headers: [TOKEN_HEADER] } : { kind: 'bearer' },
  }
}
