import { assertOption } from '../lib/setup.js'
import { type Account, pairAccount, personAccount } from '../limits/accounts.js'
import { listCurrencies } from '../limits/currencies.js'
import type { FreezeTarget } from '../limits/freezes.js'
import type { Ledger } from '../limits/ledger.js'
import { formatMicros } from '../limits/money.js'
import { dayAt, monthOfDay } from '../limits/periods.js'
import { digestKey, KEYS } from '../store/keys.js'
import { findFreezes } from './freezes.js'
import { chainOf, readTarget } from './target.js'

/** What an agent, a person or a pair has spent, and whether it is stopped. */
export interface Usage {
  /** Decimal strings, for the UTC day and month. A currency with no spend in this month is left out. */
  spent: { currency: string; today: string; thisMonth: string }[]
  /** True also if the freeze is on an agent that delegated to this one, or on the person. */
  frozen: boolean
}

/** A pair's totals are those of the root agent with the person, whichever delegate spent. */
async function accountOf({ issuer, id, person }: FreezeTarget, root: string | undefined): Promise<Account> {
  if (id === undefined) return personAccount(issuer, person as string)
  const group = await digestKey(issuer, root as string)
  return person === undefined ? { group, key: await digestKey(issuer, id) } : pairAccount(group, person)
}

export async function readUsage(ledger: Ledger, given: FreezeTarget): Promise<Usage> {
  const { store } = ledger
  const target = readTarget(given)
  assertOption(store.count, 'usage needs a store with count, such as memoryStore() or redisStore()')
  const [{ group, key }, currencies, freezes] = await Promise.all([
    accountOf(target, chainOf(given)[0]),
    listCurrencies(store),
    findFreezes(ledger, given),
  ])
  const day = dayAt(ledger.now())
  const month = monthOfDay(day)
  const counts = await store.count(group, [
    ...currencies.map((currency) => KEYS.daily(key, currency, day)),
    ...currencies.map((currency) => KEYS.monthly(key, currency, month)),
  ])
  const spent = currencies.flatMap((currency, position) => {
    const today = counts[position] as number
    // Version 0.1 counts no month.
    const thisMonth = Math.max(counts[currencies.length + position] as number, today)
    return thisMonth > 0 ? [{ currency, today: formatMicros(today), thisMonth: formatMicros(thisMonth) }] : []
  })
  return { spent, frozen: freezes.length > 0 }
}
