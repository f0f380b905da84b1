import {
  CORE_SCHEMA,
  defineMappingTag,
  defineScalarTag,
  defineSequenceTag,
  load,
  mapTag,
  mergeTag,
  YAMLException,
} from 'js-yaml'
import { mistake, printable, REPEATED_KEY, UNKNOWN_TAG } from './place.js'

const MAX_MERGED_KEYS = 1_000_000

type Mapping = Record<string, unknown>

/** A value on its way through a merge (`<<`). Unlike a repeated key, a merged one may be written again. */
class Merged {
  constructor(readonly value: unknown) {}
}

const mergedKeys = new WeakMap<Mapping, Set<string>>()

function addPair(mapping: Mapping, key: unknown, value: unknown): string {
  if (key === UNKNOWN_TAG) return 'a key or a merge has an unknown tag'
  if (value instanceof Merged) {
    mergedKeys.set(mapping, (mergedKeys.get(mapping) ?? new Set<string>()).add(String(key)))
    return mapTag.addPair(mapping, key, value.value)
  }
  const isRepeated = mapTag.has(mapping, key) && !mergedKeys.get(mapping)?.delete(String(key))
  return mapTag.addPair(mapping, key, isRepeated ? REPEATED_KEY : value)
}

const ANY_TAG = { matchByTagPrefix: true, identify: () => false }

/** YAML 1.2 with merges. A repeated key or an unknown tag, such as `!Ref`, leaves a marker in place of its value. */
const SCHEMA = CORE_SCHEMA.withTags(
  mergeTag,
  // The parser calls `get` only to merge one mapping into another.
  { ...mapTag, addPair, get: (mapping: Mapping, key: unknown) => new Merged(mapTag.get(mapping, key)) },
  defineScalarTag('', { ...ANY_TAG, resolve: () => UNKNOWN_TAG }),
  defineSequenceTag('', { ...ANY_TAG, create: () => UNKNOWN_TAG, addItem: () => '' }),
  defineMappingTag('', {
    ...ANY_TAG,
    create: () => UNKNOWN_TAG,
    addPair: () => '',
    has: () => false,
    keys: () => [UNKNOWN_TAG],
    get: () => UNKNOWN_TAG,
  }),
)

/** Control characters that YAML forbids. They usually come from a description in another encoding. */
const FORBIDDEN = /[^\P{Cc}\t\n\r\x85]|[\uFFFE\uFFFF\p{Cs}]/gu

/** Parses YAML or JSON. Only a fault of syntax throws here: the others throw if the value is read for a rule. */
export function parseYaml(text: string): unknown {
  try {
    // With `json`, the parser leaves repeated keys to `addPair`.
    const options = { schema: SCHEMA, json: true, maxTotalMergeKeys: MAX_MERGED_KEYS }
    return load(text.replace(FORBIDDEN, '\uFFFD'), options)
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error
    const { mark, reason } = error
    const place = mark ? `line ${mark.line + 1}, column ${mark.column + 1}` : ''
    throw mistake(place, `it cannot be read as YAML or JSON: ${printable(reason.slice(0, 200))}`)
  }
}
