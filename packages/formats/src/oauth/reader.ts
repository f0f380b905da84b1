import type { Async } from '@trustlatch/core'
import {
  type Challenge,
  type Credential,
  type Denial,
  type FormatContext,
  type FormatReader,
  type GuardedRequest,
  type Presentation,
  type Proof,
  type Refusal,
  refuse,
} from '@trustlatch/core/extend'
import {
  andThen,
  checkTime,
  endpointPath,
  invalidCredential,
  parseUrl,
  trimSlash,
  withClaimed,
} from '@trustlatch/core/internal'
import type { AccessToken, TokenSource } from './access-token.js'
import { type Authorization, readAuthorization } from './authorization.js'
import { toChallenge } from './challenge.js'
import { checkClientCertificate } from './client-certificate.js'
import { createCredentialReader } from './credentials.js'
import { DPOP_ALGORITHMS, DpopProofs } from './dpop.js'
import { JwtTokens, peekClaims } from './jwt-tokens.js'
import { OpaqueTokens } from './opaque-tokens.js'
import type { Settings } from './options.js'

const BEARER: Proof = { kind: 'bearer' }

export class OAuthReader implements FormatReader {
  readonly resourceMetadata: Readonly<Record<string, unknown>>
  readonly #settings: Settings
  readonly #context: FormatContext
  readonly #jwts: JwtTokens
  readonly #opaque: OpaqueTokens | undefined
  readonly #proofs: DpopProofs
  readonly #credentialOf: (accessToken: AccessToken) => Async<Credential>

  constructor(settings: Settings, context: FormatContext) {
    const { issuer, introspection, scopes } = settings
    this.#settings = settings
    this.#context = context
    this.#jwts = new JwtTokens(settings, context)
    this.#opaque = introspection && new OpaqueTokens(issuer, introspection, context)
    this.#proofs = new DpopProofs(settings.dpopNonceSecret, context)
    this.#credentialOf = createCredentialReader(settings, context)
    this.resourceMetadata = {
      authorization_servers: parseUrl(issuer) && [issuer],
      scopes_supported: scopes.length > 0 ? scopes : undefined,
      bearer_methods_supported: ['header'],
      dpop_signing_alg_values_supported: DPOP_ALGORITHMS,
      dpop_bound_access_tokens_required: settings.requiresDpop || undefined,
    }
  }

  /** Another party's bearer token, such as the app's own session, is no agent credential. */
  detect(request: GuardedRequest): boolean {
    const token = readAuthorization(request)?.token
    if (token === undefined) return false
    const prefix = this.#settings.introspection?.prefix
    return (prefix !== undefined && token.startsWith(prefix)) || this.#jwts.claims(token)
  }

  /** An opaque token with no prefix could be anybody's, so it goes to the issuer only if no other format wants it. */
  detectLast(request: GuardedRequest): boolean {
    if (!this.#opaque || this.#settings.introspection?.prefix !== undefined) return false
    const token = readAuthorization(request)?.token
    return token !== undefined && peekClaims(token) === undefined
  }

  explainMissing(request: GuardedRequest): Refusal | undefined {
    const token = readAuthorization(request)?.token
    if (token === undefined) return undefined
    const claims = peekClaims(token)
    if (!claims) return invalidCredential('The bearer token is not of a kind that this API accepts.')
    const { issuer } = this.#settings
    if (typeof claims.iss === 'string' && trimSlash(claims.iss) === trimSlash(issuer)) {
      this.#context.warn(
        `refused a token whose "iss" differs by a final slash from ${issuer}. Give oauth() the issuer exactly as its tokens spell it`,
      )
    }
    return refuse('issuer_unknown', "This API does not accept tokens from the token's issuer.")
  }

  read(request: GuardedRequest): Async<Presentation> {
    const { scheme, token } = readAuthorization(request) as Authorization
    const source: TokenSource = this.#opaque && !this.#jwts.claims(token) ? this.#opaque : this.#jwts
    return andThen(source.verify(token), (accessToken) =>
      andThen(this.#credentialOf(accessToken), (credential): Async<Presentation> => {
        try {
          this.#checkTime(accessToken)
          this.#checkAudience(request, accessToken, credential)
          this.#checkScheme(scheme, accessToken)
          this.#checkClient(credential)
        } catch (error) {
          throw withClaimed(error, credential)
        }
        if (!accessToken.keyThumbprint && !accessToken.certificateThumbprint)
          return { credential, proof: BEARER }
        // A proof grows stale and a connection closes, so a later guard judges only the token again.
        const recheck = (): Async<unknown> =>
          andThen(source.verify(token), (current) => {
            this.#checkTime(current)
            return andThen(this.#credentialOf(current), (again) => this.#checkClient(again))
          })
        return this.#prove(request, accessToken).then(
          (proof) => ({ credential, proof, recheck }),
          (error) => Promise.reject(withClaimed(error, credential)),
        )
      }),
    )
  }

  challenge(denial: Denial): Challenge | undefined {
    return toChallenge(denial, this.#settings)
  }

  #checkTime(accessToken: AccessToken): void {
    checkTime(accessToken, this.#context.now(), this.#context.tolerance)
  }

  #checkAudience(request: GuardedRequest, { audience }: AccessToken, { links }: Credential): void {
    const { href } = request.origin
    const settings = this.#settings
    if (!audience && settings.allowMissingAudience && settings.levels.has(links[0].id)) return
    if (audience?.some((aud) => aud === href || settings.audience.includes(aud))) return
    // A token for an endpoint must not open any other route of the same host.
    const resource = href + endpointPath(request.endpoint)
    if (audience?.includes(resource)) return
    throw refuse('wrong_audience', `The token is not for this API. Its "aud" must hold ${resource}.`)
  }

  /** It comes after the checks of the token, so that a bad token gets a 401 and a challenge, whoever its client is. */
  #checkClient({ links }: Credential): void {
    const { levels, otherClients } = this.#settings
    if (otherClients || levels.has(links[0].id)) return
    throw refuse(
      'trust_too_low',
      'This API admits only the OAuth clients that it lists, and this is not one.',
    )
  }

  #checkScheme(scheme: Authorization['scheme'], { keyThumbprint }: AccessToken): void {
    if (keyThumbprint && scheme !== 'dpop') {
      throw invalidCredential(
        'The token is bound to a key. Send it as "Authorization: DPoP", with a DPoP proof.',
      )
    }
    if (!keyThumbprint && this.#settings.requiresDpop) {
      throw invalidCredential('This API accepts only tokens that are bound to a key by DPoP.')
    }
    if (!keyThumbprint && scheme === 'dpop') {
      throw invalidCredential('The token is not bound to a DPoP key. Send it as "Authorization: Bearer".')
    }
  }

  async #prove(request: GuardedRequest, accessToken: AccessToken): Promise<Proof> {
    const { keyThumbprint, certificateThumbprint } = accessToken
    if (certificateThumbprint) await checkClientCertificate(request, certificateThumbprint)
    if (keyThumbprint) return this.#proofs.verify(request, accessToken)
    return { kind: 'proved', strength: 'possession', keyId: certificateThumbprint as string }
  }
}
