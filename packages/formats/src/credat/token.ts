// Credat's delegation: an SD-JWT VC with two flat disclosures, no key binding, and its parent inside it.
import {
  decodeJws,
  fromBase64url,
  invalidCredential,
  isStringList,
  type Jws,
  readJws,
  sha256,
  typeOf,
} from '@trustlatch/core/internal'
import { assertClaim, type Claims, checkSignedBy, readId } from '../common/delegation-claims.js'

export const NAME = 'credat'
export const ALGORITHMS = ['ES256', 'EdDSA'] as const
const MAX_CHAIN_LENGTH = 4
const TYPE = 'dc+sd-jwt'
const VCT = 'AgentDelegationCredential'
const DISCLOSED = ['scopes', 'constraints']

export interface Token {
  jws: Jws
  issuer: string
  subject: string
  /** With the disclosed ones, and without the digests and the parent. */
  claims: Claims
}

/** The signed part of a delegation, if `text` is one. */
export function decodeDelegation(text: string): Jws | undefined {
  const end = text.indexOf('~')
  const jws = end < 0 ? undefined : decodeJws(text.slice(0, end))
  return jws?.payload.vct === VCT ? jws : undefined
}

export function decodeDisclosure(text: string): { name: string; value: unknown } | undefined {
  try {
    const parts: unknown = JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(fromBase64url(text)))
    return Array.isArray(parts) && parts.length === 3 && typeof parts[1] === 'string'
      ? { name: parts[1], value: parts[2] }
      : undefined
  } catch {
    return undefined
  }
}

/**
 * Lays the disclosures over the signed claims. Unlike in SD-JWT at large, the holder may withhold none: Credat
 * writes no decoys, so a digest without its disclosure is a constraint that was dropped.
 */
async function disclose(payload: Claims, disclosures: readonly string[]): Promise<Claims> {
  const { _sd: digests = [], _sd_alg: algorithm = 'sha-256', _parentDelegation: _, ...claims } = payload
  assertClaim(algorithm === 'sha-256', '_sd_alg', 'sha-256')
  assertClaim(
    isStringList(digests) && digests.length <= DISCLOSED.length,
    '_sd',
    'a list of one or two digests',
  )
  if (disclosures.length !== digests.length) {
    throw invalidCredential(
      'Send the delegation as it was issued, with all of its disclosures and no others.',
    )
  }
  for (const text of disclosures) {
    const disclosure = digests.includes(await sha256(text)) ? decodeDisclosure(text) : undefined
    if (!disclosure || !DISCLOSED.includes(disclosure.name) || disclosure.name in claims) {
      throw invalidCredential('Each disclosure must be signed, and give "scopes" or "constraints" once.')
    }
    claims[disclosure.name] = disclosure.value
  }
  return claims
}

async function readToken(text: string): Promise<Token> {
  const [signed = '', ...disclosures] = text.split('~')
  if (disclosures.pop() !== '') throw invalidCredential('A Credat delegation ends with "~".')
  const jws = readJws(signed)
  const { iss, sub, owner, agent, vct } = jws.payload
  const issuer = readId(iss, 'iss')
  const subject = readId(sub, 'sub')
  assertClaim(typeOf(jws) === TYPE, 'typ', TYPE)
  assertClaim(vct === VCT, 'vct', VCT)
  assertClaim(owner === issuer, 'owner', 'its "iss"')
  assertClaim(agent === subject, 'agent', 'its "sub"')
  checkSignedBy(jws, issuer, ALGORITHMS)
  return { jws, issuer, subject, claims: await disclose(jws.payload, disclosures) }
}

/** The delegation and its ancestors, root first. */
export async function readTokens(text: string): Promise<[Token, ...Token[]]> {
  const tokens: Token[] = []
  for (let next: unknown = text; next !== undefined; next = tokens[0]?.jws.payload._parentDelegation) {
    if (tokens.length === MAX_CHAIN_LENGTH) {
      throw invalidCredential(`A chain of this format has at most ${MAX_CHAIN_LENGTH} links.`)
    }
    assertClaim(typeof next === 'string', '_parentDelegation', 'a delegation')
    tokens.unshift(await readToken(next))
  }
  return tokens as [Token]
}
