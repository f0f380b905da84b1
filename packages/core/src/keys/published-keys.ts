// Key sets as providers and bot operators really publish them. Only the spelling is forgiven: what comes out of here
// is held to the same rules as any other key.
import { fromBase64url, toBase64url } from '../lib/encoding.js'
import { isObject, toList } from '../lib/values.js'
import { ALGORITHMS } from './algorithms.js'

export const MAX_KEYS = 100

const COORDINATE_BYTES = new Map<unknown, number>([
  ['P-256', 32],
  ['P-384', 48],
  ['P-521', 66],
])
const CURVES = ['P-256', 'P-384', 'P-521', 'Ed25519']

/** The entries of a JWK Set, a bare list of keys, a single key, or client metadata with a `jwks`. */
export function keyEntries(document: unknown): unknown[] | undefined {
  const set = isObject(document) && isObject(document.jwks) ? document.jwks : document
  const keys = isObject(set) && set.keys !== undefined ? set.keys : set
  if (Array.isArray(keys)) return keys
  return isObject(keys) && typeof keys.kty === 'string' ? [keys] : undefined
}

/** Like {@link keyEntries}, but throws an error for the log. */
export function fetchedKeyEntries(document: unknown): unknown[] {
  const entries = keyEntries(document)
  if (!entries) {
    const isMetadata = isObject(document) && 'jwks_uri' in document
    throw new Error(`the document is not a JWK Set${isMetadata ? '. Give the URL in its jwks_uri' : ''}`)
  }
  if (entries.length > MAX_KEYS) throw new Error(`the set has more than ${MAX_KEYS} keys`)
  return entries
}

/** Takes base64 with or without padding, in either alphabet. */
function decode(text: unknown): Uint8Array | undefined {
  if (typeof text !== 'string' || text.length > 2048) return undefined
  return fromBase64url(
    text
      .replace(/={1,2}$/, '')
      .replaceAll('+', '-')
      .replaceAll('/', '_'),
  )
}

/** Big-integer libraries add a zero for the sign, and drop the zeros that fill a coordinate to its `width`. */
function respellInteger(text: unknown, width = 0): unknown {
  const bytes = decode(text)
  if (!bytes) return text
  const digits = bytes.subarray(Math.max(bytes.findIndex(Boolean), 0))
  const filled = new Uint8Array(Math.max(width, digits.length))
  filled.set(digits, filled.length - digits.length)
  return toBase64url(filled)
}

function respellMaterial({ kty, x, y, n, e }: Record<string, unknown>, curve: unknown): object {
  if (kty === 'RSA') return { n: respellInteger(n), e: respellInteger(e) }
  const width = COORDINATE_BYTES.get(curve)
  if (width) return { x: respellInteger(x, width), y: respellInteger(y, width) }
  const point = decode(x)
  return { x: point && toBase64url(point) }
}

/** `entry`, spelled as RFC 7517 and RFC 7518 ask. */
export function respellKey(entry: unknown): unknown {
  if (!isObject(entry)) return entry
  // Serialisers write `null`, an empty text or an empty list for a member that was never set.
  const isSet = (value: unknown): boolean => value !== null && (value as { length?: number })?.length !== 0
  const jwk = Object.fromEntries(Object.entries(entry).filter(([, value]) => isSet(value)))
  const { alg, crv, kid, use, key_ops: operations } = jwk
  const curve = CURVES.find((name) => typeof crv === 'string' && name.toLowerCase() === crv.toLowerCase())
  return {
    ...jwk,
    ...respellMaterial(jwk, curve),
    crv: curve,
    kid: typeof kid === 'number' ? String(kid) : kid,
    // Web Bot Auth directories name algorithms as RFC 9421 does.
    alg: Object.entries(ALGORITHMS).find(([, { http }]) => http && http === alg)?.[0] ?? alg,
    // A SPIFFE bundle marks its keys for tokens in this way. Those marked `x509-svid` stay unusable.
    use: use === 'jwt-svid' ? 'sig' : use,
    // A public key that was cut from a private one still says "sign".
    key_ops: toList(operations).includes('sign') ? ['verify'] : operations,
  }
}
