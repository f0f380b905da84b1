import type { Jwk } from '@trustlatch/core'
import { refuse } from '@trustlatch/core/extend'
import { change } from '../db/change.js'
import { isoTime } from '../db/paging.js'
import type { Storage, WritableStorage } from '../db/storage.js'
import { type ApplicationRow, flag } from '../db/tables.js'
import { fail, notFound } from '../lib/problem.js'
import { hashSecret, newId } from '../lib/secrets.js'
import { DAY, type Settings } from '../lib/settings.js'
import type { ApplicationView } from '../schemas/views.js'

const MAX_PENDING_PER_ADDRESS = 10
const MAX_PENDING = 1000
/** An application is forgotten this long after it was made or decided. */
export const APPLICATION_LIFETIME = 30 * DAY

export interface Applicant {
  name: string
  contact: string
  publicJwk: Jwk
}

export function assertSignupOpen({ signup }: Settings): void {
  if (signup === 'review') return
  throw fail('forbidden', 'This authority takes no applications. Ask its admin for an enrolment code.')
}

export function selectApplications({ db, settings }: Storage) {
  return db.selectFrom('applications').where('expires_at', '>', Math.floor(settings.now()))
}

export function findApplication(storage: Storage, id: string): Promise<ApplicationRow | undefined> {
  return selectApplications(storage).selectAll().where('id', '=', id).executeTakeFirst()
}

export async function loadApplication(storage: Storage, id: string): Promise<ApplicationRow> {
  const application = await findApplication(storage, id)
  if (!application) throw notFound('application')
  return application
}

export function viewApplication(row: ApplicationRow): ApplicationView {
  return {
    id: row.id,
    state: row.state,
    name: row.name,
    contact: row.contact,
    publicJwk: JSON.parse(row.public_jwk),
    keyProved: row.key_proved === 1,
    ownerId: row.owner_id,
    createdAt: isoTime(row.created_at),
  }
}

export async function markKeyProved({ db }: Storage, application: ApplicationRow): Promise<void> {
  if (application.key_proved) return
  await db.updateTable('applications').set({ key_proved: 1 }).where('id', '=', application.id).execute()
}

async function assertRoom(storage: Storage, address: string): Promise<void> {
  const pending = await selectApplications(storage).select('address').where('state', '=', 'pending').execute()
  const isFull = pending.length >= MAX_PENDING
  if (!isFull && pending.filter((row) => row.address === address).length < MAX_PENDING_PER_ADDRESS) return
  const detail = `Too many applications${isFull ? '' : ' from your address'} are waiting for the admin. Try again later.`
  throw refuse('rate_limited', detail, { retryAfter: 3600 })
}

/** Stores an application. One that repeats an earlier one in every field is that one, whatever became of it. */
export async function fileApplication(
  storage: WritableStorage,
  { name, contact, publicJwk }: Applicant,
  { visitor, keyProved }: { visitor: string; keyProved: boolean },
): Promise<ApplicationRow> {
  assertSignupOpen(storage.settings)
  const columns = { name, contact, public_jwk: JSON.stringify(publicJwk) }
  const address = hashSecret(visitor)

  async function reuseEarlierOrAssertRoom(within: Storage): Promise<ApplicationRow | undefined> {
    const query = selectApplications(within).selectAll()
    const earlier = await query.where((eb) => eb.and(columns)).executeTakeFirst()
    if (!earlier) await assertRoom(within, address)
    else if (keyProved) await markKeyProved(within, earlier)
    return earlier
  }

  // Looking first keeps strangers away from the write lock.
  const repeated = await reuseEarlierOrAssertRoom(storage)
  if (repeated) return repeated
  const id = newId('agt', storage.settings.now())
  return change(storage, { role: 'agent', id }, async (tx) => {
    const earlier = await reuseEarlierOrAssertRoom(tx)
    if (earlier) return earlier
    const row: ApplicationRow = {
      ...columns,
      id,
      address,
      key_proved: flag(keyProved),
      state: 'pending',
      owner_id: null,
      created_at: tx.now,
      expires_at: tx.now + APPLICATION_LIFETIME,
    }
    await tx.db.insertInto('applications').values(row).execute()
    await tx.record('application.filed', { agentId: id }, { name })
    return row
  })
}
