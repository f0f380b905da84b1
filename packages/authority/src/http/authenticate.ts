import {
  FetchIncoming,
  findAgentSignature,
  type GuardedRequest,
  PublicKey,
  refuse,
  staleSignature,
  toOrigin,
  verifyAgentSignature,
} from '@trustlatch/core/internal'
import type { Actor, Services } from '../context.js'
import { findHolder } from '../db/key-holder.js'
import { hashSecret } from '../secrets.js'

const TOLERANCE_MS = 5000

export async function authenticateKey(services: Services, request: Request): Promise<Actor> {
  const key = /^Bearer +(\S+)$/i.exec(request.headers.get('authorization') ?? '')?.[1]
  if (!key) throw refuse('credential_missing', 'Send an API key as "Authorization: Bearer <key>".')
  return (await findHolder(services, 'hash', hashSecret(key))).actor
}

/** Demands an `Agent-Signature` by `jwk`, exactly as an API would. Gives the nonce, which is not yet claimed. */
export async function checkSignature(
  { settings }: Services,
  request: Request,
  body: Uint8Array,
  jwk: unknown,
) {
  const { framework, socket, method, target, headers, native } = new FetchIncoming(request)
  const signature = findAgentSignature({ headers })
  if (!signature)
    throw refuse('signature_missing', "Sign the request with the agent's key, in Agent-Signature.")
  const guarded: GuardedRequest = {
    ...{ framework, socket, method, target, headers, native },
    origin: toOrigin(new URL(settings.issuer)),
    hasBody: body.length > 0,
    body: async () => body,
    client: () => ({}),
  }
  const key = PublicKey.from(jwk) as PublicKey
  return verifyAgentSignature(
    guarded,
    signature,
    { key, headers: [] },
    { now: settings.now, tolerance: TOLERANCE_MS },
  )
}

/** Gives the stored key of the agent `id`, which signed this request, once among all replicas. */
export async function authenticateAgent(
  services: Services,
  request: Request,
  body: Uint8Array,
  id: string,
): Promise<string> {
  const { db, settings, limiter } = services
  const agent = await db.selectFrom('agents').select('public_jwk').where('id', '=', id).executeTakeFirst()
  if (!agent) throw refuse('credential_invalid', 'This authority has no agent with that id.')
  const nonce = await checkSignature(services, request, body, JSON.parse(agent.public_jwk))
  // Claiming a nonce is a write, of which even a revoked key could otherwise cause any number.
  limiter.check(id, settings.rateLimit)
  const { numInsertedOrUpdatedRows: claimed } = await db
    .insertInto('nonces')
    .values({ hash: hashSecret(nonce.key), expires_at: nonce.freshUntil })
    .onConflict((conflict) => conflict.doNothing())
    .executeTakeFirstOrThrow()
  if (!claimed) throw refuse('replayed', 'This signature was used before. Sign each request afresh.')
  if (settings.now() > nonce.freshUntil) throw staleSignature()
  // Counted last, so that nobody but the agent can use up its allowance.
  limiter.take(id, settings.rateLimit)
  return agent.public_jwk
}
