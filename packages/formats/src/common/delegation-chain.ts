// The walk from an owner to the calling agent, which every format of delegations shares.
import type { Async, TrustLevel } from '@trustlatch/core'
import {
  type Credential,
  type FormatContext,
  type GuardedRequest,
  type Presentation,
  type PublicKey,
  type Refusal,
  refuse,
} from '@trustlatch/core/extend'
import {
  type CredentialCache,
  createCredentialCache,
  detach,
  findAgentSignature,
  invalidCredential,
  isThenable,
  judgeSigned,
  type KeySource,
  type Link,
  type ParsedLimits,
  withClaimed,
} from '@trustlatch/core/internal'
import { KeyDirectory, type RootSettings } from './roots.js'

/** One signed statement that `issuer` lets `subject` act. It is decoded, and not yet trusted. */
export interface Delegation {
  issuer: string
  subject: string
  /** The first and the last millisecond at which it holds. */
  notBefore: number
  notAfter: number
  /** Called only once the signature is good, since reading networks and time zones takes time. It may refuse. */
  limits(): ParsedLimits
  /** The key of its count of uses. It must not depend on a signature's bytes. */
  tokenId: string
  /** What the functions below keep alive, so that the cache can weigh it. */
  decoded: unknown
  /** The issuer's keys, where the credential brings them and the issuer's id proves them. */
  issuerKeys?: KeySource
  /** The key among `keys` that signed it. Refuses if there is none. */
  findSigner(keys: KeySource): Promise<PublicKey>
  /** Judges revocation and the constraints that are not limits: on every request, once the signature is good. */
  check?(occasion: Occasion): Async<void>
}

export interface Occasion {
  request: GuardedRequest
  /** The root's, as configured. */
  trustLevel: TrustLevel
  rootKeys: KeySource
}

/** What a format makes of a credential's text. It has checked that each link only narrows. */
export interface Chain extends Pick<Credential, 'claims' | 'score'> {
  /** Root first. */
  links: readonly Delegation[]
  allows(scope: string): boolean
  /** Called only once the chain has verified, since comparing many patterns takes time. */
  scopes(): readonly string[]
  /** Where the format has a rule of its own for the last subject's keys. */
  findHolder?(directory: KeyDirectory): Async<KeySource | undefined>
}

export interface VerifiedChain extends Chain {
  credential: Credential
  /** By position. A signature is checked again only once its key is no longer current. */
  signers: PublicKey[]
}

export interface ChainOptions {
  roots: RootSettings
  allowUnbound: boolean | undefined
  parse(text: string): Promise<Chain>
}

export const unknownRoot = (): Refusal =>
  refuse('issuer_unknown', 'The chain does not start at an owner whom this API trusts.')

/** Whole Unix seconds, or `undefined` for never. */
const toSeconds = (notAfter: number): number | undefined =>
  Number.isFinite(notAfter) ? Math.floor((notAfter + 1) / 1000) : undefined

function toCredential(
  { links, scopes, allows, claims, score }: Chain,
  limits: readonly ParsedLimits[],
  trustLevel: TrustLevel,
): Credential {
  const counted = links.map(
    ({ subject, tokenId, notAfter }, position): Link => ({
      id: subject,
      limits: limits[position]?.source,
      tokenId,
      expiresAt: toSeconds(notAfter),
    }),
  )
  return {
    issuer: (links[0] as Delegation).issuer,
    links: counted as [Link],
    trustLevel,
    expiresAt: toSeconds(Math.min(...links.map(({ notAfter }) => notAfter))),
    scopes: scopes(),
    allows,
    claims,
    score,
  }
}

/**
 * Verifies chains for one verifier: the root is configured, and each link is in time, signed by the subject before
 * it and passes its own `check`. No key is looked up for a subject until the link that names it has passed.
 */
export class ChainVerifier {
  readonly #options: ChainOptions
  readonly #context: FormatContext
  readonly #directory: KeyDirectory
  readonly #verified: CredentialCache<VerifiedChain>

  constructor(options: ChainOptions, context: FormatContext) {
    this.#options = options
    this.#context = context
    this.#verified = createCredentialCache(context)
    this.#directory = new KeyDirectory(options.roots, context)
  }

  /** Whether this text has verified before, which spares decoding it to learn its format. */
  knows(text: string): boolean {
    return this.#verified.has(text)
  }

  async verify(received: string, request: GuardedRequest): Promise<VerifiedChain> {
    const cached = this.#verified.get(received)
    const text = cached ? received : detach(received)
    const chain = cached ?? (await this.#options.parse(text))
    const trustLevel = cached?.credential.trustLevel ?? this.#checkLineage(chain)
    const signers = cached?.signers ?? []
    const limits: ParsedLimits[] = []
    /** The subjects of the links whose signatures are known to be good. */
    const signed = { issuer: chain.links[0]?.issuer ?? '', links: [...(cached?.credential.links ?? [])] }
    let rootKeys: KeySource | undefined
    await judgeSigned(signed, async () => {
      for (const link of chain.links) this.#checkTime(link)
      for (const [position, link] of chain.links.entries()) {
        const keys = link.issuerKeys ?? (await this.#directory.find(link.issuer, 'assertionMethod'))
        if (!keys) throw invalidCredential('The key of an issuer in the chain is not known to this API.')
        const signer = signers[position]
        if (!signer || !(await keys.get()).includes(signer)) signers[position] = await link.findSigner(keys)
        if (!cached) {
          signed.links.push({ id: link.subject })
          limits.push(link.limits())
        }
        rootKeys ??= keys
        await link.check?.({ request, trustLevel, rootKeys })
      }
    })
    if (cached) return cached
    const verified = { ...chain, credential: toCredential(chain, limits, trustLevel), signers }
    this.#verified.set(text, verified)
    return verified
  }

  /** Verifies the chain in `header`, and has the core demand an `Agent-Signature` by its last subject. */
  async read(text: string, request: GuardedRequest, header: string): Promise<Presentation> {
    const chain = await this.verify(text, request)
    const { credential } = chain
    const signature = findAgentSignature(request)
    if (!signature) {
      if (this.#options.allowUnbound) return { credential, proof: { kind: 'bearer' } }
      const detail = "The request needs an Agent-Signature by the agent's own key."
      throw withClaimed(refuse('signature_missing', detail), credential)
    }
    const { keyid } = signature.parameters
    const { key, known } = await judgeSigned(credential, () =>
      this.findHolder(chain, async (key) => (await key.thumbprint()) === keyid),
    )
    // Given a key that the signature does not name, the core says what is wrong with it.
    return { credential, proof: { kind: 'signature', key: key ?? known[0], headers: [header] } }
  }

  /** The current keys of the last subject, and the one that `fits`. After a miss they are asked for again. */
  async findHolder(
    chain: VerifiedChain,
    fits: (key: PublicKey) => Promise<boolean>,
  ): Promise<{ key?: PublicKey; known: readonly PublicKey[] }> {
    const { subject } = chain.links.at(-1) as Delegation
    const source = await (chain.findHolder
      ? chain.findHolder(this.#directory)
      : this.#directory.find(subject, 'authentication'))
    const search = async (keys: readonly PublicKey[]): ReturnType<ChainVerifier['findHolder']> => {
      const known = keys.filter(({ jwk }) => jwk.kty !== 'RSA')
      for (const key of known) if (await fits(key)) return { key, known }
      return { known }
    }
    const current = source?.get() ?? []
    const found = await search(await current)
    return found.key || !source?.reload ? found : search(await source.reload(isThenable(current)))
  }

  /** Refuses unless the links lead from a root, each from the one before. Gives that root's level. */
  #checkLineage({ links }: Chain): TrustLevel {
    const root = this.#options.roots.roots.get(links[0]?.issuer ?? '')
    if (!root) throw unknownRoot()
    if (links.slice(1).some((link, before) => link.issuer !== links[before]?.subject)) {
      throw invalidCredential('Each link of a chain must be issued by the subject of the one before it.')
    }
    return root.trustLevel
  }

  #checkTime({ notBefore, notAfter }: Delegation): void {
    const { tolerance } = this.#context
    const now = Math.floor(this.#context.now())
    if (!(now <= notAfter + tolerance)) {
      throw refuse('credential_expired', 'The delegation, or one before it, has expired. Get a new one.')
    }
    if (!(now >= notBefore - tolerance))
      throw invalidCredential('The delegation, or one before it, is not valid yet. Check the clocks.')
  }
}
