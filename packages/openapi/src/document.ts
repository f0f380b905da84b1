import { assertOption, isObject, parseExactJson, utf8 } from '@trustlatch/core/internal'
import { CORE_SCHEMA, load, mergeTag, YAMLException } from 'js-yaml'
import { assertAt, mistake, printable, quote } from './place.js'
import { checkExpansion, checkReferences } from './references.js'

export const MAX_DOCUMENT_BYTES = 20 * 1024 * 1024

const MAX_MERGED_KEYS = 1_000_000

/** An object, JSON or YAML text, or the bytes of a file. */
export type DocumentSource = string | Uint8Array | object

/** YAML 1.2 section 5.2: without a byte order mark, the zero byte of a first ASCII character tells. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be'
  return (first === 0xff && second === 0xfe) || second === 0 ? 'utf-16le' : 'utf-8'
}

function decode(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes)
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes)
  } catch {
    throw mistake([], `it is not valid ${encoding.toUpperCase()}. Save it as UTF-8`)
  }
}

function parseYaml(text: string): unknown {
  let value: unknown
  try {
    value = load(text, { schema: CORE_SCHEMA.withTags(mergeTag), maxTotalMergeKeys: MAX_MERGED_KEYS })
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error
    const { mark, reason } = error
    const place = mark ? `line ${mark.line + 1}, column ${mark.column + 1}` : ''
    throw mistake(place, `it cannot be read as YAML or JSON: ${printable(reason.slice(0, 200))}`)
  }
  // Honest anchors multiply a text a few times over, and a bomb by millions.
  checkExpansion(value, Math.min(100_000 + 20 * text.length, MAX_DOCUMENT_BYTES))
  return value
}

function parse(source: string | Uint8Array): unknown {
  const fits = ({ length }: { length: number }): boolean => length <= MAX_DOCUMENT_BYTES
  const isText = typeof source === 'string'
  assertAt(fits(source) && (!isText || fits(utf8(source))), [], 'it is larger than the limit of 20 MiB')
  const text = (isText ? source : decode(source)).replace(/^\uFEFF+/, '')
  // `JSON.parse` would silently drop the first of two equal keys. The YAML parser names the line of any fault.
  return /^\s*\{/.test(text) && parseExactJson(text) !== undefined ? JSON.parse(text) : parseYaml(text)
}

/** Reads an OpenAPI 3.0 or 3.1 document. An object is never changed. */
export function readDocument(source: DocumentSource): Record<string, unknown> {
  const document = typeof source === 'string' || source instanceof Uint8Array ? parse(source) : source
  assertOption(
    isObject(document) && !(document instanceof URL || document instanceof Promise),
    "an OpenAPI document must be an object, or YAML or JSON text. For a file, pass its content: readFileSync('openapi.yaml')",
  )
  assertAt(document.swagger === undefined, ['swagger'], 'this is Swagger 2. Convert it to OpenAPI 3.0 or 3.1')
  const version = document.openapi
  // YAML reads an unquoted 3.0 as the number 3.
  assertAt(
    version === 3 || (typeof version !== 'object' && /^3\.[01](?:\.|$)/.test(String(version))),
    ['openapi'],
    `the version must be 3.0 or 3.1, and is ${version === undefined ? 'missing' : quote(version)}`,
  )
  checkReferences(document)
  return document
}
