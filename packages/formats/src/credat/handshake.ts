// Credat's HTTP handshake. Its proof signs the nonce alone, so it shows possession of the key and no more.

import {
  type FormatContext,
  type FormatReader,
  type GuardedRequest,
  type Presentation,
  type PublicKey,
  Refusal,
  type Reply,
  refuse,
} from '@trustlatch/core/extend'
import {
  agentFrozen,
  fromBase64url,
  groupOf,
  invalidCredential,
  isFrozen,
  isObject,
  locateFreezes,
  MAX_HEADER_LENGTH,
  parseJsonObject,
  randomId,
  utf8,
} from '@trustlatch/core/internal'
import type { ChainVerifier } from '../common/delegation-chain.js'
import { Challenges } from './challenges.js'
import { chargeSession, findSession, openSession } from './sessions.js'

/** Claims outlive their challenge by this, for a slow store and for replicas whose clocks differ. */
const CLAIM_MARGIN_MS = 10_000

/** The codes that a Credat client knows, by ours. Any other 401 is `DELEGATION_INVALID`. */
const CODES: Record<string, string> = {
  malformed_request: 'INVALID_REQUEST',
  signature_expired: 'CHALLENGE_NOT_FOUND',
  replayed: 'CHALLENGE_NOT_FOUND',
  signature_invalid: 'HANDSHAKE_VERIFICATION_FAILED',
  credential_expired: 'DELEGATION_EXPIRED',
  revoked: 'DELEGATION_REVOKED',
}

type Answer = Record<'delegation' | 'nonce' | 'proof' | 'from', string>

function reply(status: number, body: object, headers?: Record<string, string>): Reply {
  return {
    status,
    headers: { 'content-type': 'application/json', 'cache-control': 'no-store', ...headers },
    body: JSON.stringify(body),
  }
}

function readAnswer(body: Uint8Array): Answer {
  const presentation = parseJsonObject(body)?.presentation
  const { type, delegation, nonce, proof, from } = isObject(presentation)
    ? presentation
    : ({} as Record<string, unknown>)
  if (
    type !== 'credat:presentation' ||
    [delegation, nonce, proof, from].some((part) => typeof part !== 'string')
  ) {
    throw refuse(
      'malformed_request',
      'The body must be JSON with a "presentation" of type credat:presentation.',
    )
  }
  const answer = { delegation, nonce, proof, from } as Answer
  if (answer.delegation.length > MAX_HEADER_LENGTH) {
    throw refuse('too_large', `The delegation is longer than ${MAX_HEADER_LENGTH} bytes.`)
  }
  return answer
}

/** The proof signs the nonce's text, not the bytes that it stands for. */
export async function isProvedBy(
  { nonce, proof }: Pick<Answer, 'nonce' | 'proof'>,
  key: PublicKey,
): Promise<boolean> {
  const signature = fromBase64url(proof)
  return (
    signature !== undefined && key.verify(key.jwk.kty === 'EC' ? 'ES256' : 'EdDSA', utf8(nonce), signature)
  )
}

const staleChallenge = (): Refusal =>
  refuse('signature_expired', 'The challenge is not known, or is too old. Ask for a new one.')

export class Handshake {
  readonly #chains: ChainVerifier
  readonly #context: FormatContext
  readonly #challenges: Challenges

  readonly endpoints: FormatReader['endpoints'] = {
    'POST /credat/challenge': (request) => this.#challenge(request),
    'POST /credat/authenticate': (request) => this.#authenticate(request).catch((error) => this.#fail(error)),
  }

  constructor(chains: ChainVerifier, context: FormatContext) {
    this.#chains = chains
    this.#context = context
    this.#challenges = new Challenges(context)
  }

  /** Reads a request that brings a session's token. */
  async resume(request: GuardedRequest): Promise<Presentation> {
    const { delegation, keyId } = await findSession(request, this.#context)
    const chain = await this.#chains.verify(delegation, request)
    const { key } = await this.#chains.findHolder(chain, async (key) => (await key.thumbprint()) === keyId)
    if (!key) throw invalidCredential("The key that opened the session is no longer the agent's.")
    return { credential: chain.credential, proof: { kind: 'proved', strength: 'possession', keyId } }
  }

  async #challenge({ origin }: GuardedRequest): Promise<Reply> {
    const { nonce, issuedAt } = await this.#challenges.issue(origin.href)
    const from = `did:web:${encodeURIComponent(origin.authority)}`
    return reply(200, { type: 'credat:challenge', nonce, from, timestamp: new Date(issuedAt).toISOString() })
  }

  async #authenticate(request: GuardedRequest): Promise<Reply> {
    const answer = readAnswer(await request.body())
    const { delegation, nonce, from } = answer
    const freshUntil = await this.#challenges.freshUntil(nonce, request.origin.href)
    if (freshUntil === undefined) throw staleChallenge()

    const chain = await this.#chains.verify(delegation, request)
    const { credential } = chain
    const { key, known } = await this.#chains.findHolder(chain, (key) => isProvedBy(answer, key))
    if (known.length === 0)
      throw invalidCredential("This API does not know the agent's key, so it cannot check the agent's proof.")
    if (!key || from !== credential.links.at(-1)?.id) {
      throw refuse(
        'signature_invalid',
        "The presentation must name the delegation's agent as its sender, and be signed by that agent.",
      )
    }
    // A frozen delegate could not use a session, but could spend the budget that it shares with its root agent.
    if (await isFrozen(this.#context.store, await locateFreezes(credential.issuer, credential.links)))
      throw agentFrozen()

    // The claim that keeps every other agent from the nonce is in nobody's quota, so the root agent's come first.
    const session = { delegation, keyId: await key.thumbprint() }
    const { issuer, links } = credential
    await this.#spend(await groupOf({ issuer, id: links[0].id }), nonce, freshUntil)
    await chargeSession(session, credential, this.#context)
    await this.#spend(`credat-${nonce}`, nonce, freshUntil)

    const opened = await openSession(session, credential, request, this.#context)
    return reply(200, { authenticated: true, ...opened, agent: from, scopes: credential.scopes })
  }

  async #spend(group: string, nonce: string, freshUntil: number): Promise<void> {
    const { store, now, tolerance } = this.#context
    const left = freshUntil - now()
    if (left < 0) throw staleChallenge()
    if (
      !(await store.claim(group, `credat:1:nonce:${nonce}`, randomId(), left + tolerance + CLAIM_MARGIN_MS))
    ) {
      throw refuse('replayed', 'The challenge has been answered before. Ask for a new one.')
    }
  }

  /** Answers in Credat's shape where Credat has a code. An outage, a freeze or a limit stays the usual refusal. */
  #fail(error: unknown): Reply {
    if (!(error instanceof Refusal) || error.status > 401) throw error
    const { status, code, detail } = error
    this.#context.log('warn', 'refused a Credat handshake', { code, detail })
    const challenge = status === 401 ? { 'www-authenticate': `AgentTrust error="${code}"` } : undefined
    return reply(status, { error: detail, code: CODES[code] ?? 'DELEGATION_INVALID' }, challenge)
  }
}
