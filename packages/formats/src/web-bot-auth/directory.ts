import type { Async } from '@trustlatch/core'
import { type FormatContext, PublicKey } from '@trustlatch/core/extend'
import {
  andThen,
  assertOption,
  type Download,
  fetchedKeyEntries,
  isFiniteNumber,
  isObject,
  isSecureUrl,
  isThenable,
  keyEntries,
  parseKeyText,
  RemoteDocument,
  readConfiguredKeys,
  respellKey,
  staticKeys,
} from '@trustlatch/core/internal'
import { parseDate } from '../common/delegation-claims.js'
import { unmarkPssKeys } from './pss-pem.js'

const ACCEPT = 'application/http-message-signatures-directory+json, application/json, */*'
/** As seconds this would be in the year 5138, and as milliseconds it is in 1973. */
const FIRST_IN_MILLISECONDS = 1e11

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
  /** The key with this thumbprint or `kid`, if it is valid now. A miss asks the operator again, once per cooldown. */
  find(keyid: unknown): Promise<DirectoryKey | undefined>
  /** Whether the options give a key of this name. Where the keys can only be read later, it says yes until then. */
  isConfigured(keyid: unknown): boolean
}

const isUsable = (key: PublicKey): boolean => key.jwk.kty !== 'RSA' || key.algorithms.includes('PS512')

const isNamed = ({ key, thumbprint }: DirectoryKey, keyid: unknown): boolean =>
  thumbprint === keyid || (key.kid !== undefined && key.kid === keyid)

function isCurrent({ notBefore, notAfter }: DirectoryKey, { now, tolerance }: FormatContext): boolean {
  return now() >= notBefore - tolerance && now() < notAfter + tolerance
}

/** Operators write seconds, milliseconds or a date. A time that cannot be read leaves the key valid at no time. */
function toMilliseconds(time: unknown, fallback: number): number {
  if (time === undefined) return fallback
  const number = typeof time === 'string' && /^\d+$/.test(time) ? Number(time) : time
  if (!isFiniteNumber(number)) return parseDate(time) ?? Number.NaN
  return number < FIRST_IN_MILLISECONDS ? number * 1000 : number
}

function readKey(entry: unknown): Async<DirectoryKey> | undefined {
  const jwk = respellKey(entry)
  if (!isObject(jwk)) return undefined
  // An RSA key is good for PSS only.
  const key = PublicKey.from({ ...jwk, alg: jwk.alg ?? (jwk.kty === 'RSA' ? 'PS512' : undefined) })
  if (!key || !isUsable(key)) return undefined
  const notBefore = toMilliseconds(jwk.nbf, 0)
  const notAfter = toMilliseconds(jwk.exp, Number.POSITIVE_INFINITY)
  return andThen(key.thumbprint(), (thumbprint) => ({ key, thumbprint, notBefore, notAfter }))
}

function readKeys(entries: readonly unknown[]): Async<DirectoryKey[]> {
  const keys = entries.flatMap((entry) => readKey(entry) ?? [])
  return keys.some(isThenable) ? Promise.all(keys) : (keys as DirectoryKey[])
}

/** Gives the search of one operator's keys, which logs once why none of them can verify anything. */
function createSearch(
  context: FormatContext,
  url: string,
): (keys: readonly DirectoryKey[], keyid: unknown) => DirectoryKey | undefined {
  let logged: string | undefined
  return (keys, keyid) => {
    const current = keys.filter((key) => isCurrent(key, context))
    const fault =
      keys.length > 0
        ? `by their "nbf" and "exp", none of the keys is valid now`
        : "none is a public Ed25519, P-256 or RSA-PSS key for signatures, other than RFC 9421's test keys"
    const cause = current.length > 0 ? undefined : fault
    if (cause && cause !== logged) context.log('warn', 'the operator has no usable key', { url, cause })
    logged = cause
    return (
      current.find(({ thumbprint }) => thumbprint === keyid) ?? current.find((key) => isNamed(key, keyid))
    )
  }
}

/** The keys given as the option `what`. Throws at once if there is none that could verify a signature. */
export function configuredDirectory(
  input: unknown,
  what: string,
): (context: FormatContext, url: string) => Directory {
  const known = readConfiguredKeys(unmarkPssKeys(input), what)
  assertOption(
    !Array.isArray(known) || known.some(isUsable),
    `${what} holds only RSA keys that are not for PS512`,
  )
  // The entries have `nbf` and `exp`, which a key does not keep. PEM has neither.
  const entries = keyEntries(typeof input === 'string' ? parseKeyText(input) : input)
  const load = (): Async<DirectoryKey[]> =>
    entries
      ? readKeys(entries)
      : andThen(staticKeys(known).get(), (keys) => readKeys(keys.map(({ jwk }) => jwk)))
  let keys: DirectoryKey[] | undefined
  const get = (): Async<DirectoryKey[]> => keys ?? andThen(load(), (loaded) => (keys = loaded))

  return (context, url) => {
    const search = createSearch(context, url)
    return {
      find: async (keyid) => search(await get(), keyid),
      isConfigured(keyid) {
        const loaded = get()
        if (!isThenable(loaded)) return loaded.some((key) => isNamed(key, keyid))
        // `find` will throw the same error.
        loaded.catch(() => {})
        return true
      },
    }
  }
}

/** The document holds the keys, or is client metadata that points to them on its own origin. */
async function fetchEntries(download: Download, url: string): Promise<unknown[]> {
  const document = await download.json(url, ACCEPT)
  const uri = isObject(document) && !keyEntries(document) ? document.jwks_uri : undefined
  const isOwn = isSecureUrl(uri) && new URL(uri).origin === new URL(url).origin
  return fetchedKeyEntries(isOwn ? await download.json(uri) : document)
}

export function remoteDirectory(context: FormatContext, url: string): Directory {
  const search = createSearch(context, url)
  const document = new RemoteDocument<DirectoryKey[]>(context, {
    subject: "the operator's keys",
    url,
    code: 'keys_unavailable',
    maxAge: () => context.keysMaxAge,
    stale: context.keysStale,
    async load(download) {
      const keys = await readKeys(await fetchEntries(download, url))
      return keys.filter(({ thumbprint }) => !TEST_KEYS.includes(thumbprint))
    },
  })
  return {
    async find(keyid) {
      const current = document.get()
      // Keys that had to be waited for were asked for just now.
      return search(await current, keyid) ?? search(await document.reload(isThenable(current)), keyid)
    },
    isConfigured: () => false,
  }
}
