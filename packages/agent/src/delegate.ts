import type { Jwk, Limits, TrustLevel } from '@trustlatch/core'
import {
  asSetup,
  assertOption,
  checkKeys,
  DEFAULT_LIFETIME,
  DELEGATION_TYPE,
  GRANT_OPTIONS,
  type Grant,
  grantClaims,
  type Jws,
  MAX_HEADER_LENGTH,
  type PrivateKey,
  randomId,
  readDelegation,
  readGrant,
  readJws,
  sha256,
  splitChain,
} from '@trustlatch/core/internal'

/**
 * The rights of a delegate. It inherits whatever you leave out, and may not get more than its parent has. It always
 * acts for the same person, and has the same owner, as the first token in the chain.
 */
export interface DelegateOptions {
  /** The child's name under this agent. */
  subject: string
  /** The child's key. */
  publicJwk: Jwk
  trustLevel?: TrustLevel
  scopes?: readonly string[]
  /** These apply on top of every ancestor's. */
  limits?: Limits
  wallets?: readonly string[]
  audience?: string | readonly string[]
  /** The lifetime in seconds. The default is an hour, or the time that the parent has left if that is less. */
  expiresIn?: number
  /** How many delegations may follow the child. Default 0. */
  maxDepth?: number
}

/** Signs a child onto `chain`. It reads the result as a verifier would, and throws at what that would refuse. */
export async function delegate(
  chain: string,
  key: PrivateKey,
  options: DelegateOptions,
  now: number,
): Promise<string> {
  checkKeys(options, GRANT_OPTIONS, 'the options of delegate')
  assertOption(options.publicJwk, "delegate needs publicJwk, the child's own key")
  const tokens = asSetup('cannot delegate', () => splitChain(`${chain},`).slice(0, -1).map(readJws))
  const [root, ...delegations] = tokens as [Jws, ...Jws[]]
  const parent = asSetup('cannot delegate', () =>
    delegations.reduce(
      (grant: Grant, { payload }) => readDelegation(payload, grant),
      readGrant(root.payload),
    ),
  )
  assertOption(
    (await parent.key?.thumbprint()) === (await key.publicKey.thumbprint()),
    'cannot delegate: the token is not bound to this privateJwk',
  )
  const iat = Math.floor(now / 1000)
  assertOption(iat < parent.expiresAt, 'cannot delegate: the token has expired. Get a new one first')

  const { expiresIn } = options
  const claims = {
    iss: parent.subject,
    ...grantClaims(options),
    iat,
    exp: expiresIn === undefined ? Math.min(iat + DEFAULT_LIFETIME, parent.expiresAt) : iat + expiresIn,
    jti: randomId(),
    parent: await sha256((tokens.at(-1) as Jws).signingInput),
  }
  asSetup('cannot delegate', () => readDelegation(claims, parent))
  const extended = `${chain},${await key.signJws({ typ: DELEGATION_TYPE }, claims)}`
  assertOption(
    extended.length <= MAX_HEADER_LENGTH,
    'cannot delegate: the chain would pass 16 KiB. Give the child less',
  )
  return extended
}
