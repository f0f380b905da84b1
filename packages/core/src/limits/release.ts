// What any process can do with a spend, given only its id.
import { assertOption } from '../lib/setup.js'
import { KEYS } from '../store/keys.js'
import type { Ledger, Place } from './ledger.js'
import { toMicros } from './money.js'
import { DAY_MS, endOfDay, GRACE_MS } from './periods.js'
import { type Counter, changesBetween, isAbove, isHeld, markOf, redeem } from './reservation.js'
import { type Entry, readEntries, reducedEntry } from './spend-entry.js'

/** The entry that `commit({ spent })` put in the place of this one, if it did. */
async function findReduced(entry: Entry): Promise<Entry | undefined> {
  const { store } = entry.ledger
  const [micros] = await (store.count ?? store.get)(entry.group, [KEYS.spendReducedTo(entry.mark.key)])
  return micros ? reducedEntry(entry, Number(micros)) : undefined
}

/** It is set when a release leaves some of the spend counted, and lasts as long as a retry may ask about it. */
function partMarker(entry: Entry): Counter {
  return markOf(KEYS.spendPartlyReleased(entry.mark.key), entry.ledger.now() + DAY_MS)
}

async function releaseEntry(entry: Entry, micros: number, marker: Counter): Promise<boolean> {
  const returned = Math.min(micros, entry.micros)
  const changes = changesBetween(entry, []).map((counter) => ({ ...counter, by: -returned }))
  return (await redeem(entry, returned < entry.micros ? [marker, ...changes] : changes)) === 'done'
}

/** Returns the spend with this id, or `value` of it. False if the id is unknown, too old, or was released before. */
export async function releaseSpend(ledger: Ledger, id: string, value: string | undefined): Promise<boolean> {
  const micros = value === undefined ? Number.POSITIVE_INFINITY : toMicros(value, 'down')
  assertOption(micros !== undefined, 'release takes the part to return as a decimal string, such as "5.00"')
  const entries = await readEntries(ledger, id)
  // Around midnight a spend's entries can fall on two days. It must not be returned to only some of its accounts.
  if (entries.some(({ day }) => ledger.now() >= endOfDay(day) + GRACE_MS)) return false
  let released = false
  for (const entry of entries) {
    const marker = partMarker(entry)
    if (await releaseEntry(entry, micros, marker)) released = true
    else {
      const reduced = await findReduced(entry)
      if (reduced && (await releaseEntry(reduced, micros, marker))) released = true
    }
  }
  return released
}

/** Whether any of the spend with this id is still counted in `place`. */
export async function isStillCounted({ ledger, group }: Place, id: string): Promise<boolean> {
  const entry = (await readEntries(ledger, id)).find((candidate) => candidate.group === group)
  if (!entry) return false
  if (await isHeld(entry)) return true
  const reduced = await findReduced(entry)
  return (reduced !== undefined && (await isHeld(reduced))) || isAbove(entry, partMarker(entry), 0)
}
