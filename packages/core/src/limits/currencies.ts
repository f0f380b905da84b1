// A store cannot list an agent's counters, so its usage is found by asking for each currency that it may have spent in.
// The usual ones are always asked for. Any other is put on a list when a spend in it is first kept.

import { LISTS } from '../store/keys.js'
import type { Store } from '../store/types.js'
import type { Ledger } from './ledger.js'
import { DAY_MS } from './periods.js'

/** ISO 4217, and common stablecoins. Never remove a code: its spends were not put on the list. */
const USUAL = new Set(
  `AED AFN ALL AMD AOA ARS AUD AWG AZN BAM BBD BDT BGN BHD BIF BMD BND BOB BRL BSD BTN BWP BYN BZD CAD CDF CHF CLP CNY
  COP CRC CUP CVE CZK DJF DKK DOP DZD EGP ERN ETB EUR FJD FKP GBP GEL GHS GIP GMD GNF GTQ GYD HKD HNL HTG HUF IDR ILS
  INR IQD IRR ISK JMD JOD JPY KES KGS KHR KMF KPW KRW KWD KYD KZT LAK LBP LKR LRD LSL LYD MAD MDL MGA MKD MMK MNT MOP
  MRU MUR MVR MWK MXN MYR MZN NAD NGN NIO NOK NPR NZD OMR PAB PEN PGK PHP PKR PLN PYG QAR RON RSD RUB RWF SAR SBD SCR
  SDG SEK SGD SHP SLE SOS SRD SSP STN SVC SYP SZL THB TJS TMT TND TOP TRY TTD TWD TZS UAH UGX USD UYU UZS VES VND VUV
  WST XAF XCD XCG XOF XPF YER ZAR ZMW ZWG EURC USDC USDT`.split(/\s+/),
)
/** A caller may be free to make up a currency, so only this many are listed per process and day, and read. */
const MAX_OTHERS = 1000
/** An entry is renewed daily while its currency is in use, and outlasts the month of its last spend. */
const LISTED_MS = 33 * DAY_MS

const listedByStore = new WeakMap<Store, { since: number; currencies: Set<string> }>()

/** Notes that a spend in `currency` stays counted. It never rejects. */
export async function noteCurrency({ store, sharedStore, now }: Ledger, currency: string): Promise<void> {
  if (USUAL.has(currency)) return
  let listed = listedByStore.get(sharedStore)
  if (!listed || now() - listed.since > DAY_MS) {
    listed = { since: now(), currencies: new Set() }
    listedByStore.set(sharedStore, listed)
  }
  if (listed.currencies.has(currency) || listed.currencies.size >= MAX_OTHERS) return
  listed.currencies.add(currency)
  try {
    await store.record?.(LISTS.currencies, currency, '1', LISTED_MS)
  } catch {
    // The next spend tries again.
    listed.currencies.delete(currency)
  }
}

/** Every currency that may have been spent in this month, in alphabetical order. */
export async function listCurrencies(store: Store): Promise<string[]> {
  const others = (await store.list?.(LISTS.currencies, { limit: MAX_OTHERS })) ?? []
  return [...new Set([...USUAL, ...others.map(({ id }) => id)])].sort()
}
