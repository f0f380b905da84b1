import { digestKey, parseJsonObject, randomId } from '@trustlatch/core/internal'
import type { Context } from '../context.js'
import type { PresentationResult } from './types.js'

/** One group for all, so that sessions cannot crowd agents out of a store that they share. */
const GROUP = 'oid4vp'
const VERSION = 1

export interface Session {
  id: string
  nonce: string
  dcql: object | undefined
  presentationDefinition: object | undefined
  /** Each query's id, with the names of the user's policies for it. */
  policies: [string, readonly string[]][]
  successRedirect: string | undefined
  errorRedirect: string | undefined
  /** Milliseconds. */
  expiresAt: number
  outcome?: { result: PresentationResult; responseCode: string }
}

/** The request shows `state` to anyone who sees its link, so the id that reads the result cannot be had from it. */
export async function stateOf(id: string): Promise<string> {
  return digestKey('oid4vp-state', id)
}

export async function saveSession({ store, now }: Context, session: Session): Promise<void> {
  const value = JSON.stringify({ version: VERSION, ...session })
  await store.set(
    GROUP,
    `vp:${await stateOf(session.id)}`,
    value,
    Math.max(Math.ceil(session.expiresAt - now()), 1),
  )
}

export async function loadSession({ store, now }: Context, state: unknown): Promise<Session | undefined> {
  if (typeof state !== 'string' || !/^[\w-]{22}$/.test(state)) return undefined
  const stored = parseJsonObject((await store.get(GROUP, [`vp:${state}`]))[0])
  const session = stored?.version === VERSION ? (stored as unknown as Session) : undefined
  return session && now() < session.expiresAt ? session : undefined
}

/** True for one caller only, among all the processes that share the store. */
export async function closeSession({ store }: Context, { id }: Session, ttlMs: number): Promise<boolean> {
  return store.claim(GROUP, `vp-closed:${await stateOf(id)}`, randomId(), ttlMs)
}
