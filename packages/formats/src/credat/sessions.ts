import { hex } from '@scure/base'
import { type Credential, type FormatContext, type GuardedRequest, refuse } from '@trustlatch/core/extend'
import {
  digestKey,
  fromBase64url,
  invalidCredential,
  parseJsonObject,
  sha256,
} from '@trustlatch/core/internal'

const SESSION_LIFE_MS = 3_600_000
/** What one root agent and its delegates may store in an hour: some 8,000 sessions of the usual size. */
const BYTES_PER_HOUR = 8 * 1024 * 1024

/**
 * Credat's 64 hex digits hold, in this order: a mark, the second of expiry, the store group, and 144 random bits.
 * The mark, whose last digit is the version, tells a session from the API's other bearer tokens.
 */
const MARK = 'c4eda1'
const BEARER = new RegExp(`^Bearer +(${MARK}([\\da-f]{8})([\\da-f]{14})[\\da-f]{36})$`, 'i')

/** Every request verifies the delegation again, and that the key which was proved is still the agent's. */
export interface Session {
  delegation: string
  keyId: string
}

const parseBearer = (request: GuardedRequest): string[] | null =>
  BEARER.exec(request.headers.get('authorization') ?? '')

export const hasSession = (request: GuardedRequest): boolean => parseBearer(request) !== null

/** Stands for the root agent, which is the unit of quota. */
async function ownerOf({ issuer, links }: Credential): Promise<string> {
  return hex.encode((fromBase64url(await digestKey(issuer, links[0].id)) as Uint8Array).subarray(0, 7))
}

const toGroup = (owner: string): string => `credat-${owner}`

/** The store holds no token, and a session is good only at the origin that opened it. */
const storeKey = async (token: string, { origin }: GuardedRequest): Promise<string> =>
  `credat:1:session:${await sha256(`${token} ${origin.href}`)}`

/** Counts a session against its root agent's budget for the hour, or refuses. */
export async function chargeSession(
  session: Session,
  credential: Credential,
  { store, now }: FormatContext,
): Promise<void> {
  const time = now()
  const hour = Math.floor(time / SESSION_LIFE_MS)
  const left = Math.ceil((hour + 1) * SESSION_LIFE_MS - time)
  const by = JSON.stringify(session).length
  const budget = { key: `credat:1:bytes:${hour}`, by, max: BYTES_PER_HOUR, ttlMs: left }
  if ((await store.add(toGroup(await ownerOf(credential)), [budget])) >= 0) {
    throw refuse('rate_limited', 'The agent has opened too many sessions. Use each until it expires.', {
      retryAfter: left / 1000,
    })
  }
}

/** Stores a session for an hour, or until its delegation ends. `expiresAt` is in milliseconds. */
export async function openSession(
  session: Session,
  credential: Credential,
  request: GuardedRequest,
  { store, now }: FormatContext,
): Promise<{ sessionToken: string; expiresAt: number }> {
  const time = now()
  const seconds = Math.min(Math.floor((time + SESSION_LIFE_MS) / 1000), credential.expiresAt ?? Infinity)
  const owner = await ownerOf(credential)
  const random = hex.encode(crypto.getRandomValues(new Uint8Array(18)))
  const sessionToken = MARK + seconds.toString(16).padStart(8, '0') + owner + random
  const life = Math.max(Math.ceil(seconds * 1000 - time), 1)
  await store.set(toGroup(owner), await storeKey(sessionToken, request), JSON.stringify(session), life)
  return { sessionToken, expiresAt: seconds * 1000 }
}

/** The session that the request's `Authorization` names. */
export async function findSession(request: GuardedRequest, { store, now }: FormatContext): Promise<Session> {
  const [, token = '', expiry = '', owner = ''] = parseBearer(request) ?? []
  if (!(now() < Number.parseInt(expiry, 16) * 1000)) {
    throw refuse('credential_expired', 'The session has expired. Answer a new challenge.')
  }
  const [value] = await store.get(toGroup(owner), [await storeKey(token, request)])
  const { delegation, keyId } = parseJsonObject(value) ?? {}
  if (typeof delegation === 'string' && typeof keyId === 'string') return { delegation, keyId }
  throw invalidCredential('The session is not known. Answer a new challenge.')
}
