// Reads values from a JSON body that an unknown parser will read again. Whatever two parsers could disagree on is refused.
import type { Amount } from '@trustlatch/core'
import { type Refusal, refuse } from '@trustlatch/core/extend'
import { assertOption, type ExactJson, JsonNumber, parseExactJson } from '@trustlatch/core/internal'
import type { ProxyRequest } from '../http/request.js'
import { decodeFully, foldCase } from './spellings.js'

/** The keys of a JSON Pointer (RFC 6901). */
export type Pointer = readonly [string, ...string[]]

/** Where a request has its amount. */
export interface AmountSource {
  value: Pointer
  /** A currency code, or where to find one. */
  currency: string | Pointer
}

const malformed = (detail: string): Refusal => refuse('malformed_request', detail)

const decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true })

export function parsePointer(text: unknown): Pointer {
  assertOption(
    typeof text === 'string' && /^\/./.test(text) && !/~(?![01])/.test(text),
    'this must be a JSON Pointer, such as /value or /order/total',
  )
  const keys = text.slice(1).split('/')
  return keys.map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~')) as unknown as Pointer
}

const writePointer = (keys: Pointer): string =>
  keys.map((key) => `/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`).join('')

/** Go and .NET ignore a key's case, protobuf takes `unit_price` for `unitPrice`, and C ends a key at a zero byte. */
const foldKey = (key: string): string =>
  foldCase(key.split('\0', 1)[0] as string).replace(/[\s_\p{Cs}-]/gu, '')

/** One member of an object or list. It refuses if another key could be taken for this one. */
export function memberOf(parent: ExactJson | undefined, key: string): ExactJson | undefined {
  if (Array.isArray(parent)) return /^(?:0|[1-9]\d*)$/.test(key) ? parent[Number(key)] : undefined
  if (!(parent instanceof Map)) return undefined
  const folded = foldKey(key)
  for (const other of parent.keys()) {
    if (other !== key && foldKey(other) === folded)
      throw malformed(`The body has another spelling of the key "${key}". Send only that one.`)
  }
  return parent.get(key)
}

export function valueAt(root: ExactJson, pointer: Pointer): ExactJson | undefined {
  return pointer.reduce<ExactJson | undefined>(memberOf, root)
}

export function parseBody(bytes: Uint8Array): ExactJson {
  let json: ExactJson | undefined
  try {
    json = parseExactJson(decoder.decode(bytes))
  } catch {
    // The bytes are not UTF-8.
  }
  if (json !== undefined) return json
  throw malformed(
    'The body must be JSON in UTF-8, with no byte order mark, no repeated key and at most 64 levels.',
  )
}

/** Rails, PHP and Spring merge the query into the body's fields, and the query often wins. */
function checkQuery(query: string, pointers: readonly Pointer[]): void {
  const names = query
    .split(/[&;]/)
    .map((field) => decodeFully((field.split('=', 1)[0] as string).replaceAll('+', ' ')))
  // `value[]`, `[value]` and `value.x` all name `value`, and PHP reads `unit.price` as `unit_price`.
  const stems = names.flatMap((name) => [/[^[\].]+/.exec(name)?.[0] ?? '', name.replace(/[[\].]/g, '')])
  const given = new Set([...names, ...stems].map(foldKey))
  const clash = pointers.find(([first]) => given.has(foldKey(first)))
  if (clash) throw malformed(`Send "${clash[0]}" in the body only, and not in the query.`)
}

/** The request's JSON body, from which `pointers` are about to be read. */
export async function readJsonBody(
  { incoming: { headers }, exchange, query, isCompressed }: ProxyRequest,
  pointers: readonly Pointer[],
  maxBytes: number,
): Promise<ExactJson> {
  const isJson = /^application\/json\s*(?:;\s*charset=("?)utf-8\1\s*)?$/i.test(headers['content-type'] ?? '')
  if (!isJson || isCompressed)
    throw malformed('Send the body as application/json, in UTF-8 and uncompressed.')
  if (query !== '') checkQuery(query, pointers)
  return parseBody(await exchange.readBody(maxBytes))
}

export function amountIn(root: ExactJson, source: AmountSource): Amount {
  const found = valueAt(root, source.value)
  const value = found instanceof JsonNumber ? found.text : found
  const currency = typeof source.currency === 'string' ? source.currency : valueAt(root, source.currency)
  // Some parsers read "010" as 8. The guard judges the rest.
  if (typeof value === 'string' && !/^0\d/.test(value) && typeof currency === 'string')
    return { value, currency }
  const currencyPlace =
    typeof source.currency === 'string' ? '' : `, and a currency code at ${writePointer(source.currency)}`
  throw malformed(
    `The request needs a decimal of 0 or more at ${writePointer(source.value)}${currencyPlace}.`,
  )
}
