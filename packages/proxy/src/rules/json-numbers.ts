// JavaScript rounds a long number as it parses it, while Python, Go and Java may keep every digit.
import { type ExactJson, JsonNumber } from '@trustlatch/core/internal'

const significantDigits = (text: string): string => {
  const digits = text.replace(/e.*|\D/gi, '')
  let end = digits.length
  while (digits[end - 1] === '0') end--
  return digits.slice(0, end).replace(/^0+/, '')
}

/** True for `9007199254740993`, which is parsed as `9007199254740992`. False for `0.1` and `1.50`. */
function losesDigits({ text }: JsonNumber): boolean {
  return significantDigits(text) !== significantDigits(String(Number(text)))
}

/** Whether `JSON.parse` would change a number anywhere in the value. */
export function hasLongNumber(value: ExactJson | undefined): boolean {
  if (value instanceof JsonNumber) return losesDigits(value)
  return (Array.isArray(value) || value instanceof Map) && [...value.values()].some(hasLongNumber)
}

/** What `JSON.parse` would give, except that a number which it would change becomes a string. */
export function toLosslessJson(value: ExactJson): unknown {
  if (value instanceof JsonNumber) return losesDigits(value) ? value.text : Number(value.text)
  if (Array.isArray(value)) return value.map(toLosslessJson)
  if (!(value instanceof Map)) return value
  return Object.fromEntries(Array.from(value, ([key, item]) => [key, toLosslessJson(item)]))
}
