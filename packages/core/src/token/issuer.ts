import type { FormatContext } from '../extension.js'
import { ALL_ALGORITHMS, type Algorithm, toAlgorithm } from '../keys/algorithms.js'
import { openIssuerKeys } from '../keys/issuer-keys.js'
import { findSigner, type KeySource, remoteKeys } from '../keys/key-source.js'
import type { PublicKey } from '../keys/public-key.js'
import { type Download, MissingDocument } from '../lib/download.js'
import { assertOption, checkKeys, checkTypes, pickOptions, SetupError } from '../lib/setup.js'
import { assertSecureUrl, isSecureUrl, parseUrl, trimSlash } from '../lib/url.js'
import { isObject, isStringList, toList } from '../lib/values.js'
import type { IssuerOptions } from '../options.js'
import type { Origin } from '../origin.js'
import { invalidCredential, refuse } from '../refusal.js'
import { assertTrustLevel } from '../trust.js'
import type { Async } from '../types.js'
import { checkTime, type Validity } from './grant.js'
import type { Jws } from './jws.js'
import { createStatusCheck } from './status-list.js'
import type { StatusPointer } from './status-list-cache.js'

export const KEYS_PATH = '/.well-known/agent-trust-keys'
export const STATUS_PATH = '/.well-known/agent-trust-status'

const OPTIONS = [
  'issuer',
  'keysUrl',
  'keys',
  'discovery',
  'maxTrust',
  'algorithms',
  'audience',
  'mapClaims',
  'authorizationHeader',
  'allowUnbound',
] as const satisfies (keyof IssuerOptions)[]

const CLAIM_NAMES = {
  id: 'sub',
  onBehalfOf: 'agent_on_behalf_of',
  owner: 'agent_owner',
  trustLevel: 'trust_level',
  scopes: 'scopes',
  score: 'trust_score',
  limits: 'limits',
  wallets: 'wallets',
}

/** A configured issuer, with its cached keys and status lists. */
export class Issuer {
  readonly options: IssuerOptions
  readonly keys: KeySource
  readonly algorithms: readonly Algorithm[]
  /** Refuses unless the entry of a verified token says valid. */
  readonly checkStatus: (pointer: StatusPointer) => Async<void>
  readonly #context: FormatContext
  readonly #explained = new Set<string>()
  readonly #audience: readonly string[]

  /** `defaultKeys` finds the keys where the options do not say; by default at the well-known path. */
  constructor(options: IssuerOptions, context: FormatContext, defaultKeys?: (issuer: string) => KeySource) {
    assertOption(
      isObject(options),
      "each issuer must be an object, such as { issuer: 'https://trust.example.com' }",
    )
    checkKeys(options, OPTIONS, 'an issuer')
    checkTypes(options, 'boolean', ['discovery', 'authorizationHeader', 'allowUnbound'])
    checkTypes(options, 'function', ['mapClaims'])
    const { issuer, maxTrust, algorithms = ['ES256', 'EdDSA'], audience } = options
    assertOption(
      typeof issuer === 'string' && issuer,
      'each issuer needs "issuer": the exact "iss" of its tokens',
    )
    if (maxTrust !== undefined) assertTrustLevel(maxTrust, 'maxTrust')
    const allowed = Array.isArray(algorithms) ? algorithms.map(toAlgorithm) : []
    assertOption(
      allowed.length > 0 && allowed.every(Boolean),
      `algorithms must list some of ${ALL_ALGORITHMS.join(', ')}`,
    )
    assertOption(
      isStringList(toList(audience)) && !toList(audience).includes(''),
      'audience must be a string',
    )

    this.options = pickOptions(options, OPTIONS)
    this.#context = context
    this.algorithms = allowed as Algorithm[]
    this.#audience = toList(audience).map(trimSlash)
    this.keys = this.#openKeys(defaultKeys)
    this.checkStatus = createStatusCheck(context, { issuer, keys: this.keys, algorithms: this.algorithms })
  }

  #openKeys(defaultKeys?: (issuer: string) => KeySource): KeySource {
    const context = this.#context
    const { issuer, keys, keysUrl, discovery } = this.options
    const given = [keys !== undefined, keysUrl !== undefined, discovery].filter(Boolean)
    assertOption(given.length < 2, 'give an issuer only one of keys, keysUrl and discovery')
    const { algorithms } = this
    if (given.length > 0) return openIssuerKeys(context, { issuer, keys, keysUrl, algorithms })
    if (defaultKeys) return defaultKeys(issuer)
    const url = trimSlash(assertSecureUrl(issuer, 'an issuer without "keys" or "keysUrl"')) + KEYS_PATH
    const load = (download: Download): Promise<unknown> =>
      download.json(url).catch((error) => {
        if (!(error instanceof MissingDocument)) throw error
        throw new Error(`${error.message}. For an OpenID provider, set discovery: true or give keysUrl`)
      })
    return remoteKeys(context, url, { algorithms, load })
  }

  /**
   * Logs a likely mistake in this issuer's entry, once, since any caller can cause the line. `advice` must be one of
   * a fixed set of texts, with nothing of the caller's in it.
   */
  explainOnce(advice: string): void {
    if (this.#explained.has(advice)) return
    this.#explained.add(advice)
    this.#context.log('warn', advice, { issuer: this.options.issuer })
  }

  /** Refuses a token that does not hold now, or is meant for another API. */
  checkValidity(validity: Validity, origin: Origin): void {
    checkTime(validity, this.#context.now(), this.#context.tolerance)
    if (validity.audience?.every((aud) => aud !== origin.href && !this.#audience.includes(aud))) {
      throw refuse('wrong_audience', `The token is for another API. Its "aud" must hold ${origin.href}.`)
    }
  }

  /** Refuses a status list that is not on the issuer's own origin. */
  checkStatusUri(uri: string): void {
    const home = parseUrl(this.options.issuer)?.origin
    if (!isSecureUrl(uri) || new URL(uri).origin !== home) {
      throw invalidCredential("The token's status list must be on its issuer's origin.")
    }
  }

  /** The key that signed `jws`. */
  async findSigner(jws: Jws): Promise<PublicKey> {
    const algorithm = toAlgorithm(jws.header.alg)
    if (!algorithm || !this.algorithms.includes(algorithm)) {
      if (algorithm) {
        this.explainOnce(
          `refused a token for its algorithm. If the issuer signs with ${algorithm}, add it to "algorithms"`,
        )
      }
      throw invalidCredential(`The token's "alg" must be one of ${this.algorithms.join(', ')}.`)
    }
    return findSigner(this.keys, jws)
  }

  /** What `mapClaims` makes of verified claims, under the native claim names, to be laid over them. */
  async mapClaims(claims: Record<string, unknown>): Promise<Record<string, unknown>> {
    const mapped: unknown =
      (await this.#context.call('mapClaims', () => this.options.mapClaims?.(claims), {
        blame: invalidCredential('The token lacks claims that this API needs.'),
      })) ?? {}
    if (!isObject(mapped))
      throw new SetupError('mapClaims must return an object, such as { trustLevel, scopes }')
    checkKeys(mapped, Object.keys(CLAIM_NAMES), 'the result of mapClaims')
    const overrides: Record<string, unknown> = mapped.scopes === undefined ? {} : { scope: undefined }
    for (const [field, claim] of Object.entries(CLAIM_NAMES)) {
      if (mapped[field] !== undefined) overrides[claim] = mapped[field]
    }
    return overrides
  }
}

/** The issuers by their exact `iss`. */
export function openIssuers(
  list: readonly IssuerOptions[],
  context: FormatContext,
  defaultKeys?: (issuer: string) => KeySource,
): Map<unknown, Issuer> {
  assertOption(
    Array.isArray(list),
    "issuers must be a list, such as [{ issuer: 'https://trust.example.com' }]",
  )
  const issuers = new Map(list.map((options) => [options?.issuer, new Issuer(options, context, defaultKeys)]))
  assertOption(issuers.size === list.length, 'an issuer is listed twice. Merge the two entries')
  return issuers
}
