// How a spend is written into one group of the store. Its id spells out all that is needed to return it, so the
// store needs only a mark, named after the id's digest, to show that the id is genuine. The id is
//
//   s1.<group>.<day>.<currency>.<millionths>.<random>.<account>….<trailer>
//
// The trailer says how many of the accounts, at the end, are delegates, and until when their totals are kept. It has
// the shape of an account, so that version 0.1 can still release the spend. That version wrote no trailer, and counted
// no month. A spend that is counted in several groups has the ids of its entries, joined by dots.
import { nextNonce } from '../lib/nonce.js'
import { digestKey, KEYS } from '../store/keys.js'
import type { Ledger, Place } from './ledger.js'
import { MAX_MICROS, type Money } from './money.js'
import type { LimitCounter } from './overflow.js'
import { endOfDay, endOfMonth, GRACE_MS, monthOfDay } from './periods.js'
import { markOf, NO_MAXIMUM, type Reservation } from './reservation.js'

const ENTRY_ID =
  /^s1\.([\w-]{22}(?:~[\w-]{22})?)\.(\d{1,7})\.([A-Z0-9]{1,16})\.(\d{1,16})\.[\w-]{22}((?:\.[\w-]{22})+)$/
const TRAILER = /^_{4,}(\d+)-(\d+)$/
const MAX_ID_LENGTH = 16_384
const MICROS_FIELD = 4

/** An account that a spend adds to, and the caps on its totals. */
export interface Total {
  key: string
  endsAt?: number | undefined
  dailyAmount?: number | undefined
  monthlyAmount?: number | undefined
}

export interface EntryTerms extends Money {
  day: number
  totals: readonly Total[]
}

export interface Entry extends Reservation<LimitCounter>, EntryTerms {
  id: string
}

export function countersOf({ day, currency, micros: by, totals }: EntryTerms): LimitCounter[] {
  const month = monthOfDay(day)
  return totals.flatMap(({ key, endsAt = Number.POSITIVE_INFINITY, dailyAmount, monthlyAmount }) => {
    const lasting = (resetsAt: number) => ({ by, resetsAt, until: Math.min(resetsAt + GRACE_MS, endsAt) })
    return [
      {
        limit: 'dailyAmount',
        key: KEYS.daily(key, currency, day),
        max: dailyAmount ?? MAX_MICROS,
        ...lasting(endOfDay(day)),
      },
      {
        limit: 'monthlyAmount',
        key: KEYS.monthly(key, currency, month),
        max: monthlyAmount ?? NO_MAXIMUM,
        ...lasting(endOfMonth(month)),
      },
    ] satisfies LimitCounter[]
  })
}

async function toEntry({ ledger, group }: Place, id: string, terms: EntryTerms, until = 0): Promise<Entry> {
  const { day, currency, micros, totals } = terms
  const mark = markOf(KEYS.spend(await digestKey(id)), Math.max(endOfDay(day) + GRACE_MS, until))
  const counters = countersOf(terms)
  return { ledger, group, id, day, currency, micros, totals, mark, counters, state: 'unknown' }
}

/** A new entry. Its mark lasts as long as its day's totals, or until `markUntil` if that is later. */
export function planEntry(place: Place, terms: EntryTerms, markUntil: number): Promise<Entry> {
  const { day, currency, micros, totals } = terms
  const delegates = totals.filter(({ endsAt }) => endsAt !== undefined)
  const accounts = [...totals.filter(({ endsAt }) => endsAt === undefined), ...delegates].map(
    ({ key }) => key,
  )
  const earliestEnd = Math.min(endOfDay(day) + GRACE_MS, ...delegates.map(({ endsAt }) => endsAt as number))
  const trailer = `${delegates.length}-${Math.floor(earliestEnd / 1000)}`.padStart(22, '_')
  const id = ['s1', place.group, day, currency, micros, nextNonce(), ...accounts, trailer].join('.')
  return toEntry(place, id, terms, markUntil)
}

/** The entry that takes the place of `entry` when only `micros` of it stay counted. Anyone can work it out again. */
export function reducedEntry(entry: Entry, micros: number): Promise<Entry> {
  const id = entry.id.split('.').with(MICROS_FIELD, String(micros)).join('.')
  return toEntry(entry, id, { ...entry, micros }, entry.mark.until)
}

async function readEntry(ledger: Ledger, id: string): Promise<Entry | undefined> {
  const match = ENTRY_ID.exec(id)
  if (!match) return undefined
  const [, group = '', day, currency = '', micros, tail = ''] = match
  const keys = tail.slice(1).split('.')
  const trailer = TRAILER.exec(keys.at(-1) as string)
  if (trailer) keys.pop()
  const firstDelegate = keys.length - Number(trailer?.[1] ?? 0)
  const totals = keys.map((key, position) => ({
    key,
    endsAt: position >= firstDelegate ? Number(trailer?.[2]) * 1000 : undefined,
  }))
  const terms = { day: Number(day), currency, micros: Number(micros), totals }
  const entry = await toEntry({ ledger, group }, id, terms)
  if (trailer) return entry
  return {
    ...entry,
    keepsMark: true,
    counters: entry.counters.filter(({ limit }) => limit === 'dailyAmount'),
  }
}

/** The entries that a spend's id names. There are none if it is not such an id. */
export async function readEntries(ledger: Ledger, spendId: unknown): Promise<Entry[]> {
  if (typeof spendId !== 'string' || spendId.length > MAX_ID_LENGTH) return []
  const entries = await Promise.all(spendId.split(/\.(?=s1\.)/).map((id) => readEntry(ledger, id)))
  return entries.includes(undefined) ? [] : (entries as Entry[])
}
