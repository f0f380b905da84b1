import { toBase64url, utf8 } from '../lib/encoding.js'
import { assertOption, SetupError } from '../lib/setup.js'
import { isObject } from '../lib/values.js'
import type { Jwk } from '../types.js'
import { importSigner, type Sign } from './import-signer.js'
import { PublicKey, publicMembers } from './public-key.js'

export type SigningAlgorithm = 'ES256' | 'EdDSA'

/** A key for signing. Its secret half is a private field, so logging the object shows none of it. */
export class PrivateKey {
  readonly publicKey: PublicKey
  readonly algorithm: SigningAlgorithm
  readonly #jwk: Jwk
  readonly #what: string
  #imported: Promise<Sign> | undefined

  /** `what` names the option in an error. */
  constructor(jwk: unknown, what = 'privateJwk') {
    const advice = `${what} must be a private P-256 or Ed25519 JWK, such as generateKey() makes`
    assertOption(isObject(jwk) && typeof jwk.d === 'string' && jwk.kty !== 'RSA', advice)
    const publicKey = PublicKey.from({ ...publicMembers(jwk), kid: jwk.kid })
    assertOption(publicKey, advice)
    this.publicKey = publicKey
    this.algorithm = jwk.kty === 'EC' ? 'ES256' : 'EdDSA'
    this.#jwk = { ...publicKey.jwk, d: jwk.d }
    this.#what = what
  }

  async sign(data: Uint8Array): Promise<Uint8Array> {
    this.#imported ??= importSigner(this.#jwk, this.algorithm).catch(() => {
      throw new SetupError(
        `${this.#what} is damaged: its members do not make a key. Restore it or make a new one`,
      )
    })
    return (await this.#imported)(data)
  }

  /** A compact JWS. `alg` is added to the header. */
  async signJws(header: object, payload: object): Promise<string> {
    const parts = [{ alg: this.algorithm, ...header }, payload]
    const input = parts.map((part) => toBase64url(JSON.stringify(part))).join('.')
    return `${input}.${toBase64url(await this.sign(utf8(input)))}`
  }
}

/** Makes a key pair for an agent or an issuer. */
export async function generateKey(
  algorithm: 'ES256' | 'EdDSA' | 'Ed25519' = 'ES256',
): Promise<{ privateJwk: Jwk; publicJwk: Jwk }> {
  assertOption(['ES256', 'EdDSA', 'Ed25519'].includes(algorithm), "generateKey takes 'ES256' or 'EdDSA'")
  // Loaded on first use, since a verifier makes no keys and should not pay for them when it starts.
  const { generateKeyPair } = await import('jose/key/generate/keypair')
  const { exportJWK } = await import('jose/key/export')
  const { privateKey } = await generateKeyPair(algorithm, { extractable: true })
  const exported = await exportJWK(privateKey)
  const publicJwk = publicMembers({ ...exported }) as Jwk
  return { privateJwk: { ...publicJwk, d: exported.d }, publicJwk }
}
