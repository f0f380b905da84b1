import { type DisclosureFrame, pack } from '@sd-jwt/core'
import type { Jwk, Limits, TrustLevel } from '@trustlatch/core'
import {
  asSetup,
  assertOption,
  checkKeys,
  checkTypes,
  DEFAULT_LIFETIME,
  fromBase64url,
  GRANT_OPTIONS,
  grantClaims,
  isCount,
  isObject,
  isSecureUrl,
  MAX_HEADER_LENGTH,
  PrivateKey,
  randomId,
  readGrant,
  STATUS_PATH,
  sha256,
  trimSlash,
} from '@trustlatch/core/internal'
import { CLEAR_CLAIMS, type Claims, hasDigests, MAX_DISCLOSURES, SD_JWT_VC_TYPE } from './sd-jwt.js'

/**
 * The options of {@link issueSdJwtVc}. Every API sees a claim that is in the clear, while the agent can withhold one
 * that is in a disclosure.
 */
export interface IssueSdJwtVcOptions {
  /** The `iss`: the issuer's URL. */
  issuer: string
  /** The issuer's key. */
  privateJwk: Jwk
  /** The credential's type. */
  vct: string
  /** The agent's id. In the clear. */
  subject: string
  /** The agent's key. In the clear. */
  publicJwk: Jwk
  /** The agent's level. It goes in a disclosure. */
  trustLevel: TrustLevel
  /** The agent's scopes. Each goes in its own disclosure. */
  scopes?: readonly string[]
  /** The issuer's rating of the agent, from 0 to 100. It goes in a disclosure. */
  score?: number
  /** Further claims, one disclosure each. */
  claims?: Record<string, unknown>
  /** The agent's limits. Like every restriction, they are in the clear, so that the agent cannot withhold them. */
  limits?: Limits
  wallets?: readonly string[]
  audience?: string | readonly string[]
  /** The credential's lifetime in seconds. The default is 3600. */
  expiresIn?: number
  /** The credential's place in the status list that `createIssuer` signs for the same issuer and key. */
  statusIndex?: number
  /** Replaces the clock. It returns milliseconds since the epoch. */
  now?: () => number
}

const OPTIONS = [
  ...GRANT_OPTIONS.filter((name) => name !== 'maxDepth'),
  ...['issuer', 'privateJwk', 'vct', 'score', 'claims', 'statusIndex', 'now'],
]
const RESERVED = [...CLEAR_CLAIMS, 'sub', 'iat', 'trust_level', 'trust_score', 'scope', 'scopes', 'max_depth']

const SHA_256 = {
  alg: 'sha-256',
  hasher: async (data: string | ArrayBuffer) => fromBase64url(await sha256(data as string)) as Uint8Array,
} as const

function readFurtherClaims(claims: unknown = {}): Claims {
  assertOption(isObject(claims), "claims must be an object, such as { owner: 'Example Ltd' }")
  for (const name of Object.keys(claims)) {
    assertOption(
      name && !RESERVED.includes(name) && name !== '_sd_alg' && !(name in {}),
      `claims must not hold "${name}". Use its own option, or another name`,
    )
  }
  const json: Claims = JSON.parse(JSON.stringify(claims))
  assertOption(
    !asSetup('cannot issue', () => hasDigests(json)),
    'claims must have no member named "_sd" or "..."',
  )
  return json
}

/** Issues an SD-JWT VC with all its disclosures. Throws for one that a verifier would refuse. */
export async function issueSdJwtVc(options: IssueSdJwtVcOptions): Promise<string> {
  checkKeys(options, OPTIONS, 'the options of issueSdJwtVc')
  checkTypes(options, 'function', ['now'])
  const { issuer, vct, scopes, statusIndex, expiresIn = DEFAULT_LIFETIME, now = Date.now } = options
  assertOption(typeof issuer === 'string' && issuer, "issuer must be the issuer's URL")
  assertOption(typeof vct === 'string' && vct, "vct must name the credential's type")
  assertOption(options.publicJwk, "a credential must be bound. Give publicJwk, the agent's key")
  const uri = trimSlash(issuer) + STATUS_PATH
  assertOption(
    statusIndex === undefined || (isCount(statusIndex) && isSecureUrl(uri)),
    'statusIndex must be a whole number, and needs an issuer that is an https URL (or http on loopback)',
  )
  const signer = new PrivateKey(options.privateJwk)
  const further = readFurtherClaims(options.claims)
  const iat = Math.floor(now() / 1000)
  const granted = {
    iss: issuer,
    vct,
    ...grantClaims(options),
    scope: undefined,
    scopes,
    iat,
    exp: iat + expiresIn,
    trust_score: options.score,
    status: statusIndex === undefined ? undefined : { status_list: { idx: statusIndex, uri } },
  }
  asSetup('cannot issue', () => readGrant(granted))

  const frame = {
    _sd: ['trust_level', 'trust_score', ...Object.keys(further)],
    ...(scopes && { scopes: { _sd: [...scopes.keys()] } }),
  } as DisclosureFrame<Claims>
  const claims: Claims = { ...JSON.parse(JSON.stringify(granted)), ...further }
  const { packedClaims, disclosures } = await pack(claims, frame, SHA_256, randomId)
  const kid = signer.publicKey.kid ?? (await signer.publicKey.thumbprint())
  const jwt = await signer.signJws({ typ: SD_JWT_VC_TYPE, kid }, { ...packedClaims, _sd_alg: SHA_256.alg })
  assertOption(
    disclosures.length <= MAX_DISCLOSURES && jwt.length < MAX_HEADER_LENGTH,
    `cannot issue: the credential would pass ${MAX_DISCLOSURES} disclosures, or 16 KiB without them`,
  )
  return [jwt, ...disclosures.map((disclosure) => disclosure.encode()), ''].join('~')
}
