import {
  isFiniteNumber,
  isSecureUrl,
  isStringList,
  isSubset,
  type ParsedLimits,
  parseLimits,
  readStatus,
  readValidity,
  sha256,
} from '@trustlatch/core/internal'
import type { Chain, Delegation } from '../common/delegation-chain.js'
import {
  assertClaim,
  type Claims,
  checkAudience,
  checkDomains,
  parseDate,
  readConstraints,
  readDate,
  readMoney,
  unevaluable,
} from '../common/delegation-claims.js'
import { findDidSigner } from '../common/did.js'
import type { StatusLists } from './status-list.js'
import { readTokens, type Token } from './token.js'

const CONSTRAINTS = ['maxTransactionValue', 'rateLimit', 'allowedDomains', 'validUntil']
const NEVER = Number.POSITIVE_INFINITY

/** What Credat's constraints leave unsaid. */
export interface Units {
  currency: string
  rateWindow: number | undefined
}

function readLimits(
  { maxTransactionValue, rateLimit }: Claims,
  { currency, rateWindow }: Units,
): ParsedLimits {
  if (rateLimit !== undefined && rateWindow === undefined) unevaluable('a "rateLimit"')
  return parseLimits({
    ...(maxTransactionValue !== undefined && {
      maxAmount: readMoney(maxTransactionValue, 'maxTransactionValue'),
      currency,
    }),
    rate: rateLimit === undefined ? undefined : { max: rateLimit, perSeconds: rateWindow },
  })
}

/** The last millisecond, which Credat includes. A child may leave its end to its ancestors. */
function readEnd({ exp, validUntil }: Claims, isRoot: boolean): number {
  if (!isRoot && exp === undefined && validUntil === undefined) return NEVER
  // Credat's issuer derives `exp` from this text, in its own time zone, and writes `null` if it cannot.
  assertClaim(isFiniteNumber(exp), 'validUntil', 'set, to a date that can be read')
  return Math.min(Math.floor(exp * 1000), parseDate(validUntil) ?? NEVER)
}

function readScopes({ claims: { scopes } }: Token): string[] {
  assertClaim(isStringList(scopes) && scopes.length > 0, 'scopes', 'a list of one or more strings')
  return scopes
}

async function toLink(token: Token, root: Token, units: Units, lists: StatusLists): Promise<Delegation> {
  const { jws, issuer, subject, claims } = token
  const constraints = readConstraints(claims.constraints, 'constraints', CONSTRAINTS)
  const { allowedDomains: domains, validUntil } = constraints
  assertClaim(domains === undefined || isStringList(domains), 'allowedDomains', 'a list of hosts')
  if (claims.cnf !== undefined) unevaluable('a "cnf"')
  const status = readStatus(claims.status)
  assertClaim(!status || isSecureUrl(status.uri), 'status', 'a list at an https URL')
  // Any agent may delegate, and so could otherwise have this API fetch whatever it liked.
  if (status && status.uri !== readStatus(root.claims.status)?.uri)
    unevaluable('a status list that its root does not name')
  // Credat writes no `nbf` or `aud`, but whoever adds one means it.
  const { notBefore, audience } = readValidity({ exp: 0, nbf: claims.nbf, aud: claims.aud })
  return {
    issuer,
    subject,
    notBefore: Math.max(
      Math.floor(notBefore * 1000),
      claims.validFrom === undefined ? 0 : readDate(claims.validFrom, 'validFrom'),
    ),
    notAfter: Math.min(
      readEnd(claims, token === root),
      validUntil === undefined ? NEVER : readDate(validUntil, 'constraints.validUntil'),
    ),
    limits: () => readLimits(constraints, units),
    tokenId: await sha256(jws.signingInput),
    decoded: token,
    findSigner: (keys) => findDidSigner(issuer, keys, jws),
    check({ request, rootKeys }) {
      checkAudience(audience, request)
      checkDomains(domains, request)
      return status && lists.check(status, root.issuer, rootKeys)
    },
  }
}

/** Reads a delegation with its ancestors. Credat has no wildcards: a scope covers only itself. */
export async function readChain(text: string, units: Units, lists: StatusLists): Promise<Chain> {
  const tokens = await readTokens(text)
  const [root] = tokens
  const scopes = tokens.map(readScopes).reduce((parent, child) => {
    assertClaim(isSubset(child, parent), 'scopes', "among its parent's")
    return child
  })
  return {
    links: await Promise.all(tokens.map((token) => toLink(token, root, units, lists))),
    scopes: () => scopes,
    allows: (scope) => scopes.includes(scope),
    claims: root.claims,
  }
}
