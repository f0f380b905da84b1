import { assertOption, checkKeys, concatBytes, utf8 } from '@trustlatch/core/internal'
import { assertDistinct } from '../common/format-options.js'

/** The object identifiers of the three extensions. */
export interface AgentPassOids {
  trustLevel?: string
  scopes?: string
  issuerId?: string
}

export type Oids = Required<AgentPassOids>

export const DEFAULT_OIDS: Oids = {
  trustLevel: '1.3.6.1.4.1.99999.1.1',
  scopes: '1.3.6.1.4.1.99999.1.2',
  issuerId: '1.3.6.1.4.1.99999.1.3',
}

export const MAX_EXTENSION_BYTES = 4096
const OCTET_STRING = 0x04
const UTF8_STRING = 0x0c

export function readOids(given: AgentPassOids = {}): Oids {
  checkKeys(given, Object.keys(DEFAULT_OIDS), 'oids')
  const oids = { ...DEFAULT_OIDS }
  for (const name of Object.keys(oids) as (keyof Oids)[]) {
    const oid = given[name] ?? oids[name]
    assertOption(
      typeof oid === 'string' && /^[0-2](\.(0|[1-9]\d*))+$/.test(oid),
      `oids.${name} must be an object identifier, such as '${DEFAULT_OIDS[name]}'`,
    )
    oids[name] = oid
  }
  assertDistinct(Object.values(oids), 'the three oids must differ')
  return oids
}

/** A DER tag and length, for contents under 64 KiB. */
function prefix(tag: number, length: number): number[] {
  if (length < 0x80) return [tag, length]
  return length < 0x100 ? [tag, 0x81, length] : [tag, 0x82, length >> 8, length & 0xff]
}

function wrap(tag: number, contents: Uint8Array): Uint8Array {
  return concatBytes([Uint8Array.from(prefix(tag, contents.length)), contents])
}

/** The contents of `bytes`, if they are exactly one DER value with this tag. */
function unwrap(tag: number, bytes: Uint8Array): Uint8Array | undefined {
  const size = [2, 3, 4].find((candidate) => {
    const expected = prefix(tag, bytes.length - candidate)
    return expected.length === candidate && expected.every((byte, at) => bytes[at] === byte)
  })
  return size === undefined ? undefined : bytes.subarray(size)
}

/** Each extension's value is wrapped twice: a UTF8String inside an OCTET STRING of its own. */
export function encodeText(text: string): Uint8Array {
  return wrap(OCTET_STRING, wrap(UTF8_STRING, utf8(text)))
}

export function decodeText(value: Uint8Array): string | undefined {
  const inner = unwrap(OCTET_STRING, value)
  const text = inner && unwrap(UTF8_STRING, inner)
  try {
    return text && new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(text)
  } catch {
    return undefined
  }
}
