import type { Async, Format, TrustLevel } from '@trustlatch/core'
import {
  type Credential,
  defineFormat,
  type FormatContext,
  type GuardedRequest,
  type Presentation,
  refuse,
} from '@trustlatch/core/extend'
import {
  andThen,
  assertOption,
  checkKeys,
  checkTypes,
  describeError,
  hash,
  invalidCredential,
  TOKEN_HEADER,
} from '@trustlatch/core/internal'
import { type ApiKeyRecord, NAME, readRecord } from './records.js'

/** What {@link apiKeys} takes. It needs either `keys` or `lookup`. */
export interface ApiKeysOptions {
  /** The records of all keys. They are read once, at set-up. */
  keys?: readonly ApiKeyRecord[]
  /**
   * Finds the record with this hash, which is in lower-case hex, or gives nothing. It is called for every request, so
   * a deleted key stops working at once. If it throws or takes too long, the request gets a 503.
   */
  lookup?: (hash: string) => Async<ApiKeyRecord | null | undefined>
  /** The header that carries the key. Default `'X-API-Key'`. */
  header?: string
  /** Also reads `Authorization: Bearer`, if the token starts with this. */
  prefix?: string
  /** Lowers any higher level to this one. */
  maxTrust?: TrustLevel
}

type FindKey = (hash: string) => Async<Credential | undefined>

const KEY_SHAPE = /^[!-~]{1,1024}$/
const UNKNOWN_KEY = invalidCredential('The API key is not known.')

/** Where a format looks for its keys. `header` is in lower case. */
interface Place {
  header: string
  prefix: string | undefined
}

const placesByVerifier = new WeakMap<FormatContext, Place[]>()

/**
 * The first format that finds a key decides the request, so a second one that looks in the same place would never be
 * asked. Gives the places of all the verifier's formats, in a list that grows as the later ones are opened.
 */
function reservePlace(context: FormatContext, place: Place): readonly Place[] {
  const places = placesByVerifier.get(context) ?? []
  const clashes = ({ header, prefix }: Place): boolean =>
    prefix !== undefined && place.prefix !== undefined
      ? prefix.startsWith(place.prefix) || place.prefix.startsWith(prefix)
      : header === place.header
  assertOption(
    !places.some(clashes),
    'two apiKeys formats would read the same keys. Join them in one lookup, or give each a header or a prefix of its own',
  )
  places.push(place)
  placesByVerifier.set(context, places)
  return places
}

function listedKeys(keys: readonly ApiKeyRecord[]): FindKey {
  assertOption(Array.isArray(keys), 'keys must be a list of { hash, id, trustLevel }')
  const records = keys.map((record, index) => readRecord(record, `keys[${index}]`))
  const byHash = new Map(records.map((record) => [record.hash, record.credential]))
  assertOption(
    byHash.size === keys.length,
    'two entries of keys have the same hash. Give each agent a key of its own',
  )
  return (digest) => byHash.get(digest)
}

function lookedUpKeys(lookup: NonNullable<ApiKeysOptions['lookup']>, { call, log }: FormatContext): FindKey {
  return async (digest) => {
    const record = await call('the lookup of an API key', () => lookup(digest))
    if (record === undefined || record === null) return undefined
    try {
      const found = readRecord(record, 'the result of lookup')
      // A query that ignores its argument would otherwise let any key in.
      assertOption(found.hash === digest, 'lookup must give the record with the hash that it was asked for')
      return found.credential
    } catch (error) {
      log('error', "an API key's record cannot be used", { error: describeError(error) })
      throw invalidCredential("The API key's record cannot be used. Tell the owner of the API.").with({
        error,
      })
    }
  }
}

function present(credential: Credential | undefined, now: number): Presentation {
  if (!credential) throw UNKNOWN_KEY
  const { issuer, links, expiresAt = Number.POSITIVE_INFINITY } = credential
  if (now < expiresAt * 1000) return { credential, proof: { kind: 'bearer' } }
  throw refuse('credential_expired', 'The API key has expired.', { claimed: { issuer, id: links[0].id } })
}

/**
 * Admits callers by an API key, and gives each a level, scopes and limits. The API keeps only each key's SHA-256, which
 * is enough for a long random key and not for a password. A key is a bearer secret: whoever copies it can use it.
 *
 * ```ts
 * const formats = [apiKeys({ keys: [{ hash, id: 'nightly-export', trustLevel: 'L2' }] })]
 * app.use(verifyAgentTrust({ formats }))
 * ```
 */
export function apiKeys(options: ApiKeysOptions): Format {
  checkKeys(options, ['keys', 'lookup', 'header', 'prefix', 'maxTrust'], 'the options of apiKeys')
  checkTypes(options, 'function', ['lookup'])
  checkTypes(options, 'string', ['header', 'prefix'])
  const { keys, lookup, header = 'X-API-Key', prefix } = options
  assertOption(
    (keys === undefined) !== (lookup === undefined),
    'apiKeys needs either keys or lookup, and not both',
  )
  const name = header.toLowerCase()
  assertOption(
    /^[\w-]+$/.test(name) && name !== 'authorization' && name !== TOKEN_HEADER,
    "header must name a header of the key's own, such as 'X-API-Key'. To read Authorization, set prefix",
  )
  assertOption(
    prefix === undefined || KEY_SHAPE.test(prefix),
    "prefix must be the start of every key, such as 'tlk_'",
  )
  const listed = keys === undefined ? undefined : listedKeys(keys)

  function keyOf({ headers }: GuardedRequest): string | undefined {
    const key = headers.get(name)
    if (key !== null || prefix === undefined) return key ?? undefined
    const token = /^bearer\s+(\S.*)$/i.exec(headers.get('authorization') ?? '')?.[1]
    return token?.startsWith(prefix) ? token : undefined
  }

  return defineFormat({
    name: NAME,
    maxTrust: options.maxTrust,
    needsNoOrigin: true,
    issuers: [NAME],
    sentAs: `an API key in ${header}`,
    open(context) {
      const find = lookup ? lookedUpKeys(lookup, context) : (listed as FindKey)
      const places = reservePlace(context, { header: name, prefix })
      // Formats that share a header tell their keys apart by the prefix.
      const isAnothers = (key: string): boolean =>
        places.some(
          (other) =>
            other.header === name && other.prefix && other.prefix !== prefix && key.startsWith(other.prefix),
        )
      return {
        detect(request) {
          const key = keyOf(request)
          return key !== undefined && !isAnothers(key)
        },
        read(request) {
          const key = keyOf(request) as string
          if (!KEY_SHAPE.test(key)) throw UNKNOWN_KEY
          // Only the hash is compared, so the time that a search takes tells nothing about a key.
          const found = andThen(hash('sha256', key, 'hex'), find)
          return andThen(found, (credential) => present(credential, context.now()))
        },
      }
    },
  })
}
