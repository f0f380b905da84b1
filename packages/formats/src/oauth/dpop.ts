// DPoP proofs at a resource server: RFC 9449 sections 4.3 and 7.
import {
  type FormatContext,
  type GuardedRequest,
  type Proof,
  PublicKey,
  refuse,
} from '@trustlatch/core/extend'
import {
  ALGORITHMS,
  type Algorithm,
  type CredentialCache,
  createCredentialCache,
  credentialHeader,
  detach,
  fromBase64url,
  invalidSignature,
  isFiniteNumber,
  isObject,
  parseJsonObject,
  parseUrl,
  pathOf,
  sha256,
  toAlgorithm,
  typeOf,
  utf8,
} from '@trustlatch/core/internal'
import type { AccessToken, Claims } from './access-token.js'
import { DpopNonces } from './dpop-nonces.js'

/** Ed25519 has two names, and clients differ in which they look for. */
export const DPOP_ALGORITHMS: readonly string[] = [...Object.keys(ALGORITHMS), 'Ed25519']

export const NONCE_HEADER = 'dpop-nonce'

/** How far a proof's `iat` may lie from now, either way, besides the clock tolerance. */
const WINDOW_MS = 60_000
const PRIVATE_MEMBERS = ['d', 'p', 'q', 'dp', 'dq', 'qi', 'oth', 'k']

const MALFORMED = invalidSignature('The request must have exactly one DPoP header, which holds one JWT.')

/** What the header of a proof says. */
interface Prover {
  key: PublicKey
  algorithm: Algorithm
  thumbprint: string
}

async function readProver(encodedHeader: string): Promise<Prover> {
  const header = parseJsonObject(fromBase64url(encodedHeader))
  if (!header) throw MALFORMED
  if (typeOf({ header }) !== 'dpop+jwt' || 'crit' in header) {
    throw invalidSignature('The DPoP proof must have the type dpop+jwt, and no "crit" header.')
  }
  const { jwk } = header
  const isPublic = isObject(jwk) && PRIVATE_MEMBERS.every((member) => jwk[member] === undefined)
  const key = isPublic ? PublicKey.fromIssuer(jwk) : undefined
  const algorithm = toAlgorithm(header.alg)
  if (!key || !algorithm || !key.algorithms.includes(algorithm)) {
    throw invalidSignature('The DPoP proof must have a public key in "jwk", and an "alg" that fits it.')
  }
  return { key, algorithm, thumbprint: await key.thumbprint() }
}

/** RFC 3986 section 6.2.2: escapes are in upper case, and only where they are needed. */
function normaliseEscapes(url: string): string {
  return url.replace(/%[\da-f]{2}/gi, (escaped) => {
    const character = String.fromCharCode(Number.parseInt(escaped.slice(1), 16))
    return /[\w.~-]/.test(character) ? character : escaped.toUpperCase()
  })
}

/** The request's own path keeps its dot segments, since a router may take them literally. */
function isSameUrl(htu: unknown, expected: string): boolean {
  if (htu === expected) return true
  const url = parseUrl(htu)
  return url !== undefined && normaliseEscapes(url.origin + url.pathname) === normaliseEscapes(expected)
}

function checkTarget({ htm, htu, ath }: Claims, request: GuardedRequest, accessToken: AccessToken): void {
  if (htm !== request.method)
    throw invalidSignature('The DPoP proof\'s "htm" is not the method of the request.')
  const { href } = request.origin
  if (!isSameUrl(htu, href + pathOf(request.target))) {
    throw invalidSignature(`The DPoP proof's "htu" must be ${href}, followed by the path of the request.`)
  }
  if (ath !== accessToken.hash)
    throw invalidSignature('The DPoP proof\'s "ath" is not the hash of the token.')
}

/** Checks proofs. A proof covers the method and the URL, and neither the query nor the body. */
export class DpopProofs {
  readonly #context: FormatContext
  readonly #nonces: DpopNonces | undefined
  /** By the encoded header, which a client repeats in each proof. Importing a key costs more than using it. */
  readonly #provers: CredentialCache<Prover>

  constructor(nonceSecret: string | undefined, context: FormatContext) {
    this.#context = context
    this.#provers = createCredentialCache(context)
    this.#nonces = nonceSecret === undefined ? undefined : new DpopNonces(nonceSecret, context.now)
  }

  /** Refuses unless the request proves the token's key. The core then uses up the proof's `jti`. */
  async verify(request: GuardedRequest, accessToken: AccessToken): Promise<Proof> {
    const text = credentialHeader(request, 'dpop')
    if (!text)
      throw refuse('signature_missing', 'The token is bound to a key, so the request needs a DPoP proof.')
    // Repeated headers arrive joined by a comma, which is no base64url.
    const [encodedHeader = '', encodedClaims = '', encodedSignature = '', extra] = text.split('.', 4)
    const claims = parseJsonObject(fromBase64url(encodedClaims))
    const signature = fromBase64url(encodedSignature)
    if (!claims || !signature || extra !== undefined) throw MALFORMED

    const known = this.#provers.get(encodedHeader)
    const prover = known ?? (await readProver(encodedHeader))
    const { key, algorithm, thumbprint } = prover
    if (thumbprint !== accessToken.keyThumbprint) {
      throw invalidSignature(
        'The DPoP proof is made with another key than the one that the token is bound to.',
      )
    }
    checkTarget(claims, request, accessToken)
    const { jti, iat } = claims
    if (typeof jti !== 'string' || jti === '' || !isFiniteNumber(iat)) {
      throw invalidSignature('The DPoP proof must have a "jti" and an "iat".')
    }
    const freshUntil = this.#checkAge(iat * 1000)
    const signed = utf8(text.slice(0, encodedHeader.length + 1 + encodedClaims.length))
    if (!(await key.verify(algorithm, signed, signature))) {
      throw invalidSignature("The DPoP proof's signature does not verify.")
    }
    if (!known) this.#provers.set(detach(encodedHeader), prover)
    if (this.#nonces) checkNonce(claims, await this.#nonces.accepted())

    // The caller chooses the length of the `jti`, so only its hash is stored.
    const nonce = { key: await sha256(`dpop ${thumbprint} ${jti}`), freshUntil }
    return { kind: 'proved', strength: 'possession', keyId: thumbprint, nonce }
  }

  /** Gives the last millisecond at which the proof is fresh. */
  #checkAge(issuedAt: number): number {
    const window = WINDOW_MS + this.#context.tolerance
    if (Math.abs(this.#context.now() - issuedAt) <= window) return Math.floor(issuedAt + window)
    throw refuse(
      'signature_expired',
      'The DPoP proof\'s "iat" is more than a minute from now. Check the clocks.',
    )
  }
}

function checkNonce({ nonce }: Claims, accepted: readonly string[]): void {
  if (accepted.includes(nonce as string)) return
  throw refuse('signature_expired', 'Make a new DPoP proof, with the nonce in the header DPoP-Nonce.', {
    headers: { [NONCE_HEADER]: accepted[0] as string },
  })
}
