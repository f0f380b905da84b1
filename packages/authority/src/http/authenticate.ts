import { fromFetch, PublicKey, refuse } from '@trustlatch/core/extend'
import { findAgentSignature, staleSignature, toOrigin, verifyAgentSignature } from '@trustlatch/core/internal'
import { findHolder } from '../db/key-holder.js'
import type { Actor } from '../db/storage.js'
import type { ApplicationRow } from '../db/tables.js'
import { fail } from '../lib/problem.js'
import { hashSecret } from '../lib/secrets.js'
import { findApplication, markKeyProved } from '../model/applications.js'
import type { Services } from './services.js'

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
  const { method, target, headers } = fromFetch(request)
  const signature = findAgentSignature({ headers })
  if (!signature)
    throw refuse('signature_missing', "Sign the request with the agent's key, in Agent-Signature.")
  const signed = {
    method,
    target,
    headers,
    origin: toOrigin(new URL(settings.issuer)),
    hasBody: body.length > 0,
    body: async () => body,
  }
  const key = PublicKey.from(jwk) as PublicKey
  return verifyAgentSignature(
    signed,
    signature,
    { key, headers: [] },
    { now: settings.now, tolerance: TOLERANCE_MS },
  )
}

/**
 * Refuses a signed request from an applicant that is pending or rejected. A pending applicant's signature also proves
 * its key.
 */
async function refuseApplicant(services: Services, application: ApplicationRow): Promise<void> {
  if (application.state === 'accepted') return
  if (application.state === 'rejected')
    throw fail('application_rejected', 'The admin has rejected this application.')
  await markKeyProved(services, application)
  throw fail('application_pending', 'The admin has not yet decided on this application. Try again later.')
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
  const application = agent ? undefined : await findApplication(services, id)
  const key = (agent ?? application)?.public_jwk
  if (!key) throw refuse('credential_invalid', 'This authority has no agent with that id.')
  const nonce = await checkSignature(services, request, body, JSON.parse(key))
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
  if (application) await refuseApplicant(services, application)
  return key
}
