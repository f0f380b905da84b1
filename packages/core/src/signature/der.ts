const SEQUENCE = 0x30
const INTEGER = 0x02

/** An integer of P-256 has 32 bytes, and DER puts a zero before one whose first bit is set. */
const MAX_INTEGER_BYTES = 33

/**
 * The two integers of an ECDSA P-256 signature in DER, which is what OpenSSL, Java and most key services give.
 * `undefined` for anything else. It only serves to name the mistake: a verifier never accepts DER.
 */
export function readDerSignature(bytes: Uint8Array): [r: Uint8Array, s: Uint8Array] | undefined {
  const integerAt = (offset: number): Uint8Array | undefined => {
    const length = bytes[offset + 1] ?? 0
    const end = offset + 2 + length
    const fits = bytes[offset] === INTEGER && length > 0 && length <= MAX_INTEGER_BYTES && end <= bytes.length
    return fits ? bytes.subarray(offset + 2, end) : undefined
  }
  const r = bytes[0] === SEQUENCE && bytes[1] === bytes.length - 2 ? integerAt(2) : undefined
  const s = r && integerAt(4 + r.length)
  return r && s && 6 + r.length + s.length === bytes.length ? [r, s] : undefined
}
