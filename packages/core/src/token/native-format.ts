import { judgeSigned, type Signed, withClaimed } from '../claimed.js'
import type { GuardedRequest } from '../exchange.js'
import type { FormatContext, FormatReader, Link, Presentation } from '../extension.js'
import { credentialHeader, TOKEN_HEADER } from '../http/credential-header.js'
import type { PublicKey } from '../keys/public-key.js'
import { andThen, isThenable } from '../lib/async.js'
import { detach } from '../lib/credential-cache.js'
import { sha256 } from '../lib/hash.js'
import { trimSlash } from '../lib/url.js'
import { deepFreeze } from '../lib/values.js'
import type { IssuerOptions } from '../options.js'
import { invalidCredential, refuse } from '../refusal.js'
import { lowerLevel } from '../trust.js'
import type { Async } from '../types.js'
import { readDelegation, splitChain } from './delegation.js'
import { DELEGATION_TYPE, type Grant, isSubject, ROOT_TYPE, readGrant, readValidity } from './grant.js'
import { type Issuer, openIssuers } from './issuer.js'
import { decodeJws, type Jws, readJws, typeOf, verifyJws } from './jws.js'
import { respellClaims } from './provider-claims.js'
import { TokenCache } from './token-cache.js'

/** These say nothing of a token's purpose, so only its audience shows that it was made for this API. */
const GENERIC_TYPES = [undefined, 'jwt', 'jose', 'at+jwt']

/** A token or chain whose signatures were good. Whatever can change since is judged on every request. */
interface Verified {
  issuer: Issuer
  signer: PublicKey
  /** The result of `mapClaims` that the rest was built from, as JSON. */
  mapping: string | undefined
  /** Root first. */
  grants: [Grant, ...Grant[]]
  presentation: Presentation
}

/**
 * Reads `X-Agent-Trust` tokens and chains.
 *
 * It checks type, issuer, time, audience, every signature, that each delegation narrows, that the issuer still
 * publishes the signing key, and the status list. Proof of the agent's key, freezes and limits are the pipeline's.
 */
export class NativeFormat implements FormatReader {
  readonly #issuers: Map<unknown, Issuer>
  readonly #readsAuthorization: boolean
  readonly #isObserved: boolean
  // Apart, so that an agent which mints children without end evicts no issued token.
  readonly #roots = new TokenCache<Verified>()
  readonly #chains = new TokenCache<Verified>()

  /** With `isObserved`, a token that is out of time or for another API is still verified, for `decision.claimed`. */
  constructor(issuers: readonly IssuerOptions[], context: FormatContext, isObserved: boolean) {
    this.#isObserved = isObserved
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
    const [first = '', ...delegations] = splitChain(token)
    const root = await this.#verifyRoot(first, request)
    let verified = root
    if (delegations.length > 0) {
      if (cached?.grants[0] === root.grants[0]) verified = cached
      else {
        for (const delegation of delegations) {
          const parent = verified
          verified = await judgeSigned(parent.presentation.credential, () => extend(parent, delegation))
        }
        this.#chains.set(detach(token), verified)
      }
      checkValidity(verified, request)
    }
    return checkStatus(verified)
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
      const isGenuine = this.#isObserved && (await issuer.findSigner(jws).catch(() => undefined))
      throw isGenuine ? withClaimed(error, namesIn(issuer, jws)) : error
    }
    if (!validity.audience && !issuer.options.allowUnbound) {
      if (type !== ROOT_TYPE)
        throw refuse('wrong_audience', `The token's "aud" must hold ${request.origin.href}.`)
      if (claims.cnf === undefined) throw invalidCredential('The token must be bound by "cnf" or by "aud".')
    }

    const signer = await issuer.findSigner(jws)
    const verified = await judgeSigned(namesIn(issuer, jws), () => readRoot(issuer, signer, jws))
    this.#roots.set(detach(token), verified)
    return verified
  }
}

/** The token's own names, for a refusal that comes before `mapClaims` has given any others. */
function namesIn({ options }: Issuer, { payload }: Jws): Signed {
  return { issuer: options.issuer, links: isSubject(payload.sub) ? [{ id: payload.sub }] : [] }
}

async function readRoot(issuer: Issuer, signer: PublicKey, jws: Jws): Promise<Verified> {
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
  const link = toLink(grant.subject, grant, await sha256(jws.signingInput))
  return {
    issuer,
    signer,
    mapping: overrides && JSON.stringify(overrides),
    // A delegation names its parent by the token's own `sub`, since the agent cannot know what `mapClaims` calls it.
    grants: [isSubject(claims.sub) ? { ...grant, subject: claims.sub } : grant],
    presentation: present(issuer, grant, [link], claims, grant.score),
  }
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

async function extend(parent: Verified, token: string): Promise<Verified> {
  const { links, claims, score } = parent.presentation.credential
  const parentGrant = parent.grants.at(-1) as Grant
  const parentLink = links.at(-1) as Link
  const jws = readJws(token)
  if (typeOf(jws) !== DELEGATION_TYPE || jws.payload.parent !== parentLink.tokenId) {
    throw invalidCredential(
      `Each token after the first must be an ${DELEGATION_TYPE} whose "parent" is the one before.`,
    )
  }
  // The signature comes first, so that a stranger cannot have claims read and compared. `readDelegation` refuses a
  // parent that has no key.
  if (parentGrant.key && !(await verifyJws(jws, parentGrant.key))) {
    throw invalidCredential("The delegation is not signed by its parent's key.")
  }
  const grant = readDelegation(jws.payload, parentGrant)
  const link = toLink(`${parentLink.id}>${grant.subject}`, grant, await sha256(jws.signingInput))
  return {
    ...parent,
    grants: [...parent.grants, grant],
    presentation: present(parent.issuer, grant, [...links, link], claims, score),
  }
}

function toLink(id: string, { limits, expiresAt }: Grant, tokenId: string): Link {
  return { id, limits: limits.source, tokenId, expiresAt }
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
