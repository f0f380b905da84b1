// The plain part of DIF Presentation Exchange 2, which drafts of OpenID4VP used before DCQL.
import { isFiniteNumber, isObject } from '@trustlatch/core/internal'
import { type ClaimPath, type FoundClaim, MAX_DEPTH } from '@trustlatch/formats/internal'
import { assertFormat, type CredentialFormat, toFormat } from './credential.js'
import { plainName, refuseOthers, unsupported, wellFormed } from './error.js'
import {
  type ClaimQuery,
  type CredentialQuery,
  MAX_CREDENTIALS,
  type Query,
  readList,
  readNames,
  readObjects,
} from './query.js'

type Json = Record<string, unknown>
type Test = (value: unknown) => boolean

const LABELS = ['id', 'name', 'purpose']
const STEP = /\.([\w#@-]+)|\[(?:'([^'\\]*)'|"([^"\\]*)"|(\d{1,6})|\*)\]/gy
const PLAIN_PATTERN = /^(\^?)((?:[^\\^$*+?()[\]{}|]|\\[^\w])*)(\$?)$/

/** Reads a JSONPath of names, indexes and `[*]`. */
export function readJsonPath(text: unknown): ClaimPath {
  const steps =
    typeof text === 'string' && text.startsWith('$') ? [...text.slice(1).matchAll(STEP)] : undefined
  if (!steps || steps.length > MAX_DEPTH || `$${steps.map(([whole]) => whole).join('')}` !== text) {
    throw unsupported('a JSONPath with anything but names, indexes and [*]')
  }
  return steps.map(
    ([, dotted, single, double, index]) => dotted ?? single ?? double ?? (index ? Number(index) : null),
  )
}

/** Another party's regular expression could run for ever, so only plain text is read. A `.` is a full stop. */
function readPattern(pattern: unknown): Test {
  const match = typeof pattern === 'string' && pattern.length <= 512 && PLAIN_PATTERN.exec(pattern)
  if (!match) throw unsupported('a "pattern" that is more than plain text between an optional ^ and $')
  const [, start, escaped = '', end] = match
  const text = escaped.replace(/\\(.)/gs, '$1')
  return (value) => {
    if (typeof value !== 'string') return false
    if (start) return end ? value === text : value.startsWith(text)
    return end ? value.endsWith(text) : value.includes(text)
  }
}

function readKeyword(keyword: string, operand: unknown): Test {
  switch (keyword) {
    case 'type':
      wellFormed(typeof operand === 'string', 'A filter\'s "type" must be one name.')
      if (operand === 'integer') return Number.isInteger
      return (value) => operand === (Array.isArray(value) ? 'array' : value === null ? 'null' : typeof value)
    case 'const':
    case 'enum': {
      const values = keyword === 'const' ? [operand] : readList(operand, '"enum"')
      if (values.some((value) => value && typeof value === 'object'))
        throw unsupported(`an object in "${keyword}"`)
      return (value) => values.includes(value)
    }
    case 'pattern':
      return readPattern(operand)
    case 'minimum':
    case 'maximum':
      wellFormed(isFiniteNumber(operand), `A filter's "${keyword}" must be a number.`)
      return (value) => isFiniteNumber(value) && (keyword === 'minimum' ? value >= operand : value <= operand)
    default:
      throw unsupported(`"${plainName(keyword)}" in a filter`)
  }
}

function readTest(schema: unknown): Test {
  wellFormed(isObject(schema), 'A "filter" must be an object.')
  const tests = Object.entries(schema).map(([keyword, operand]) => readKeyword(keyword, operand))
  return (value) => tests.every((test) => test(value))
}

function readFilter(filter: unknown): ClaimQuery['filter'] {
  wellFormed(isObject(filter), 'A "filter" must be an object.')
  const { contains, ...rest } = filter
  const test = readTest(rest)
  const itemOf = ({ path, value }: FoundClaim, fits: Test): FoundClaim | undefined => {
    const index = Array.isArray(value) ? value.findIndex(fits) : -1
    return index < 0 ? undefined : { path: [...path, index], value: (value as unknown[])[index] }
  }
  // A filter for a string, put on a list such as `$.type`, asks for one of its items.
  if (contains === undefined) return (claim) => (test(claim.value) ? claim : itemOf(claim, test))
  const testItem = readTest(contains)
  return (claim) => (test(claim.value) ? itemOf(claim, testItem) : undefined)
}

/** An optional field decides nothing, so a wallet keeps it to itself. */
function readField(field: Json): ClaimQuery[] {
  refuseOthers(field, [...LABELS, 'path', 'filter', 'optional', 'intent_to_retain'], 'a field')
  const paths = readNames(field.path, '"path"').map(readJsonPath)
  wellFormed(!paths.some(({ length }) => length === 0), 'A field\'s "path" must name a claim.')
  const filter = field.filter === undefined ? undefined : readFilter(field.filter)
  return field.optional === true ? [] : [{ paths, filter }]
}

function readFormats(format: unknown): CredentialFormat[] {
  if (format === undefined) return ['dc+sd-jwt', 'jwt_vc_json']
  wellFormed(isObject(format), '"format" must be an object.')
  const names = Object.keys(format)
  const known = names.flatMap((name) => toFormat(name) ?? [])
  return known.length > 0 ? [...new Set(known)] : [assertFormat(names[0])]
}

function readDescriptor(descriptor: Json, defaultFormat: unknown): CredentialQuery {
  refuseOthers(descriptor, [...LABELS, 'format', 'constraints'], 'an input descriptor')
  const { id, format = defaultFormat, constraints } = descriptor
  wellFormed(typeof id === 'string' && id && id.length <= 256, 'An input descriptor needs an "id".')
  wellFormed(isObject(constraints), 'An input descriptor needs "constraints".')
  refuseOthers(constraints, ['fields', 'limit_disclosure'], 'constraints')
  const formats = readFormats(format)
  return {
    id,
    // A plain JWT shows everything.
    formats:
      constraints.limit_disclosure === 'required' ? formats.filter((name) => name === 'dc+sd-jwt') : formats,
    types: [[]],
    claimSets: [readObjects(constraints.fields, '"fields"').flatMap(readField)],
    multiple: false,
    needsHolder: true,
  }
}

export function readPresentationDefinition(definition: unknown): Query {
  wellFormed(isObject(definition), 'A presentation definition must be a JSON object.')
  refuseOthers(definition, [...LABELS, 'format', 'input_descriptors'], 'a presentation definition')
  const { id, format } = definition
  wellFormed(typeof id === 'string' && id, 'A presentation definition needs an "id".')
  const credentials = readObjects(definition.input_descriptors, '"input_descriptors"', MAX_CREDENTIALS).map(
    (descriptor) => readDescriptor(descriptor, format),
  )
  const ids = credentials.map((credential) => credential.id)
  wellFormed(new Set(ids).size === ids.length, 'Two input descriptors have the same "id".')
  return { language: 'presentation-definition', id, credentials, sets: [{ options: [ids], required: true }] }
}
