import { judgeSigned, type Signed, withClaimed } from '../claimed.js'
import type { GuardedRequest } from '../exchange.js'
import type { FormatContext, FormatReader, Presentation } from '../extension.js'
import { credentialHeader } from '../http/credential-header.js'
import { andThen, isThenable } from '../lib/async.js'
import { sha256 } from '../lib/hash.js'
import { trimSlash } from '../lib/url.js'
import type { IssuerOptions } from '../options.js'
import { invalidCredential, refuse } from '../refusal.js'
import type { Async } from '../types.js'
import { splitChain } from './delegation.js'
import { isSubject, ROOT_TYPE, readValidity } from './grant.js'
import { type Issuer, openIssuers } from './issuer.js'
import { decodeJws, type Jws, readJws, typeOf } from './jws.js'
import { TokenCache } from './token-cache.js'
import { extend, readRoot, tokenIdOf, type Verified } from './verified-token.js'

/** These say nothing of a token's purpose, so only its audience shows that it was made for this API. */
const GENERIC_TYPES = [undefined, 'jwt', 'jose', 'at+jwt']

/**
 * Reads `X-Agent-Trust` tokens and chains.
 *
 * It checks type, issuer, time, audience, every signature, that each delegation narrows, that the issuer still
 * publishes the signing key, and the status list. Proof of the agent's key, freezes and limits are the pipeline's.
 */
export class NativeFormat implements FormatReader {
  readonly #issuers: Map<unknown, Issuer>
  readonly #readsAuthorization: boolean
  readonly #reportsDecisions: boolean
  // Apart, so that an agent which mints children without end evicts no issued token.
  readonly #roots: TokenCache<Verified>
  readonly #chains: TokenCache<Verified>

  /**
   * `reportsDecisions` says that `onDecision` is set. The signature of a token that is out of time or for another API
   * is then still checked, so that `decision.claimed` can name its agent.
   */
  constructor(issuers: readonly IssuerOptions[], context: FormatContext, reportsDecisions: boolean) {
    this.#reportsDecisions = reportsDecisions
    this.#roots = new TokenCache(context)
    this.#chains = new TokenCache(context)
    this.#issuers = openIssuers(issuers, context)
    this.#readsAuthorization = issuers.some((issuer) => issuer.authorizationHeader)
  }

  get hasIssuers(): boolean {
    return this.#issuers.size > 0
  }

  /** Whether this is a token that was verified before, and so need not be offered to other formats. */
  knows(token: string): boolean {
    return this.#cacheFor(token).get(token) !== undefined
  }

  /** Another party's bearer token, such as a person's session, is no agent credential. */
  detect(request: GuardedRequest): boolean {
    const token = this.#readsAuthorization && bearerToken(request)
    if (!token) return false
    const issuer =
      this.#cacheFor(token).get(token)?.issuer ??
      this.#issuers.get(decodeJws(token.split(',', 1)[0] as string)?.payload.iss)
    return issuer?.options.authorizationHeader === true
  }

  /** Reads the token in `X-Agent-Trust`. */
  readToken(token: string, request: GuardedRequest): Async<Presentation> {
    const cached = this.#cacheFor(token).get(token)
    if (!cached || cached.mapping !== undefined) return this.#verifyAndJudge(token, request, cached)
    checkValidity(cached, request)
    return andThen(cached.issuer.keys.get(), (keys) =>
      keys.includes(cached.signer) ? checkStatus(cached) : this.#verifyAndJudge(token, request, cached),
    )
  }

  /** Reads the token in `Authorization`. */
  read(request: GuardedRequest): Async<Presentation> {
    credentialHeader(request, 'authorization')
    return andThen(this.readToken(bearerToken(request) as string, request), ({ credential, proof }) => ({
      credential,
      proof: proof.kind === 'signature' ? { ...proof, headers: ['authorization'] } : proof,
    }))
  }

  #cacheFor(token: string): TokenCache<Verified> {
    return token.includes(',') ? this.#chains : this.#roots
  }

  #findIssuer(name: unknown): Issuer {
    const issuer = this.#issuers.get(name)
    if (issuer) return issuer
    if (typeof name === 'string') {
      const near = this.#issuers.get(name.endsWith('/') ? trimSlash(name) : `${name}/`)
      near?.explainOnce(
        'refused a token whose "iss" differs from "issuer" by a final slash. They must be the same',
      )
    }
    throw refuse('issuer_unknown', "This API does not accept tokens from the token's issuer.")
  }

  async #verifyAndJudge(token: string, request: GuardedRequest, cached?: Verified): Promise<Presentation> {
    const tokens = splitChain(token)
    const root = await this.#verifyRoot(tokens[0] as string, request)
    if (tokens.length === 1) return checkStatus(root)
    const isCurrent = cached?.signer === root.signer && cached.mapping === root.mapping
    const verified = isCurrent ? cached : await this.#verifyChain(token, tokens, root)
    checkValidity(verified, request)
    return checkStatus(verified)
  }

  async #verifyChain(header: string, tokens: readonly string[], root: Verified): Promise<Verified> {
    const digest = await sha256(header)
    const isSigned = this.#chains.signerOf(digest) === root.signer
    let verified = root
    for (const [position, token] of tokens.slice(1).entries()) {
      const parent = verified
      const parentId = await tokenIdOf(tokens[position] as string)
      verified = await judgeSigned(parent.presentation.credential, () =>
        extend(parent, parentId, token, isSigned),
      )
    }
    this.#chains.add(header, digest, verified)
    return verified
  }

  async #verifyRoot(token: string, request: GuardedRequest): Promise<Verified> {
    const cached = this.#roots.get(token)
    if (cached) {
      const { issuer, signer, presentation } = cached
      checkValidity(cached, request)
      if ((await issuer.keys.get()).includes(signer)) {
        if (cached.mapping === undefined) return cached
        const { credential } = presentation
        const mapping = await judgeSigned(credential, () => issuer.mapClaims(credential.claims))
        if (cached.mapping === JSON.stringify(mapping)) return cached
      }
      this.#roots.delete(token)
    }

    const jws = readJws(token)
    const claims = jws.payload
    const type = typeOf(jws)
    if ((type !== ROOT_TYPE && !GENERIC_TYPES.includes(type)) || '_sd' in claims) {
      throw invalidCredential(
        `The token is of a kind that this API does not accept. Send one of type ${ROOT_TYPE}.`,
      )
    }
    const issuer = this.#findIssuer(claims.iss)
    const validity = readValidity(claims)
    try {
      issuer.checkValidity(validity, request.origin)
    } catch (error) {
      const isGenuine = this.#reportsDecisions && (await issuer.findSigner(jws).catch(() => undefined))
      throw isGenuine ? withClaimed(error, namesIn(issuer, jws)) : error
    }
    if (!validity.audience && !issuer.options.allowUnbound) {
      if (type !== ROOT_TYPE)
        throw refuse('wrong_audience', `The token's "aud" must hold ${request.origin.href}.`)
      if (claims.cnf === undefined) throw invalidCredential('The token must be bound by "cnf" or by "aud".')
    }

    const digest = await sha256(token)
    const known = this.#roots.signerOf(digest)
    const signer = known && (await issuer.keys.get()).includes(known) ? known : await issuer.findSigner(jws)
    try {
      const verified = await readRoot(issuer, signer, jws)
      this.#roots.add(token, digest, verified)
      return verified
    } catch (error) {
      throw withClaimed(error, namesIn(issuer, jws))
    }
  }
}

/** The token's own names, for a refusal that comes before `mapClaims` has given any others. */
function namesIn({ options }: Issuer, { payload }: Jws): Signed {
  return { issuer: options.issuer, links: isSubject(payload.sub) ? [{ id: payload.sub }] : [] }
}

function bearerToken(request: GuardedRequest): string | undefined {
  return /^Bearer +(\S.*)$/i.exec(request.headers.get('authorization') ?? '')?.[1]
}

function checkValidity({ issuer, grants, presentation }: Verified, request: GuardedRequest): void {
  try {
    for (const grant of grants) issuer.checkValidity(grant, request.origin)
  } catch (error) {
    throw withClaimed(error, presentation.credential)
  }
}

function checkStatus({ issuer, grants, presentation }: Verified): Async<Presentation> {
  const { status } = grants[0]
  if (!status) return presentation
  try {
    const checking = issuer.checkStatus(status)
    if (!isThenable(checking)) return presentation
    return judgeSigned(presentation.credential, () => checking).then(() => presentation)
  } catch (error) {
    throw withClaimed(error, presentation.credential)
  }
}
