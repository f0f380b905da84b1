import type { Jwk, Limits, Owner, Person, TrustLevel } from '@trustlatch/core'
import { PublicKey } from '@trustlatch/core/extend'
import {
  asSetup,
  assertOption,
  checkKeys,
  checkTypes,
  DEFAULT_LIFETIME,
  GRANT_OPTIONS,
  grantClaims,
  isCount,
  isObject,
  isSecureUrl,
  MAX_HEADER_LENGTH,
  MAX_KEYS,
  MAX_STATUS_BYTES,
  PrivateKey,
  ROOT_TYPE,
  randomId,
  readGrant,
  readOwner,
  readPerson,
  STATUS_LIST_TYPE,
  STATUS_PATH,
  trimSlash,
  utf8,
} from '@trustlatch/core/internal'
import { readOwnClaims } from './own-claims.js'
import { encodeStatusList } from './status-list.js'

/** The options of {@link createIssuer}. */
export interface IssuerConfig {
  /** The `iss` of every token: the URL under which the well-known documents are served. */
  issuer: string
  /**
   * The issuer's keys. The first must be private, and signs every token. The others are only published, and may be
   * private or public.
   */
  keys: readonly Jwk[]
  /** The number of entries in the status list. The default is 2^20, and the maximum is 2^25. */
  statusSize?: number
  /** Replaces the clock. It returns milliseconds since the epoch. */
  now?: () => number
}

/** What one token says about an agent. */
export interface IssueOptions {
  /** The agent's id: 1 to 256 characters, with no control character and no `>`. */
  subject: string
  trustLevel: TrustLevel
  scopes?: readonly string[]
  /** Binds the token to the agent's key. A token needs this, `audience`, or both. */
  publicJwk?: Jwk
  /** The APIs that may accept the token. */
  audience?: string | readonly string[]
  /** The token's lifetime in seconds. The default is 3600. */
  expiresIn?: number
  /** The issuer's rating of the agent, from 0 to 100. */
  score?: number
  limits?: Limits
  /** CAIP-10 accounts that the agent may pay from. */
  wallets?: readonly string[]
  /** How many delegations may follow. Default 0. */
  maxDepth?: number
  /** The token's place in the status list. Without one it cannot be revoked. */
  statusIndex?: number
  /** The person for whom the agent acts. Its delegates act for the same person. */
  onBehalfOf?: Person
  /** The organisation that runs the agent. Its delegates have the same owner. */
  owner?: Owner
  /** Claims of your own, which an API reads from `agent.claims`. A name that verifiers read, such as `scope`, throws. */
  claims?: Readonly<Record<string, unknown>>
}

const ISSUE_OPTIONS = [...GRANT_OPTIONS, 'score', 'statusIndex', 'onBehalfOf', 'owner', 'claims']

/** Signs tokens and status lists. It keeps no state, so you must remember which status indexes are taken or revoked. */
export interface Issuer {
  /** Signs a token. It throws instead of making one that a verifier would refuse. */
  issue(options: IssueOptions): Promise<string>
  /** The key set, to be served at `/.well-known/agent-trust-keys`. */
  jwks(): { keys: Jwk[] }
  /** The signed list, to be served at `/.well-known/agent-trust-status`. `ttl` asks for a shorter cache, in seconds. */
  statusList(revokedIndexes?: Iterable<number>, options?: { ttl?: number }): Promise<string>
}

async function publish(jwk: Jwk): Promise<Jwk> {
  const key =
    isObject(jwk) && jwk.d !== undefined ? new PrivateKey(jwk, 'each of keys').publicKey : PublicKey.from(jwk)
  assertOption(key && key.jwk.kty !== 'RSA', 'each of keys must be a P-256 or Ed25519 JWK')
  return { ...key.jwk, kid: key.kid ?? (await key.thumbprint()), alg: key.algorithms[0], use: 'sig' }
}

/**
 * Makes an issuer, which signs tokens that vouch for agents. It rejects if a key or an option cannot be used.
 *
 * ```ts
 * const issuer = await createIssuer({ issuer: 'https://trust.example.com', keys: [privateJwk] })
 * const token = await issuer.issue({ subject: 'billing-bot', trustLevel: 'L2', publicJwk: agentPublicJwk })
 * ```
 */
export async function createIssuer(config: IssuerConfig): Promise<Issuer> {
  checkKeys(config, ['issuer', 'keys', 'statusSize', 'now'], 'the options of createIssuer')
  checkTypes(config, 'function', ['now'])
  const { issuer, keys, statusSize = 2 ** 20, now = () => Date.now() } = config
  assertOption(
    typeof issuer === 'string' && issuer,
    "issuer must be the issuer's URL, such as 'https://trust.example.com'",
  )
  assertOption(
    Array.isArray(keys) && keys.length > 0 && keys.length <= MAX_KEYS,
    `keys must list 1 to ${MAX_KEYS} JWKs`,
  )
  assertOption(
    isCount(statusSize, 1) && statusSize <= MAX_STATUS_BYTES * 8,
    'statusSize must be a whole number up to 2^25',
  )
  const signer = new PrivateKey(keys[0], 'the first of keys')
  // A damaged key should fail now, and not at the first token.
  const probe = utf8(issuer)
  assertOption(
    await signer.publicKey.verify(signer.algorithm, probe, await signer.sign(probe)),
    'the first of keys is damaged: its private and public parts do not match',
  )
  const published = await Promise.all(keys.map(publish))
  assertOption(
    new Set(published.map(({ kid }) => kid)).size === keys.length,
    'two of keys have the same kid. Drop or rename one',
  )
  const kid = published[0]?.kid
  const uri = trimSlash(issuer) + STATUS_PATH
  const seconds = (): number => Math.floor(now() / 1000)

  return {
    async issue(options) {
      checkKeys(options, ISSUE_OPTIONS, 'the options of issue')
      const { publicJwk, audience, statusIndex, maxDepth, expiresIn = DEFAULT_LIFETIME } = options
      assertOption(
        publicJwk ?? audience,
        "a token must be bound. Give publicJwk (the agent's key), audience (the API's URL), or both",
      )
      assertOption(
        publicJwk || !maxDepth,
        'maxDepth needs publicJwk, since a delegation is signed with that key',
      )
      if (statusIndex !== undefined) {
        assertOption(
          isCount(statusIndex) && statusIndex < statusSize,
          `statusIndex must be a whole number below ${statusSize}`,
        )
        assertOption(
          isSecureUrl(uri),
          'statusIndex needs an issuer that is an https URL (or http on loopback)',
        )
      }
      const { onBehalfOf, owner } = options
      if (onBehalfOf !== undefined) checkKeys(onBehalfOf, ['id'], 'onBehalfOf')
      if (owner !== undefined) checkKeys(owner, ['id', 'name', 'domain'], 'owner')
      const iat = seconds()
      const claims = {
        ...readOwnClaims(options.claims),
        iss: issuer,
        ...grantClaims(options),
        iat,
        exp: iat + expiresIn,
        jti: randomId(),
        trust_score: options.score,
        agent_on_behalf_of: asSetup('cannot issue', () => readPerson(onBehalfOf, 'onBehalfOf')),
        agent_owner: asSetup('cannot issue', () => readOwner(owner, 'owner')),
        status: statusIndex === undefined ? undefined : { status_list: { idx: statusIndex, uri } },
      }
      asSetup('cannot issue', () => readGrant(claims))
      const token = await signer.signJws({ typ: ROOT_TYPE, kid }, claims)
      assertOption(
        token.length <= MAX_HEADER_LENGTH,
        'cannot issue: the token would pass 16 KiB. Give it fewer scopes, limits or claims',
      )
      return token
    },

    jwks: () => ({ keys: published.map((jwk) => ({ ...jwk })) }),

    async statusList(revokedIndexes = [], options = {}) {
      checkKeys(options, ['ttl'], 'the options of statusList')
      const { ttl } = options
      assertOption(ttl === undefined || isCount(ttl, 1), 'ttl must be a whole number of seconds above 0')
      const claims = { iss: issuer, sub: uri, iat: seconds(), ttl }
      const list = await encodeStatusList(statusSize, revokedIndexes)
      return signer.signJws({ typ: STATUS_LIST_TYPE, kid }, { ...claims, status_list: list })
    },
  }
}
