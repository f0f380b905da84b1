import type { Async } from '@trustlatch/core'
import type { FormatContext, PublicKey } from '@trustlatch/core/extend'
import {
  andThen,
  findSigner,
  fromBase64url,
  invalidCredential,
  type KeySource,
  openIssuerKeys,
  parseJsonObject,
  readJws,
  readValidity,
  sha256,
  TokenCache,
  toAlgorithm,
  typeOf,
} from '@trustlatch/core/internal'
import {
  type AccessToken,
  assertAccessToken,
  type Claims,
  type TokenSource,
  toAccessToken,
} from './access-token.js'
import type { Settings } from './options.js'

/** RFC 9068 asks for the last of these, but most providers write one of the others. */
const TYPES = [undefined, 'jwt', 'jose', 'at+jwt']

/**
 * The unverified claims of anything that looks like a JWT. It ignores the signature, which a caller can respell, so
 * that a respelled token is refused and not taken for another party's.
 */
export function peekClaims(token: string): Claims | undefined {
  const [, payload, signature] = token.split('.', 3)
  return signature === undefined ? undefined : parseJsonObject(fromBase64url(payload as string))
}

/** JWT access tokens. A signature is checked once, and that the issuer still publishes its key on every request. */
export class JwtTokens implements TokenSource {
  readonly #issuer: string
  readonly #keys: KeySource
  readonly #verified: TokenCache<{ accessToken: AccessToken; signer: PublicKey }>

  constructor({ issuer, keys, keysUrl }: Settings, context: FormatContext) {
    this.#issuer = issuer
    this.#verified = new TokenCache(context)
    this.#keys = openIssuerKeys(context, { issuer, keys, keysUrl })
  }

  /** Whether the token says that it is this issuer's. */
  claims(token: string): boolean {
    return this.#verified.get(token) !== undefined || peekClaims(token)?.iss === this.#issuer
  }

  verify(token: string): Async<AccessToken> {
    const known = this.#verified.get(token)
    if (!known) return this.#read(token)
    return andThen(this.#keys.get(), (keys) => {
      if (keys.includes(known.signer)) return known.accessToken
      this.#verified.delete(token)
      return this.#read(token)
    })
  }

  async #read(token: string): Promise<AccessToken> {
    const jws = readJws(token)
    const claims = jws.payload
    if (!TYPES.includes(typeOf(jws)) || claims.iss !== this.#issuer) {
      throw invalidCredential('The token is of a kind that this API does not accept. Send an access token.')
    }
    if (!toAlgorithm(jws.header.alg)) {
      throw invalidCredential('The token\'s "alg" must be an RS, PS or ES algorithm, or Ed25519.')
    }
    assertAccessToken(claims)
    const validity = readValidity(claims)
    const hash = await sha256(token)
    const known = this.#verified.signerOf(hash)
    const signer =
      known && (await this.#keys.get()).includes(known) ? known : await findSigner(this.#keys, jws)
    const accessToken = toAccessToken(claims, { id: await sha256(jws.signingInput), hash }, validity)
    this.#verified.add(token, hash, { accessToken, signer })
    return accessToken
  }
}
