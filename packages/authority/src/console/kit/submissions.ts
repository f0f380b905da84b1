// A form is carried out once, on whichever replica it arrives. Its result is kept for a short while, so that a
// second click shows the same new key or code and does not lose it.
import { setTimeout as sleep } from 'node:timers/promises'
import type { Storage } from '../../db/storage.js'
import { fail } from '../../lib/problem.js'
import { decrypt, encrypt } from '../../lib/secrets.js'
import { MINUTE } from '../../lib/settings.js'
import type { SignedInVisit } from './page.js'
import { SESSION_LIFETIME } from './session.js'

const PURPOSE = 'form receipts v1'
const RECEIPT_LIFETIME = 10 * MINUTE
const WAIT_STEP_MS = 50
const WAIT_STEPS = 40

/** What a form did, shown at the top of the page that it leads to. */
export interface Receipt {
  /** The path of that page. */
  to: string
  message: string
  /** Secrets and commands. */
  toCopy?: { label: string; text: string }[]
  onward?: { label: string; href: string }
}

function findSubmission({ db }: Storage, hash: string) {
  return db.selectFrom('submissions').selectAll().where('hash', '=', hash).executeTakeFirst()
}

/** Runs inside the form's own change, so a form whose change fails can be sent again. */
export async function claimSubmission(transaction: Storage, hash: string): Promise<void> {
  if (await findSubmission(transaction, hash)) throw fail('conflict', 'This form was sent before.')
  const expiry = Math.floor(transaction.settings.now()) + SESSION_LIFETIME
  await transaction.db.insertInto('submissions').values({ hash, receipt: null, expires_at: expiry }).execute()
}

const pathShowing = ({ to }: Receipt, hash: string): string => `${to}?done=${hash}`

/**
 * Stores the receipt, encrypted with the session's cookie. The database has only the cookie's hash. Gives the path that
 * shows it.
 */
export async function keepReceipt(
  { services, session }: SignedInVisit,
  hash: string,
  receipt: Receipt,
): Promise<string> {
  const json = JSON.stringify({ ...receipt, until: services.settings.now() + RECEIPT_LIFETIME })
  const sealed = await encrypt(json, session.secret, PURPOSE)
  await services.db.updateTable('submissions').set({ receipt: sealed }).where('hash', '=', hash).execute()
  return pathShowing(receipt, hash)
}

/** The receipt of a form of this session. After ten minutes it no longer has its secrets. */
export async function readReceipt(
  { services, session }: SignedInVisit,
  hash: string,
): Promise<Receipt | undefined> {
  const sealed = /^[\w-]{43}$/.test(hash) && (await findSubmission(services, hash))?.receipt
  const json = sealed && (await decrypt(sealed, session.secret, PURPOSE))
  if (!json) return undefined
  const { until, ...receipt }: Receipt & { until: number } = JSON.parse(json)
  if (services.settings.now() < until) return receipt
  return { to: receipt.to, message: 'That form was carried out earlier.' }
}

/** If this form was carried out before, gives the path that shows its receipt, which may still be on its way. */
export async function findEarlierResult(visit: SignedInVisit, hash: string): Promise<string | undefined> {
  if (!(await findSubmission(visit.services, hash))) return undefined
  for (let step = 0; step < WAIT_STEPS; step++) {
    const receipt = await readReceipt(visit, hash)
    if (receipt) return pathShowing(receipt, hash)
    await sleep(WAIT_STEP_MS)
  }
  throw fail('conflict', 'This form was carried out already. The trail shows what it did.')
}
