// Sums of money, in millionths. They are big integers, because a log's total can pass what a double holds exactly.
import { isObject, toCurrency } from '@trustlatch/core/internal'

const DECIMAL = /^(\d{1,24})(?:\.(\d{1,6}))?$/

/** Adds up `{ value, currency }` objects by currency. It skips zeros, and anything that is not such an object. */
export function sumByCurrency(amounts: readonly unknown[]): Map<string, bigint> {
  const sums = new Map<string, bigint>()
  for (const amount of amounts) {
    if (!isObject(amount) || typeof amount.value !== 'string') continue
    const currency = toCurrency(amount.currency)
    const [, whole = '', fraction = ''] = DECIMAL.exec(amount.value) ?? []
    const micros = BigInt(whole + fraction.padEnd(6, '0'))
    if (currency && micros > 0n) sums.set(currency, (sums.get(currency) ?? 0n) + micros)
  }
  return sums
}
