import { timingSafeEqual } from 'node:crypto'
import { Refusal } from '@trustlatch/core/extend'
import { utf8 } from '@trustlatch/core/internal'
import type { Context } from 'hono'
import { deleteCookie, getCookie, setCookie } from 'hono/cookie'
import { change } from '../../db/change.js'
import { findHolder, type KeyHolder } from '../../db/key-holder.js'
import type { Services } from '../../http/services.js'
import { fail } from '../../lib/problem.js'
import { hashSecret, newSecret } from '../../lib/secrets.js'
import { HOUR } from '../../lib/settings.js'

export const SESSION_LIFETIME = 8 * HOUR
const SIGN_INS_A_MINUTE = 20

export interface Session extends KeyHolder {
  /** The cookie's value, which the database holds only as `hash`. */
  secret: string
  hash: string
  /** What each form must carry. It follows from the cookie, which no other site can read. */
  csrf: string
}

/** Browsers accept the prefix, which stops a sibling domain from planting a cookie, only over https. */
function cookieOf({ settings }: Services): { name: string; secure: boolean } {
  const secure = settings.issuer.startsWith('https:')
  return { name: secure ? '__Host-session' : 'trustlatch-session', secure }
}

export async function signIn(services: Services, c: Context, apiKey: string): Promise<void> {
  const { actor } = await findHolder(services, 'hash', hashSecret(apiKey))
  const { keyId } = actor
  services.limiter.take(`sign-in ${actor.id}`, SIGN_INS_A_MINUTE)
  const secret = newSecret('tls')
  await change(services, actor, async ({ db, now, record }) => {
    await db
      .insertInto('sessions')
      .values({ hash: hashSecret(secret), key_id: keyId, expires_at: now + SESSION_LIFETIME })
      .execute()
    await record('console.signed_in', actor.role === 'owner' ? { ownerId: actor.id } : {}, { keyId })
  })
  const { name, secure } = cookieOf(services)
  setCookie(c, name, secret, { secure, path: '/', httpOnly: true, sameSite: 'Strict' })
}

export async function signOut(services: Services, c: Context, { hash }: Session): Promise<void> {
  await services.db.deleteFrom('sessions').where('hash', '=', hash).execute()
  const { name, secure } = cookieOf(services)
  deleteCookie(c, name, { secure, path: '/' })
}

export async function findSession(services: Services, c: Context): Promise<Session | undefined> {
  const secret = getCookie(c, cookieOf(services).name)
  if (!secret) return undefined
  const hash = hashSecret(secret)
  const row = await services.db.selectFrom('sessions').selectAll().where('hash', '=', hash).executeTakeFirst()
  if (!row || row.expires_at <= services.settings.now()) return undefined
  try {
    return {
      ...(await findHolder(services, 'id', row.key_id)),
      secret,
      hash,
      csrf: hashSecret(`csrf ${secret}`),
    }
  } catch (error) {
    if (error instanceof Refusal) return undefined
    throw error
  }
}

/** This guards the sign-in form too, which has no session to bind a token to. */
export function assertSameOrigin({ settings }: Services, c: Context): void {
  if (c.req.header('sec-fetch-site') === 'same-origin' || c.req.header('origin') === settings.issuer) return
  throw fail('forbidden', `Forms must be sent from the console at ${settings.issuer}/console.`)
}

export function assertCsrfToken({ csrf }: Session, sent = ''): void {
  if (timingSafeEqual(utf8(hashSecret(sent)), utf8(hashSecret(csrf)))) return
  throw fail('forbidden', 'The form is out of date. Load its page again.')
}
