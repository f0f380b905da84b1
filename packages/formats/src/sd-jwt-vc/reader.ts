import type { IssuerOptions } from '@trustlatch/core'
import type {
  Credential,
  FormatContext,
  FormatReader,
  GuardedRequest,
  Presentation,
  Proof,
  PublicKey,
} from '@trustlatch/core/extend'
import {
  type CredentialCache,
  createCredentialCache,
  credentialHeader,
  decodeJws,
  deepFreeze,
  detach,
  digestKey,
  findAgentSignature,
  type Grant,
  invalidCredential,
  type Jws,
  judgeSigned,
  lowerLevel,
  type Nonce,
  readGrant,
  readValidity,
  sha256,
  TOKEN_HEADER,
} from '@trustlatch/core/internal'
import { openVcIssuers, type StatusPointers, type VcIssuer } from './issuers.js'
import { verifyKeyBinding } from './key-binding.js'
import { isSdJwtVc, readSdJwt, revealVcClaims, splitKeyBinding } from './sd-jwt.js'

/** As long as an `Agent-Signature` lasts. */
const KEY_BINDING_MAX_AGE_MS = 60_000

interface ReaderOptions {
  issuers: readonly IssuerOptions[]
  types: readonly unknown[]
  allowUnbound: boolean | undefined
}

/** A credential and a choice of disclosures whose signature was good. The rest is judged on every request. */
interface Verified {
  issuer: VcIssuer
  signer: PublicKey
  jws: Jws
  /** The result of `mapClaims` that the rest was built from, as JSON. */
  mapping: string | undefined
  grant: Grant
  status: StatusPointers | undefined
  credential: Credential
}

export class SdJwtVcReader implements FormatReader {
  readonly #options: ReaderOptions
  readonly #context: FormatContext
  readonly #findIssuer: (name: unknown) => VcIssuer
  readonly #inAuthorization: readonly unknown[]
  readonly #verified: CredentialCache<Verified>

  constructor(options: ReaderOptions, context: FormatContext) {
    this.#options = options
    this.#context = context
    this.#verified = createCredentialCache(context)
    this.#findIssuer = openVcIssuers(options.issuers, context)
    this.#inAuthorization = options.issuers.flatMap((entry) =>
      entry.authorizationHeader ? entry.issuer : [],
    )
  }

  /** Other formats are SD-JWT VCs too, so the type alone does not decide. */
  claims(token: string): boolean {
    return this.#peek(token) !== undefined
  }

  detect(request: GuardedRequest): boolean {
    if (this.#inAuthorization.length === 0 || request.headers.get(TOKEN_HEADER) !== null) return false
    return this.#inAuthorization.includes(this.#peek(bearerToken(request))?.payload.iss)
  }

  async read(request: GuardedRequest): Promise<Presentation> {
    const header = request.headers.get(TOKEN_HEADER) === null ? 'authorization' : TOKEN_HEADER
    const value = credentialHeader(request, header) as string
    const [text, keyBinding] = splitKeyBinding(header === TOKEN_HEADER ? value : bearerToken(request))
    const recheck = (): Promise<Verified> => this.#judge(text, request)
    const verified = await recheck()
    const { key } = verified.grant
    let proof: Proof = key ? { kind: 'signature', key, headers: [header] } : { kind: 'bearer' }
    if (keyBinding) {
      const { keyId, nonce } = await judgeSigned(verified.credential, () =>
        this.#checkKeyBinding(text, keyBinding, verified, request),
      )
      // Beside the stronger `Agent-Signature` the nonce is used up too. Otherwise whoever saw this request could drop
      // its signature and send the key binding JWT alone, to any route.
      proof = findAgentSignature(request)
        ? { kind: 'signature', key, headers: [header], nonce }
        : { kind: 'proved', strength: 'possession', keyId, nonce }
    }
    return { credential: verified.credential, proof, recheck }
  }

  async #judge(text: string, request: GuardedRequest): Promise<Verified> {
    const verified = (await this.#recall(text, request)) ?? (await this.#verify(detach(text), request))
    const { issuer, status } = verified
    if (status) await judgeSigned(verified.credential, () => issuer.checkStatus(status))
    return verified
  }

  #peek(token: string): Jws | undefined {
    const [text] = splitKeyBinding(token)
    if (!text) return undefined
    const jws = this.#verified.get(text)?.jws ?? decodeJws(text.slice(0, text.indexOf('~')))
    return jws && isSdJwtVc(jws) && this.#options.types.includes(jws.payload.vct) ? jws : undefined
  }

  async #recall(text: string, request: GuardedRequest): Promise<Verified | undefined> {
    const cached = this.#verified.get(text)
    if (!cached) return undefined
    const { issuer, signer, grant, mapping, credential } = cached
    await judgeSigned(credential, () => issuer.base.checkValidity(grant, request.origin))
    if (!(await issuer.base.keys.get()).includes(signer)) return undefined
    if (mapping === undefined) return cached
    return mapping === JSON.stringify(await issuer.base.mapClaims(credential.claims)) ? cached : undefined
  }

  async #verify(text: string, request: GuardedRequest): Promise<Verified> {
    const sdJwt = readSdJwt(text)
    const { jws } = sdJwt
    const issuer = this.#findIssuer(jws.payload.iss)
    const { maxTrust, mapClaims, allowUnbound } = issuer.base.options
    issuer.base.checkValidity(readValidity(jws.payload), request.origin)
    if (jws.payload.cnf === undefined && !allowUnbound && !this.#options.allowUnbound) {
      throw invalidCredential('The credential must be bound to a key, by a "cnf" in the clear.')
    }
    const signer = await issuer.findSigner(jws)

    const claims = deepFreeze(await revealVcClaims(sdJwt))
    const overrides = mapClaims && (await issuer.base.mapClaims(claims))
    const mapped = { ...claims, ...overrides }
    const withheld = ['sub', 'trust_level'].find((name) => mapped[name] === undefined)
    if (withheld) throw invalidCredential(`The credential must show its "${withheld}". Disclose it.`)
    const grant = readGrant(mapped)
    const { subject: id, limits, expiresAt, scopes, wallets, score, onBehalfOf, owner } = grant
    const verified: Verified = {
      issuer,
      signer,
      jws,
      mapping: overrides && JSON.stringify(overrides),
      grant,
      status: issuer.readStatus(claims),
      credential: {
        issuer: issuer.id,
        // The issuer's JWT alone names the token, so that another choice of disclosures resets no count.
        links: [{ id, limits: limits.source, tokenId: await sha256(jws.signingInput), expiresAt }],
        trustLevel: lowerLevel(grant.trustLevel, maxTrust),
        scopes,
        wallets,
        score,
        onBehalfOf,
        owner,
        expiresAt,
        claims,
      },
    }
    this.#verified.set(text, verified)
    return verified
  }

  async #checkKeyBinding(
    text: string,
    keyBinding: string,
    { jws, grant: { key } }: Verified,
    request: GuardedRequest,
  ): Promise<{ keyId: string; nonce: Nonce }> {
    const { now, tolerance } = this.#context
    const challenge = { audience: request.origin.href, maxAge: KEY_BINDING_MAX_AGE_MS, now: now(), tolerance }
    const { nonce, freshUntil } = await verifyKeyBinding(keyBinding, { text, jws, key }, challenge)
    const keyId = await (key as PublicKey).thumbprint()
    return { keyId, nonce: { key: await digestKey('kb+jwt', keyId, nonce), freshUntil } }
  }
}

function bearerToken(request: GuardedRequest): string {
  return /^Bearer +(\S+)$/i.exec(request.headers.get('authorization') ?? '')?.[1] ?? ''
}
