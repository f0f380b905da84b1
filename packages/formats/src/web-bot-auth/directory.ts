import {
  ALGORITHMS,
  assertOption,
  type FormatContext,
  fetchDocument,
  fetchJson,
  isFiniteNumber,
  isObject,
  isSecureUrl,
  isThenable,
  MAX_KEYS,
  PublicKey,
  parseJsonObject,
  RemoteDocument,
  readConfiguredKeys,
  staticKeys,
} from '@trustlatch/core/internal'
import { unmarkPssKeys } from './pss-pem.js'

const MAX_DIRECTORY_BYTES = 256 * 1024
const ACCEPT = 'application/http-message-signatures-directory+json, application/json, */*'

/** The thumbprints of RFC 9421's RSA-PSS, P-256 and Ed25519 test keys, whose private halves are public. */
const TEST_KEYS = [
  'oD0HwocPBSfpNy5W3bpJeyFGY_IQ_YpqxSjQ3Yd-CLA',
  'ydQXMtvbsOsZyFir-Y7A8t7fKEM1gbKPvyFkdpu4fvI',
  'poqkLGiymh_W0uP6PZFw-dvez3QJT5SolqXBCW38r0U',
]

export interface DirectoryKey {
  key: PublicKey
  thumbprint: string
  /** Milliseconds. */
  notBefore: number
  notAfter: number
}

/** One operator's keys. They are never pooled, or one operator's key would pass under another's name. */
export interface Directory {
  /** The first key that `matches`. A miss asks the operator again, at most once per cooldown. */
  find(matches: (entry: DirectoryKey) => boolean): Promise<DirectoryKey | undefined>
}

/** A directory may spell `alg` as RFC 9421 does. An RSA key is good for PSS only. */
function toJoseKey(entry: unknown): unknown {
  if (!isObject(entry)) return entry
  const registered = Object.entries(ALGORITHMS).find(([, { http }]) => http && http === entry.alg)?.[0]
  return { ...entry, alg: registered ?? entry.alg ?? (entry.kty === 'RSA' ? 'PS512' : undefined) }
}

const isUsable = (key: PublicKey): boolean => key.jwk.kty !== 'RSA' || key.algorithms.includes('PS512')

/** A time that cannot be read leaves the key valid at no time. */
function toMilliseconds(seconds: unknown, fallback: number): number {
  if (seconds === undefined) return fallback
  return isFiniteNumber(seconds) ? seconds * 1000 : Number.NaN
}

async function readKeys(entries: readonly unknown[]): Promise<DirectoryKey[]> {
  const keys: DirectoryKey[] = []
  for (const entry of entries) {
    const key = PublicKey.from(toJoseKey(entry))
    if (!key || !isUsable(key)) continue
    const { nbf, exp } = entry as Record<string, unknown>
    keys.push({
      key,
      thumbprint: await key.thumbprint(),
      notBefore: toMilliseconds(nbf, 0),
      notAfter: toMilliseconds(exp, Number.POSITIVE_INFINITY),
    })
  }
  return keys
}

/** The keys given as the option `what`. Throws at once if there is none that could verify a signature. */
export function configuredDirectory(input: unknown, what: string): Directory {
  const json = typeof input === 'string' ? parseJsonObject(input.trim()) : input
  const entries = isObject(json) ? (Array.isArray(json.keys) ? json.keys : [json]).map(toJoseKey) : undefined
  const known = readConfiguredKeys(entries ? { keys: entries } : unmarkPssKeys(input), what)
  assertOption(
    !Array.isArray(known) || known.some(isUsable),
    `${what} holds only RSA keys that are not for PS512`,
  )
  const load = async (): Promise<DirectoryKey[]> =>
    readKeys(entries ?? (await staticKeys(known).get()).map(({ jwk, kid }) => ({ ...jwk, kid })))
  let keys: DirectoryKey[] | undefined
  return {
    async find(matches) {
      keys ??= await load()
      return keys.find(matches)
    },
  }
}

/** The document is a JWK Set, or client metadata that holds one or points to one on its own origin. */
async function fetchEntries(context: FormatContext, url: string, signal: AbortSignal): Promise<unknown[]> {
  const options = { accept: ACCEPT, limit: MAX_DIRECTORY_BYTES, signal }
  const { keys, jwks, jwks_uri: uri } = parseJsonObject(await fetchDocument(context, url, options)) ?? {}
  let entries = keys ?? (isObject(jwks) ? jwks.keys : undefined)
  if (entries === undefined && isSecureUrl(uri) && new URL(uri).origin === new URL(url).origin) {
    entries = (await fetchJson(context, uri, signal)).keys
  }
  if (!Array.isArray(entries)) throw new Error('the document is not a JWK Set')
  if (entries.length > MAX_KEYS) throw new Error(`the set has more than ${MAX_KEYS} keys`)
  return entries
}

export function remoteDirectory(context: FormatContext, url: string): Directory {
  const document = new RemoteDocument<DirectoryKey[]>(context, {
    subject: "the operator's keys",
    url,
    code: 'keys_unavailable',
    maxAge: () => context.keysMaxAge,
    stale: context.keysStale,
    async load(signal) {
      const keys = await readKeys(await fetchEntries(context, url, signal))
      return keys.filter(({ thumbprint }) => !TEST_KEYS.includes(thumbprint))
    },
  })
  return {
    async find(matches) {
      const current = document.get()
      // Keys that had to be waited for were asked for just now.
      return (await current).find(matches) ?? (await document.reload(isThenable(current))).find(matches)
    },
  }
}
