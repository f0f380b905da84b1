import {
  type Dictionary,
  isInnerList,
  parseDictionary,
  serializeInnerList,
  serializeItem,
} from 'structured-headers'
import { pathOf } from '../lib/url.js'
import type { Origin } from '../origin.js'
import { type Refusal, refuse } from '../refusal.js'
import type { Parameters } from './field-types.js'

/** The parts of a request that can be signed. */
export interface Message {
  readonly method: string
  readonly target: string
  readonly headers: Pick<Headers, 'get'>
  readonly origin: Origin
}

/** A covered component: its bare name, or a structured item if it has parameters. */
export type Component = string | [name: string, parameters: Parameters]

export function invalidSignature(detail: string): Refusal {
  return refuse('signature_invalid', detail)
}

/** The value of `@query`: the query with its `?`, or a lone `?`. */
export function queryOf(target: string): string {
  return target.slice(pathOf(target).length) || '?'
}

function componentValue(message: Message, name: string): string | null {
  const { target, origin } = message
  switch (name) {
    case '@method':
      return message.method
    case '@authority':
      return origin.authority
    case '@path':
      return origin.prefix + pathOf(target)
    case '@query':
      return queryOf(target)
    case '@scheme':
      return origin.scheme
    case '@request-target':
      return origin.prefix + target
    case '@target-uri':
      return origin.href + target
    default:
      return /^[a-z0-9!#$%&'*+.^_`|~-]+$/.test(name) ? message.headers.get(name) : null
  }
}

/** What has been parsed for one signature base. A signature may name dozens of members of one long field. */
interface ParsedFields {
  /** `null` for a repeated parameter, which cannot be signed by name. */
  query?: Map<string, string | null>
  dictionaries?: Map<string, Dictionary>
}

/** RFC 9421 section 2.2.8. */
function queryParameter(target: string, name: unknown, parsed: ParsedFields): string | null {
  if (!parsed.query) {
    parsed.query = new Map()
    // Written out again, each name and value is in the RFC's encoding, with no `&` or `=` of its own.
    const encoded = new URLSearchParams(queryOf(target)).toString().replaceAll('+', '%20')
    for (const pair of encoded ? encoded.split('&') : []) {
      const [key = '', value = ''] = pair.split('=')
      parsed.query.set(key, parsed.query.has(key) ? null : value)
    }
  }
  return parsed.query.get(name as string) ?? null
}

/** RFC 9421 section 2.1.2. */
function dictionaryMember(message: Message, name: string, key: unknown, parsed: ParsedFields): string | null {
  try {
    parsed.dictionaries ??= new Map()
    const dictionary = parsed.dictionaries.get(name) ?? parseDictionary(componentValue(message, name) ?? '')
    parsed.dictionaries.set(name, dictionary)
    const member = dictionary.get(key as string)
    if (!member) return null
    return isInnerList(member) ? serializeInnerList(member) : serializeItem(member)
  } catch {
    return null
  }
}

/** Of the component parameters, `name` and `key` are supported; `sf`, `bs`, `req` and `tr` are not. */
function qualifiedValue(
  message: Message,
  [name, parameters]: Exclude<Component, string>,
  parsed: ParsedFields,
): string | null {
  if (parameters.size !== 1) return null
  if (name === '@query-param') return queryParameter(message.target, parameters.get('name'), parsed)
  return name.startsWith('@') ? null : dictionaryMember(message, name, parameters.get('key'), parsed)
}

function identifierOf(component: Component): string {
  return typeof component === 'string' ? `"${component}"` : serializeItem(component)
}

function componentLine(message: Message, component: Component, parsed: ParsedFields): string {
  const value =
    typeof component === 'string'
      ? componentValue(message, component)
      : qualifiedValue(message, component, parsed)
  if (value === null)
    throw invalidSignature('The signature covers a component that the request does not have.')
  return `${identifierOf(component)}: ${value}\n`
}

/** RFC 9421 section 2.5. `input` is the serialised list of components with the signature's parameters. */
export function signatureBase(message: Message, components: readonly Component[], input: string): string {
  const seen: string[] = []
  const parsed: ParsedFields = {}
  let base = ''
  for (const component of components) {
    base += componentLine(message, component, parsed)
    const identifier = typeof component === 'string' ? component : identifierOf(component)
    if (seen.includes(identifier)) throw invalidSignature('The signature covers a component twice.')
    seen.push(identifier)
  }
  return `${base}"@signature-params": ${input}`
}

/** The lines of a signature base that hold no credential: derived components, and headers that describe the body. */
const PUBLIC_LINE = /^"(@|content-(digest|type|encoding|length|language)")/

/** The signature base without the value of any header that may be a secret, such as one that a proxy added. */
export function redactedSignatureBase(
  message: Message,
  components: readonly Component[],
  input: string,
): string {
  const parsed: ParsedFields = {}
  const lines = components.map((component) => {
    const line = componentLine(message, component, parsed)
    return PUBLIC_LINE.test(line) ? line : `${identifierOf(component)}: <hidden>\n`
  })
  return `${lines.join('')}"@signature-params": ${input}`
}
