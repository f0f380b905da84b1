import type { PublicKey } from '@trustlatch/core/extend'
import {
  assertOption,
  type ExactJson,
  isObject,
  parseExactJson,
  utf8,
  writeExactJson,
} from '@trustlatch/core/internal'
import type { Problem } from '../keys.js'

/** One JSON value of a file, in the two forms that signed texts are rebuilt from. */
export interface Item {
  plain: Record<string, unknown>
  exact: Map<string, ExactJson>
}

export type Items = readonly [Item, ...Item[]]

/** What the user trusts. Nothing in the evidence itself is. */
export interface Trust {
  keys: readonly PublicKey[]
  root: string | undefined
  now: number
}

export interface Findings {
  /** What the evidence proves. */
  facts: Record<string, string>
  /** What it leaves open. */
  notes: string[]
}

/** A kind of evidence. `check` rejects it by throwing a {@link Flaw}. */
export interface Kind {
  name: string
  /** Whether a file may hold several items. */
  isList?: boolean
  recognises(first: Record<string, unknown>): boolean
  check(items: Items, trust: Trust): Promise<Findings>
}

export class Flaw extends Error implements Problem {
  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message)
  }
}

export function assertEvidence(condition: unknown, code: string, message: string): asserts condition {
  if (!condition) throw new Flaw(code, message)
}

export const objectOf = (value: unknown): Record<string, unknown> => (isObject(value) ? value : {})

/** The member `name`, which must be a string. */
export function textOf(holder: Record<string, unknown>, name: string): string {
  const value = holder[name]
  assertEvidence(typeof value === 'string', 'malformed', `"${name}" is missing, or is not a string.`)
  return value
}

/** A key or a signature, so at most 64 bytes. */
export const fromHex = (text: unknown): Uint8Array | undefined =>
  typeof text === 'string' && /^([0-9a-f]{2}){1,64}$/i.test(text) ? Buffer.from(text, 'hex') : undefined

/** Gives `undefined` where a library's decoder throws. */
export function decodeWith(
  coder: { decode(text: string): Uint8Array },
  text: unknown,
): Uint8Array | undefined {
  try {
    return typeof text === 'string' && text.length <= 200 ? coder.decode(text) : undefined
  } catch {
    return undefined
  }
}

export function assertKeys({ keys }: Trust): readonly PublicKey[] {
  assertOption(
    keys.length > 0,
    "this evidence needs its signer's public key. A key inside the file proves nothing",
  )
  return keys
}

/** Gives the trusted key that made this Ed25519 signature. `what` starts a sentence. */
export async function checkSignature(
  trust: Trust,
  data: string | Uint8Array,
  signature: Uint8Array | undefined,
  what: string,
): Promise<PublicKey> {
  const bytes = typeof data === 'string' ? utf8(data) : data
  for (const key of assertKeys(trust))
    if (signature && (await key.verify('EdDSA', bytes, signature))) return key
  throw new Flaw('bad_signature', `${what} was changed, or is not signed by this key.`)
}

export function toItem(exact: ExactJson | undefined): Item {
  assertEvidence(
    exact instanceof Map,
    'malformed',
    'The file must be valid JSON: objects, with no repeated key.',
  )
  const plain = JSON.parse(writeExactJson(exact), (_, value: unknown) => {
    assertEvidence(
      typeof value !== 'number' || Number.isFinite(value),
      'malformed',
      'A number is out of range.',
    )
    return value
  })
  return { exact, plain }
}

/** UTF-8, or the UTF-16 that PowerShell's redirection writes. */
export function decodeText(bytes: Uint8Array): string {
  const starts = (first: number, second: number): boolean => bytes[0] === first && bytes[1] === second
  const encoding = starts(0xff, 0xfe) ? 'utf-16le' : starts(0xfe, 0xff) ? 'utf-16be' : 'utf-8'
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes)
  } catch {
    throw new Flaw('malformed', 'The file is not UTF-8 text. Save it as UTF-8.')
  }
}

/** Reads an object, an array of objects, or one object a line. */
export function readItems(bytes: Uint8Array): Items {
  const text = decodeText(bytes)
  const whole = parseExactJson(text)
  const lines = (): string[] => text.split(/[\r\n]+/).filter((line) => line.trim())
  const values = whole === undefined ? lines().map(parseExactJson) : Array.isArray(whole) ? whole : [whole]
  const [first, ...rest] = values.map(toItem)
  assertEvidence(first, 'malformed', 'The file holds no evidence.')
  return [first, ...rest]
}
