import { assertOption, isObject, parseExactJson, utf8 } from '@trustlatch/core/internal'
import { assertAt, quote } from './place.js'
import { checkExpansion, resolve } from './references.js'
import { parseYaml } from './yaml.js'

export const MAX_DOCUMENT_BYTES = 20 * 1024 * 1024

/** An object, JSON or YAML text, or the bytes of a file. */
export type DocumentSource = string | Uint8Array | object

/** YAML 1.2 section 5.2: without a byte order mark, the zero byte of a first ASCII character tells. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be'
  return (first === 0xff && second === 0xfe) || second === 0 ? 'utf-16le' : 'utf-8'
}

function parse(source: string | Uint8Array): unknown {
  const fits = ({ length }: { length: number }): boolean => length <= MAX_DOCUMENT_BYTES
  const isText = typeof source === 'string'
  assertAt(fits(source) && (!isText || fits(utf8(source))), [], 'it is larger than the limit of 20 MiB')
  // Bytes of another encoding become U+FFFD, which is refused in any part that is read for a rule.
  const text = (isText ? source : new TextDecoder(encodingOf(source)).decode(source)).replace(/^\uFEFF+/, '')
  // `JSON.parse` would silently drop the first of two equal keys. The YAML parser names the line of any fault.
  if (/^\s*\{/.test(text) && parseExactJson(text) !== undefined) return JSON.parse(text)
  const value = parseYaml(text)
  // Honest anchors multiply a text a few times over, and a bomb by millions.
  checkExpansion(value, Math.min(100_000 + 20 * text.length, MAX_DOCUMENT_BYTES))
  return value
}

export const isSwagger = (document: Record<string, unknown>): boolean => document.swagger !== undefined

function checkVersion(document: Record<string, unknown>): void {
  const [key, pattern, known] = isSwagger(document)
    ? ['swagger', /^2(?:$|\.0(?:\.|$))/, '2.0']
    : ['openapi', /^3(?:$|\.[0-2](?:\.|$))/, '3.0, 3.1 or 3.2']
  const version = document[key]
  // YAML reads an unquoted 3.0 as the number 3.
  assertAt(
    typeof version !== 'object' && pattern.test(String(version)),
    [key],
    `the version must be ${known}, and is ${version === undefined ? 'missing' : quote(version)}`,
  )
  assertAt(
    key === 'openapi' || document.openapi === undefined,
    [],
    'it has both swagger and openapi. Keep one',
  )
}

/** Reads a Swagger 2.0 or an OpenAPI 3.0, 3.1 or 3.2 document. An object is never changed. */
export function readDocument(source: DocumentSource): Record<string, unknown> {
  const document = typeof source === 'string' || source instanceof Uint8Array ? parse(source) : source
  assertOption(
    isObject(document) && !(document instanceof URL || document instanceof Promise),
    "an OpenAPI document must be an object, or YAML or JSON text. For a file, pass its content: readFileSync('openapi.yaml')",
  )
  checkVersion(document)
  return resolve(document, document, [])
}
