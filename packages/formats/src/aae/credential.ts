// A MolTrust credential whose proof is a JWT. Only that JWT is signed, so everything is read from it.
import type { Async } from '@trustlatch/core'
import {
  decodeJws,
  fromBase64url,
  isFiniteNumber,
  isObject,
  type Jws,
  parseJsonObject,
  readJws,
  readValidity,
  sha256,
  toAlgorithm,
} from '@trustlatch/core/internal'
import type { Chain, Delegation } from '../common/delegation-chain.js'
import { assertClaim, type Claims, checkAudience, readId, readObject } from '../common/delegation-claims.js'
import { findDidSigner } from '../common/did.js'
import { readLibraryEnvelope } from './library-envelope.js'

export const hasEnvelope = (subject: unknown): boolean =>
  isObject(subject) && 'authorizationEnvelope' in subject

/** The JWT of a credential that has an envelope, inside the proof or outside it. */
export function proofOf(credential: Claims | undefined): string | undefined {
  const token = isObject(credential?.proof) ? credential.proof.jws : undefined
  if (typeof token !== 'string') return undefined
  return hasEnvelope(credential?.credentialSubject) || hasEnvelope(decodeJws(token)?.payload.vc)
    ? token
    : undefined
}

export const decodeCredential = (text: string): Claims | undefined => parseJsonObject(fromBase64url(text))

/** It stops at the first difference, and uses no recursion, since the caller chooses the depth. */
function isSameJson(first: unknown, second: unknown): boolean {
  const [lefts, rights] = [[first], [second]]
  while (lefts.length > 0) {
    const [left, right] = [lefts.pop(), rights.pop()]
    if (Array.isArray(left) && Array.isArray(right) && left.length === right.length) {
      for (const item of left) lefts.push(item)
      for (const item of right) rights.push(item)
    } else if (isObject(left) && isObject(right)) {
      const names = Object.keys(left)
      if (names.length !== Object.keys(right).length) return false
      for (const name of names) {
        if (!Object.hasOwn(right, name)) return false
        lefts.push(left[name])
        rights.push(right[name])
      }
    } else if (left !== right) return false
  }
  return true
}

/** A person or a log may read the unsigned copy, so it must not say anything else. */
function checkCopy({ issuer, credentialSubject }: Claims, { payload }: Jws): void {
  assertClaim(
    (isObject(issuer) ? issuer.id : issuer) === payload.iss,
    'issuer',
    'the one that its proof names',
  )
  assertClaim(isSameJson(credentialSubject, payload.vc), 'credentialSubject', 'the one that its proof signs')
}

/** Reads base64url of the credential's JSON, or its JWT alone. */
export async function readCredential(
  text: string,
  checkRevocation: ((id: string) => Async<void>) | undefined,
): Promise<Chain> {
  const credential = decodeCredential(text)
  const jws = readJws(proofOf(credential) ?? text)
  if (credential) checkCopy(credential, jws)
  const claims = jws.payload
  const issuer = readId(claims.iss, 'iss')
  const subject = readId(claims.sub, 'sub')
  const id = readId(claims.jti ?? subject, 'jti')
  const { id: about = subject, trustScore, authorizationEnvelope } = readObject(claims.vc, 'vc')
  const score = trustScore ?? undefined
  const { notBefore, expiresAt, audience } = readValidity(claims)
  const envelope = readLibraryEnvelope(authorizationEnvelope)
  assertClaim(toAlgorithm(jws.header.alg) === 'EdDSA', 'alg', 'EdDSA')
  assertClaim(envelope.issuer === issuer, 'validity.issuer', "the credential's issuer")
  assertClaim(envelope.holder === subject && about === subject, 'holderBinding', "the credential's subject")
  assertClaim(
    score === undefined || (isFiniteNumber(score) && score >= 0 && score <= 100),
    'trustScore',
    '0 to 100',
  )

  const link: Delegation = {
    issuer,
    subject,
    notBefore: Math.max(envelope.notBefore, Math.floor(notBefore * 1000)),
    notAfter: Math.min(envelope.notAfter, Math.ceil(expiresAt * 1000) - 1),
    limits: envelope.limits,
    tokenId: await sha256(jws.signingInput),
    decoded: jws,
    findSigner: (keys) => findDidSigner(issuer, keys, jws),
    check({ request }) {
      checkAudience(audience, request)
      return checkRevocation?.(id)
    },
  }
  return { links: [link], scopes: envelope.scopes, allows: envelope.allows, claims, score }
}
