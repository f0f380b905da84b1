// The life of an approval. Identical requests have one digest, and share the latest ticket under it.
//
//              ask               approve              use
//     none ──────────▶ pending ──────────▶ approved ───────▶ used
//      ▲                │    │               │  ▲              │
//      │    a day later │    │ deny     deny │  └──────────────┘
//      ├────────────────┘    ▼               │      give back
//      └──────────────────  denied ◀─────────┘
//          an hour later
//
// An approved ticket lapses after an hour, and after a used one the next request asks anew. Counters decide every
// step that must happen once. A grant and a denial are records of their own, so no late write of another kind undoes
// them. The record of the latest ticket is all that version 0.1 reads, so it is kept up to date too.
import { sleep } from '../lib/async.js'
import { randomId } from '../lib/encoding.js'
import { refuse } from '../refusal.js'
import { firstAbove } from '../store/compare.js'
import { KEYS, LISTS } from '../store/keys.js'
import type { StoreItem } from '../store/types.js'
import type { Ledger, Place } from './ledger.js'
import { DAY_MS, dayAt, endOfDay, HOUR_MS } from './periods.js'
import { markOf, NO_MAXIMUM, planReservation, type Reservation, reserve } from './reservation.js'

const APPROVAL_ID = /^a1\.([\w-]{22}(?:~[\w-]{22})?)\.([\w-]{22})\.([\w-]{22})$/

/** How many tickets that were not approved one agent, or one pair, may open in a UTC day. */
const MAX_UNAPPROVED = 100
/** A ticket's counters outlive its day of waiting and its hour of use. */
const TICKET_MS = DAY_MS + 2 * HOUR_MS
/** It covers the time that opening a ticket takes. */
const LOCK_MS = 5000
/** The pauses between looks for a ticket that an identical request is opening. */
const PAUSES_MS = [5, 20, 50, 125, 300, 500, 1000]

/** Where the tickets for one request are. `request` is a digest of who asks for what. */
export interface Subject extends Place {
  request: string
}

export interface Ticket {
  id: string
  state: 'requested' | 'pending' | 'approved' | 'denied'
  by?: string
}

interface TicketRecord {
  state: string
  serial: string
  until: number
  by?: string | undefined
}

/** What the store says about a subject. Only `latest` may have lapsed. */
export interface Standing {
  latest: TicketRecord | undefined
  pending: TicketRecord | undefined
  /** The ticket whose approval was recorded in full. */
  granted: TicketRecord | undefined
  grants: TicketRecord[]
  denial: TicketRecord | undefined
}

const once = (key: string): StoreItem => ({ key, by: 1, max: 1, ttlMs: TICKET_MS })

function toTicket({ group, request }: Subject, { serial, by }: TicketRecord, state: Ticket['state']): Ticket {
  return { id: `a1.${group}.${request}.${serial}`, state, ...(by !== undefined && { by }) }
}

/** A record is `state:serial:until`, which a colon and the name of whoever decided may follow. */
function parseRecord(text: string | undefined): TicketRecord | undefined {
  if (text === undefined) return undefined
  const [state = '', serial = '', until, ...name] = text.split(':')
  return { state, serial, until: Number(until), by: name.length > 0 ? name.join(':') : undefined }
}

async function writeRecord({ ledger, group }: Subject, key: string, record: TicketRecord): Promise<void> {
  const { state, serial, until, by } = record
  const text = [state, serial, until, ...(by === undefined ? [] : [by])].join(':')
  const ttlMs = Math.max(Math.ceil(until - ledger.now()), 1)
  await ledger.store.set(group, key, text, ttlMs, { durable: state !== 'pending' })
}

export async function readStanding({ ledger, group, request }: Subject): Promise<Standing> {
  const keys = [KEYS.approvalGrant(request), KEYS.approvalDenial(request), KEYS.approval(request)]
  const records = (await ledger.store.get(group, keys)).map(parseRecord)
  const live = records.filter((record) => record !== undefined).filter(({ until }) => ledger.now() < until)
  // What a grant or a denial says of a ticket overrules the record of the latest one.
  const known = live.filter(
    ({ serial }, position) => live.findIndex((other) => other.serial === serial) === position,
  )
  return {
    latest: records[2],
    granted: records[0],
    pending: known.find(({ state }) => state === 'pending'),
    grants: known.filter(({ state }) => state === 'approved'),
    denial: live.find(({ state }) => state === 'denied'),
  }
}

/**
 * Uses an approval if there is one, and adds its reservation to `held`. Gives the ticket that decides the request,
 * or `undefined` if nobody has been asked.
 */
export async function useApproval(
  subject: Subject,
  { denial, grants, pending }: Standing,
  held: Reservation[],
): Promise<Ticket | undefined> {
  if (denial) return toTicket(subject, denial, 'denied')
  for (const grant of grants) {
    const use = markOf(KEYS.ticketUsed(grant.serial), subject.ledger.now() + TICKET_MS)
    const reservation = planReservation(subject, [use], grant.until)
    held.push(reservation)
    const isReserved = !(await reserve(reservation))
    // A denial may be under way. Either it sees that the ticket is used, or the read below sees the denial.
    const overruling = (await readStanding(subject)).denial
    if (overruling) return toTicket(subject, overruling, 'denied')
    if (isReserved) return toTicket(subject, grant, 'approved')
  }
  return pending && toTicket(subject, pending, 'pending')
}

/** Opens a ticket, or joins the one that an identical request is opening. `listing` is what an operator will see. */
export async function askForApproval(
  subject: Subject,
  { latest }: Standing,
  listing: object,
): Promise<Ticket> {
  const { ledger, group, request } = subject
  const now = ledger.now()
  const lock = { key: KEYS.approvalLock(request, latest?.serial ?? ''), by: 1, max: 1, ttlMs: LOCK_MS }
  const asked = askedOn(dayAt(now), now)
  const items = [lock, asked]
  const overflow = items[await ledger.store.add(group, items)]
  if (overflow === asked) {
    const detail = `The agent has asked for ${MAX_UNAPPROVED} approvals today that were not given. Wait for those.`
    throw refuse('rate_limited', detail, { limit: 'approvalAbove', retryAfter: 60 })
  }
  async function findOpened(): Promise<Ticket | undefined> {
    const opened = (await readStanding(subject)).latest
    return opened && opened.serial !== latest?.serial ? toTicket(subject, opened, 'pending') : undefined
  }
  if (overflow === lock) {
    // An identical request holds the lock, so this one waits for the ticket that it is opening.
    for (const pause of PAUSES_MS) {
      await sleep(pause)
      const opened = await findOpened()
      if (opened) return opened
    }
    throw refuse('store_unavailable', 'This API has not yet recorded the approval. Try again shortly.')
  }
  // The lock may be free only because it has expired since another request opened a ticket.
  const opened = await findOpened()
  if (opened) return opened

  const record = { state: 'pending', serial: randomId(), until: now + DAY_MS }
  const ticket = toTicket(subject, record, 'requested')
  // The record that requests read comes last, so that a ticket which anyone has seen can be listed and decided.
  await Promise.all([
    ledger.store.set(group, KEYS.ticket(record.serial), `${request}:${record.until}`, DAY_MS + HOUR_MS),
    ledger.store.record?.(LISTS.approvals, ticket.id, JSON.stringify({ version: 1, ...listing }), DAY_MS),
  ])
  await writeRecord(subject, KEYS.approval(request), record)
  return ticket
}

function askedOn(day: number, now: number): StoreItem {
  const ttlMs = Math.max(Math.ceil(endOfDay(day) - now), 1000)
  return { key: KEYS.approvalsAsked(day), by: 1, max: MAX_UNAPPROVED, ttlMs }
}

export function parseApprovalId(ledger: Ledger, id: unknown): (Subject & { serial: string }) | undefined {
  const [, group, request, serial] = (typeof id === 'string' && APPROVAL_ID.exec(id)) || []
  return group && request && serial ? { ledger, group, request, serial } : undefined
}

/** False if the id is unknown or over a day old, was decided before (for approving), or was already used. */
export async function decideApproval(
  ledger: Ledger,
  id: string,
  state: 'approved' | 'denied',
  by: string | undefined,
): Promise<boolean> {
  const subject = parseApprovalId(ledger, id)
  if (!subject) return false
  const { group, request, serial } = subject
  const [asked, until] = (await ledger.store.get(group, [KEYS.ticket(serial)]))[0]?.split(':') ?? []
  // A denial must be able to overtake an approval that was given at the last moment.
  if (asked !== request || ledger.now() >= Number(until) + (state === 'denied' ? HOUR_MS : 0)) return false
  const record = { state, serial, until: ledger.now() + HOUR_MS, by }
  const isDecided = await (state === 'denied'
    ? deny(subject, record)
    : approve(subject, record, dayAt(Number(until) - DAY_MS)))
  // A listing that is left behind does no harm, because each one is checked when it is read.
  if (isDecided)
    await Promise.allSettled([(async () => ledger.store.record?.(LISTS.approvals, id, undefined))()])
  return isDecided
}

/** Gives what `add` gives, or `undefined` if it failed. Unlike a durable write, it fails on a full store. */
async function tryToAdd({ ledger, group }: Subject, items: StoreItem[]): Promise<number | undefined> {
  try {
    return await ledger.store.add(group, items)
  } catch {
    return undefined
  }
}

async function approve(subject: Subject, record: TicketRecord, dayAsked: number): Promise<boolean> {
  const { ledger, group, request } = subject
  const { serial } = record
  const decided = once(KEYS.ticketDecided(serial))
  const { latest, granted, denial } = await readStanding(subject)
  if (denial || latest?.serial !== serial || granted?.serial === serial) return false
  if ((await firstAbove(ledger.store, group, [{ ...decided, max: 0 }])) >= 0) return false
  await writeRecord(subject, KEYS.approval(request), record)
  await writeRecord(subject, KEYS.approvalGrant(request), record)
  // The durable records are the approval. The counter only tells which of several calls at once came first.
  return (await tryToAdd(subject, [decided, { ...askedOn(dayAsked, ledger.now()), by: -1 }])) !== 0
}

async function deny(subject: Subject, record: TicketRecord): Promise<boolean> {
  const { ledger, group, request } = subject
  const { serial } = record
  const used = once(KEYS.ticketUsed(serial))
  const claims = [once(KEYS.ticketDenied(serial)), used]
  const findEarlierClaim = async (): Promise<number> =>
    firstAbove(
      ledger.store,
      group,
      claims.map((claim) => ({ ...claim, max: 0 })),
    )
  // A denial uses the ticket up, so it holds even against an approval that is being written right now.
  const claimed = await tryToAdd(subject, [
    ...claims,
    { ...once(KEYS.ticketDecided(serial)), max: NO_MAXIMUM },
  ])
  if ((claimed ?? (await findEarlierClaim())) === claims.indexOf(used)) return false
  if (claimed !== -1) {
    // It may have been denied before. That call is finished here, if the store failed before it had written the records.
    const { latest } = await readStanding(subject)
    if (latest?.serial !== serial || latest.state === 'denied') return false
  }
  await writeRecord(subject, KEYS.approvalDenial(request), record)
  await writeRecord(subject, KEYS.approval(request), record)
  // If the ticket could not be used up, a request may have used it before the denial was written.
  return claimed !== undefined || (await findEarlierClaim()) !== claims.indexOf(used)
}
