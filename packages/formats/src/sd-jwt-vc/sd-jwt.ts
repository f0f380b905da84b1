// SD-JWT (RFC 9901): the parts of one, and the claims that its disclosures reveal.
import { Disclosure, unpackObj } from '@sd-jwt/core'
import type { Async } from '@trustlatch/core'
import type { Refusal } from '@trustlatch/core/extend'
import {
  hash,
  invalidCredential,
  isObject,
  type Jws,
  readJws,
  toBase64url,
  typeOf,
  utf8,
} from '@trustlatch/core/internal'

export type Claims = Record<string, unknown>

export const SD_JWT_VC_TYPE = 'dc+sd-jwt'
export const MAX_DISCLOSURES = 256
export const MAX_DEPTH = 16

/**
 * Claims whose absence would widen a right, so that a holder must not be able to withhold any part of them.
 * The first row is SD-JWT VC's own list. A token without `wallets` may pay from any.
 */
export const CLEAR_CLAIMS = [
  ...['iss', 'nbf', 'exp', 'cnf', 'vct', 'vct#integrity', 'aka_vcts', 'status'],
  ...['aud', 'credentialStatus', 'limits', 'wallets'],
]

const HASHES = new Map<unknown, (text: string) => Async<string>>([
  ['sha-256', (text) => hash('sha256', text, 'base64url')],
  ['sha-512', (text) => hash('sha512', text, 'base64url')],
  [
    'sha-384',
    async (text) =>
      toBase64url(
        new Uint8Array(await crypto.subtle.digest('SHA-384', utf8(text) as Uint8Array<ArrayBuffer>)),
      ),
  ],
])

/** An SD-JWT, decoded and not yet trusted. */
export interface SdJwt {
  /** The issuer's JWT, as received and decoded. */
  jwt: string
  jws: Jws
  /** As received. */
  disclosures: string[]
}

/** `vc+sd-jwt` is the name from before November 2024. */
export function isSdJwtVc(jws: Jws): boolean {
  const type = typeOf(jws)
  return type === SD_JWT_VC_TYPE || type === 'vc+sd-jwt'
}

/** Splits after the last `~`: into what `sd_hash` covers, and the key binding JWT or `''`. */
export function splitKeyBinding(text: string): [sdJwt: string, keyBinding: string] {
  const end = text.lastIndexOf('~') + 1
  return [text.slice(0, end), text.slice(end)]
}

/** Decodes an SD-JWT that has no key binding JWT, or refuses. */
export function readSdJwt(text: string): SdJwt {
  const [jwt = '', ...disclosures] = text.split('~', MAX_DISCLOSURES + 3)
  if (disclosures.length > MAX_DISCLOSURES + 1) {
    throw invalidCredential(`The credential has more than ${MAX_DISCLOSURES} disclosures.`)
  }
  if (disclosures.pop() !== '' || !disclosures.every((part) => /^[\w-]+$/.test(part))) {
    throw invalidCredential('An SD-JWT must be a JWT and its disclosures, each followed by "~".')
  }
  return { jwt, jws: readJws(jwt), disclosures }
}

/** Hashes with the algorithm that the issuer chose. */
export function digestOf({ payload: { _sd_alg: name = 'sha-256' } }: Jws, text: string): Async<string> {
  const digest = HASHES.get(name)
  if (!digest) throw invalidCredential('The credential\'s "_sd_alg" must be sha-256, sha-384 or sha-512.')
  return digest(text)
}

/** The objects and arrays in JSON data. Refuses data that is nested too deeply. */
function containers(root: unknown): object[] {
  const found: object[] = typeof root === 'object' && root !== null ? [root] : []
  for (let depth = 1, start = 0; start < found.length; depth++) {
    if (depth > MAX_DEPTH) {
      throw invalidCredential(`The credential's claims are nested more than ${MAX_DEPTH} deep.`)
    }
    for (const end = found.length; start < end; start++) {
      const container = found[start] as object
      for (const value of Array.isArray(container) ? container : Object.values(container)) {
        if (typeof value === 'object' && value !== null) found.push(value)
      }
    }
  }
  return found
}

export function checkDepth(value: unknown): void {
  containers(value)
}

/** Whether some part of `value` is left to a disclosure. */
export function hasDigests(value: unknown): boolean {
  return containers(value).some((part) => '_sd' in part || '...' in part)
}

/** The digests that stand in `value` for its hidden parts. It refuses data that is nested too deeply. */
function digestsIn(value: unknown): unknown[] {
  return (containers(value) as Claims[]).flatMap((part) => part._sd ?? part['...'] ?? [])
}

export function decodeDisclosure(encoded: string): Disclosure {
  try {
    // The digest is known by now, so the library need not hash.
    return Disclosure.fromEncodeSync(encoded, { alg: 'sha-256', hasher: () => new Uint8Array() })
  } catch {
    throw invalidCredential('A disclosure must be [salt, name, value] or [salt, value], as base64url JSON.')
  }
}

const misplaced = (): Refusal =>
  invalidCredential(
    'Each disclosure must match exactly one digest that the issuer signed, and must not repeat the name of another claim.',
  )

/**
 * The disclosures by digest, in the order in which they came. Anyone can add one to a credential that they have seen,
 * so one is parsed only when its digest has been found in what the issuer signed.
 */
export async function decodeDisclosures({ jws, disclosures }: SdJwt): Promise<Map<string, Disclosure>> {
  const encoded = new Map<unknown, string>()
  for (const text of disclosures) encoded.set(await digestOf(jws, text), text)
  if (encoded.size < disclosures.length) throw invalidCredential('The credential repeats a disclosure.')

  const decoded = new Map<unknown, Disclosure>()
  const wanted = digestsIn(jws.payload)
  for (const digest of wanted) {
    const text = encoded.get(digest)
    if (text === undefined || decoded.has(digest)) continue
    const disclosure = decodeDisclosure(text)
    decoded.set(digest, disclosure)
    for (const inner of digestsIn(disclosure.value)) wanted.push(inner)
  }
  if (decoded.size < encoded.size) throw misplaced()
  return new Map(
    Array.from(encoded.keys(), (digest) => [digest as string, decoded.get(digest) as Disclosure]),
  )
}

/** The claims with the disclosures put in their places (RFC 9901 section 7.1). It checks no signature. */
export async function revealClaims(sdJwt: SdJwt): Promise<Claims> {
  const { _sd_alg, ...payload } = sdJwt.jws.payload
  // With no disclosure nothing else would notice a hash that we do not know.
  await digestOf(sdJwt.jws, '')
  const byDigest = Object.assign(Object.create(null), Object.fromEntries(await decodeDisclosures(sdJwt)))
  let claims: unknown
  try {
    claims = unpackObj(payload, byDigest).unpackedObj
  } catch {
    // The library's messages repeat the caller's text.
  }
  if (!isObject(claims)) throw misplaced()
  checkDepth(claims)
  return claims
}

/** Like {@link revealClaims}, but refuses a credential whose holder could withhold a restriction. */
export async function revealVcClaims(sdJwt: SdJwt): Promise<Claims> {
  const claims = await revealClaims(sdJwt)
  const { payload } = sdJwt.jws
  for (const name of CLEAR_CLAIMS) {
    if (name in payload ? hasDigests(payload[name]) : name in claims) {
      throw invalidCredential(`The credential's "${name}" must be wholly in the clear, not in a disclosure.`)
    }
  }
  return claims
}
