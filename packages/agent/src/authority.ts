import type { Jwk, TrustLevel } from '@trustlatch/core'
import {
  assertOption,
  assertSecureUrl,
  checkKeys,
  checkTypes,
  PrivateKey,
  parseJsonObject,
  readCapped,
  signRequest,
  trimSlash,
  utf8,
} from '@trustlatch/core/internal'

const MAX_REPLY_BYTES = 64 * 1024
/** Short, since calls wait for a renewal and the old token has only 30 seconds left. */
const TOKEN_TIMEOUT_MS = 5000
const ENROL_TIMEOUT_MS = 30_000

/** The authority refused, or answered with something that is not its reply. */
export class AuthorityError extends Error {
  override readonly name = 'AuthorityError'

  constructor(
    readonly status: number,
    /** The problem's code, such as `revoked`, or `bad_reply`. */
    readonly code: string,
    detail: string,
  ) {
    super(`trustlatch: the authority answered ${status} ${code}. ${detail}`)
  }
}

interface Connection {
  authority: string | undefined
  key: PrivateKey
  fetch: typeof fetch
  now(): number
}

const endpoint = (authority: unknown, path: string): URL =>
  new URL(trimSlash(assertSecureUrl(authority, 'authority')) + path)

/** Another server's text, made safe for a log or a terminal. */
const printable = (text: unknown, fallback: string): string =>
  typeof text === 'string' ? text.slice(0, 300).replace(/[^ -~]/g, '?') : fallback

/** A signed POST, whose reply must have the string `field`. No redirect is followed: a code is a secret. */
async function post(
  { key, fetch, now }: Connection,
  url: URL,
  { json, field, timeout }: { json?: object; field: string; timeout: number },
): Promise<Record<string, unknown>> {
  const body = json && utf8(JSON.stringify(json))
  const headers = new Headers(json && { 'content-type': 'application/json' })
  await signRequest({ method: 'POST', url, headers, body, now: now() }, key, [])
  const init = { method: 'POST', headers, body, redirect: 'manual', signal: AbortSignal.timeout(timeout) }
  const response = await fetch(url.href, init as RequestInit).catch((cause: unknown) => {
    // Otherwise it would look as if the API that was being called had failed.
    throw new TypeError(`trustlatch: could not reach the authority at ${url.origin}`, { cause })
  })
  const reply = parseJsonObject(response.body ? await readCapped(response.body, MAX_REPLY_BYTES) : undefined)
  if (response.ok && typeof reply?.[field] === 'string') return reply
  throw new AuthorityError(
    response.status,
    printable(reply?.code, 'bad_reply'),
    printable(reply?.detail, "Check the authority's URL."),
  )
}

function agentEndpoint(authority: unknown, id: unknown, action: string): URL {
  assertOption(
    typeof id === 'string' && /^[\w-]{1,256}$/.test(id),
    'id must be the id that the authority gave at enrolment',
  )
  return endpoint(authority, `/v1/agents/${id}/${action}`)
}

/** Gives the function that gets a new token for the agent `id`. */
export function authorityTokens(connection: Connection, id: unknown): () => Promise<string> {
  const url = agentEndpoint(connection.authority, id, 'token')
  return async () =>
    (await post(connection, url, { field: 'token', timeout: TOKEN_TIMEOUT_MS })).token as string
}

interface KeyHolder {
  authority: string
  /** The agent's key. Only its public half is sent. */
  privateJwk: Jwk
  fetch?: typeof fetch
  now?: () => number
}

/** A signed POST that a person waits for. `json` gets the agent's public key. */
async function ask<Reply>(
  { authority, privateJwk, fetch = globalThis.fetch, now = Date.now }: KeyHolder,
  url: URL,
  field: keyof Reply & string,
  json: (publicJwk: Jwk) => object,
): Promise<Reply> {
  const key = new PrivateKey(privateJwk)
  const request = { json: json(key.publicKey.jwk), field, timeout: ENROL_TIMEOUT_MS }
  return (await post({ authority, key, fetch, now }, url, request)) as Reply
}

export interface EnrolOptions extends KeyHolder {
  /** The single-use code from the agent's owner. Store the key first: the code cannot be used again. */
  code: string
}

/** The part of the authority's reply that a new agent needs. */
export interface Enrolment {
  id: string
  name: string
  trustLevel: TrustLevel
  scopes: string[]
  wallets: string[]
  nextStep: { trustLevel: TrustLevel; action: string } | null
}

/** Joins an authority with a code. Rejects with an {@link AuthorityError} if it refuses. */
export async function enrol(options: EnrolOptions): Promise<Enrolment> {
  checkKeys(options, ['authority', 'code', 'privateJwk', 'fetch', 'now'], 'the options of enrol')
  checkTypes(options, 'function', ['fetch', 'now'])
  const { authority, code } = options
  assertOption(
    typeof code === 'string' && code.trim(),
    "code must be the enrolment code from the agent's owner",
  )
  return ask<Enrolment>(options, endpoint(authority, '/v1/enrol'), 'id', (publicJwk) => ({ code, publicJwk }))
}

/** Applies to join. Gives the future agent's id. Sending the same application again gives its present state. */
export function apply(
  holder: KeyHolder,
  applicant: { name: string; contact: string },
): Promise<{ id: string; state: string }> {
  const url = endpoint(holder.authority, '/v1/applications')
  return ask(holder, url, 'id', (publicJwk) => ({ ...applicant, publicJwk }))
}

/** Gets the message that the wallet `account` must sign. */
export async function requestWalletChallenge(
  agent: KeyHolder & { id: string },
  account: string,
): Promise<{ message: string; expiresAt: string }> {
  const url = agentEndpoint(agent.authority, agent.id, 'wallet-challenge')
  const reply = await ask<{ message: string; expiresAt: string }>(agent, url, 'message', () => ({ account }))
  // A wallet's signature can mean much elsewhere, so only a challenge for this agent and wallet is passed on.
  const [request, agentLine, walletLine, ...rest] = reply.message.split('\n')
  const isChallenge =
    request ===
      `${url.origin} asks you to confirm that this agent may use this wallet. Signing moves no money.` &&
    agentLine === `Agent: ${agent.id}` &&
    walletLine === `Wallet: ${account}` &&
    /^Nonce: [\w-]+\nExpires: [\w:.-]+$/.test(rest.join('\n'))
  if (isChallenge) return { message: reply.message, expiresAt: printable(reply.expiresAt, '') }
  throw new AuthorityError(200, 'bad_reply', 'Its message is not a challenge for this agent and wallet.')
}

/** Finishes the proof of a wallet with its signature of the challenge. */
export function answerWalletChallenge(
  agent: KeyHolder & { id: string },
  signature: string,
): Promise<Enrolment> {
  return ask<Enrolment>(agent, agentEndpoint(agent.authority, agent.id, 'wallets'), 'id', () => ({
    signature,
  }))
}
