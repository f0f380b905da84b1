import { sha256 } from '../lib/hash.js'
import { isObject } from '../lib/values.js'
import type { Async, Jwk } from '../types.js'
import { type Algorithm, toAlgorithm } from './algorithms.js'
import { importVerifier, type Verify } from './import-verifier.js'
import { respellKey } from './published-keys.js'

/** By curve, or `RSA`. A request's signature that names no algorithm is checked with the first. */
type AlgorithmsByKey = Readonly<Record<string, readonly Algorithm[]>>

const COMMON_ALGORITHMS: AlgorithmsByKey = {
  'P-256': ['ES256'],
  Ed25519: ['EdDSA'],
  RSA: ['PS512', 'RS256', 'PS256'],
}

const ISSUER_ALGORITHMS: AlgorithmsByKey = {
  ...COMMON_ALGORITHMS,
  'P-384': ['ES384'],
  'P-521': ['ES512'],
  RSA: ['PS512', 'RS256', 'PS256', 'RS384', 'RS512', 'PS384'],
}

const LARGE_COORDINATES = new Map<unknown, RegExp>([
  ['P-384', /^[\w-]{64}$/],
  ['P-521', /^[\w-]{88}$/],
])

// Only the canonical spelling of 32 bytes, so that one key has one thumbprint.
const isCoordinate = (value: unknown): value is string =>
  typeof value === 'string' && /^[\w-]{42}[AEIMQUYcgkosw048]$/.test(value)

/** The members that make up the public key, in the order of RFC 7638. `undefined` for an unsupported key. */
export function publicMembers({ kty, crv, x, y, n, e }: Record<string, unknown>): Jwk | undefined {
  if (kty === 'EC' && crv === 'P-256' && isCoordinate(x) && isCoordinate(y)) return { crv, kty, x, y }
  if (kty === 'OKP' && crv === 'Ed25519' && isCoordinate(x)) return { crv, kty, x }
  if (kty !== 'RSA' || typeof n !== 'string' || typeof e !== 'string') return undefined
  // 2048 to 8192 bits, and an exponent of at most 32.
  return /^[\w-]{342,1368}$/.test(n) && /^[\w-]{2,6}$/.test(e) && e !== 'AQ' ? { e, kty, n } : undefined
}

function largeCurveMembers({ kty, crv, x, y }: Record<string, unknown>): Jwk | undefined {
  const fits = (value: unknown): value is string =>
    typeof value === 'string' && LARGE_COORDINATES.get(crv)?.test(value) === true
  return kty === 'EC' && fits(x) && fits(y) ? { crv: crv as string, kty, x, y } : undefined
}

/** A key for checking signatures, imported when it is first used. */
export class PublicKey {
  readonly #imported: Partial<Record<Algorithm, Verify>> = {}
  #thumbprint: Async<string> | undefined

  private constructor(
    /** The public members alone. */
    readonly jwk: Jwk,
    /** What the key may be used with: one algorithm, except for an RSA key that names none. */
    readonly algorithms: readonly Algorithm[],
    readonly kid: string | undefined,
  ) {}

  /** Gives `undefined` for anything but a public P-256, Ed25519 or RSA key that is meant for signatures. */
  static from(input: unknown): PublicKey | undefined {
    return PublicKey.#read(input, COMMON_ALGORITHMS)
  }

  /**
   * Reads a key as an issuer publishes it: in any of the usual spellings, and for any RS, PS or ES algorithm or
   * Ed25519. Whoever verifies a token with it must therefore check the token's `alg` against a list of their own.
   */
  static fromIssuer(input: unknown): PublicKey | undefined {
    return PublicKey.#read(respellKey(input), ISSUER_ALGORITHMS)
  }

  static #read(input: unknown, allowed: AlgorithmsByKey): PublicKey | undefined {
    if (!isObject(input) || input.d !== undefined) return undefined
    const { alg, kid, use, key_ops: operations } = input
    const jwk = publicMembers(input) ?? largeCurveMembers(input)
    if (!jwk || (use !== undefined && use !== 'sig') || (kid !== undefined && typeof kid !== 'string')) {
      return undefined
    }
    if (operations !== undefined && !(Array.isArray(operations) && operations.includes('verify')))
      return undefined
    const algorithms = allowed[jwk.crv ?? 'RSA']?.filter(
      (name) => alg === undefined || name === toAlgorithm(alg),
    )
    return algorithms?.length ? new PublicKey(jwk, algorithms, kid) : undefined
  }

  /** RFC 7638, with SHA-256. */
  thumbprint(): Async<string> {
    this.#thumbprint ??= sha256(JSON.stringify(this.jwk))
    return this.#thumbprint
  }

  /** Never rejects: a key that cannot be imported, such as a point off its curve, verifies nothing. */
  async verify(algorithm: Algorithm, data: Uint8Array, signature: Uint8Array): Promise<boolean> {
    if (!this.algorithms.includes(algorithm)) return false
    try {
      this.#imported[algorithm] ??= await importVerifier(this.jwk, algorithm)
      return await this.#imported[algorithm](data, signature)
    } catch {
      return false
    }
  }
}
