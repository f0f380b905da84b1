// The X.509 library takes milliseconds for an ordinary certificate, and far longer for one that is made to be slow.
// So a caller's certificate reaches it only after a few fields, found by their lengths, show that an anchor signed it.
import type { webcrypto } from 'node:crypto'
import { type Refusal, refuse } from '@trustlatch/core/extend'
import { invalidCredential } from '@trustlatch/core/internal'
import type { TrustedAnchor } from './anchors.js'
import { Extension, Name } from './x509.js'

const VERSION_TAG = 0xa0
const EXTENSIONS_TAG = 0xa3
const MAX_ELEMENTS = 256
const MAX_NAME_BYTES = 1024
/** Room for the algorithm and a signature by P-521. The library would parse whatever else stood there. */
const MAX_UNSIGNED_BYTES = 256
const INTEGER_BYTES: Record<string, number> = { 'P-256': 32, 'P-384': 48, 'P-521': 66 }

interface Element {
  /** With its tag and length. */
  whole: Uint8Array
  content: Uint8Array
}

export const sameBytes = (a: Uint8Array, b: Uint8Array): boolean =>
  a.length === b.length && a.every((byte, at) => byte === b[at])

/** The DER elements that `bytes` starts with. It does not look inside them. */
function elementsIn(bytes: Uint8Array = new Uint8Array()): Element[] {
  const elements: Element[] = []
  for (let at = 0; at + 2 <= bytes.length && elements.length < MAX_ELEMENTS; ) {
    const first = bytes[at + 1] as number
    const start = at + 2 + (first < 0x80 ? 0 : first - 0x80)
    const length =
      first < 0x80 ? first : bytes.subarray(at + 2, start).reduce((sum, byte) => sum * 256 + byte, 0)
    if (start + length > bytes.length) break
    elements.push({
      whole: bytes.subarray(at, start + length),
      content: bytes.subarray(start, start + length),
    })
    at = start + length
  }
  return elements
}

/** RFC 5280 section 4.1. `fields` are those of the signed part, from the serial number on. */
function outline(der: Uint8Array): { signed?: Element; fields: Element[]; signature?: Element } {
  const [signed, , signature] = elementsIn(elementsIn(der)[0]?.content)
  const fields = elementsIn(signed?.content)
  return { signed, signature, fields: fields[0]?.whole[0] === VERSION_TAG ? fields.slice(1) : fields }
}

/** Gives the test of whether a certificate has the extension `oid`. */
export function extensionTest(oid: string): (der: Uint8Array) => boolean {
  const [example] = elementsIn(new Uint8Array(new Extension(oid, false, new Uint8Array(1)).rawData))
  const wanted = (elementsIn(example?.content)[0] as Element).whole
  return (der) => {
    const wrapper = outline(der).fields.find(({ whole }) => whole[0] === EXTENSIONS_TAG)
    const extensions = elementsIn(elementsIn(wrapper?.content)[0]?.content)
    return extensions.some(({ content }) => sameBytes(content.subarray(0, wanted.length), wanted))
  }
}

function nameOf({ whole }: Element): string | undefined {
  try {
    return whole.length <= MAX_NAME_BYTES ? new Name(new Uint8Array(whole).buffer).toString() : undefined
  } catch {
    return undefined
  }
}

/** WebCrypto takes the two integers side by side, where the certificate has a sequence inside a bit string. */
function toRawSignature({ content }: Element, width: number): Uint8Array<ArrayBuffer> {
  const raw = new Uint8Array(2 * width)
  const integers = elementsIn(elementsIn(content.subarray(1))[0]?.content).slice(0, 2)
  for (const [index, integer] of integers.entries()) {
    const digits = integer.content.subarray(-width)
    raw.set(digits, (index + 1) * width - digits.length)
  }
  return raw
}

const imported = new WeakMap<TrustedAnchor, webcrypto.CryptoKey>()

async function isSignedBy(anchor: TrustedAnchor, signed: Element, signature: Element): Promise<boolean> {
  const key = imported.get(anchor) ?? (await anchor.certificate.publicKey.export(crypto))
  imported.set(anchor, key)
  const width = INTEGER_BYTES[(key.algorithm as webcrypto.EcKeyAlgorithm).namedCurve] ?? 0
  const raw = toRawSignature(signature, width)
  return crypto.subtle.verify({ name: 'ECDSA', hash: 'SHA-256' }, key, raw, new Uint8Array(signed.whole))
}

export const unreadable = (): Refusal =>
  invalidCredential("X-AgentPass-Certificate must be padded base64 of a certificate's PEM text.")

/** Refuses a certificate that no anchor signed. Passing earns it nothing but the full check. */
export async function screenCertificate(der: Uint8Array, anchors: readonly TrustedAnchor[]): Promise<void> {
  const { signed, signature, fields } = outline(der)
  const issuer = fields[2] && nameOf(fields[2])
  if (!signed || !signature || issuer === undefined) throw unreadable()
  const named = anchors.filter(({ certificate }) => certificate.subject === issuer)
  if (named.length === 0) {
    throw refuse('issuer_unknown', "This API does not accept certificates from the certificate's issuer.")
  }
  if (der.length - signed.whole.length > MAX_UNSIGNED_BYTES) throw unreadable()
  for (const anchor of named) if (await isSignedBy(anchor, signed, signature).catch(() => false)) return
  throw invalidCredential("The certificate's signature does not verify as ecdsa-with-SHA256.")
}
