import type { KeyInput } from '@trustlatch/core'
import type { FormatContext, PublicKey } from '@trustlatch/core/extend'
import {
  assertOption,
  assertSecureUrl,
  createCredentialCache,
  detach,
  findSigner,
  invalidCredential,
  type Jws,
  type KeySource,
  readConfiguredKeys,
  readJws,
  remoteKeys,
  staticKeys,
  toAlgorithm,
} from '@trustlatch/core/internal'

/** Where the keys of a vendor's registry come from. Give one of the two. */
export interface RegistryKeys {
  /** The public keys themselves. Nothing is then fetched. */
  keys?: KeyInput
  /** The URL of a JWK Set. */
  keysUrl?: string
}

/** Checks the options at once, and gives what opens the keys for each verifier. */
export function readRegistryKeys(
  { keys, keysUrl }: RegistryKeys,
  factory: string,
): (context: FormatContext) => KeySource {
  assertOption((keys === undefined) !== (keysUrl === undefined), `${factory} needs one of keys and keysUrl`)
  if (keysUrl !== undefined) {
    assertSecureUrl(keysUrl, 'keysUrl')
    return (context) => remoteKeys(context, keysUrl, { algorithms: ['EdDSA', 'ES256'] })
  }
  const known = readConfiguredKeys(keys, '"keys"')
  assertOption(
    !Array.isArray(known) || known.some((key) => key.jwk.kty !== 'RSA'),
    `"keys" of ${factory} must hold a P-256 or Ed25519 key`,
  )
  return () => staticKeys(known)
}

/**
 * Gives a function that verifies a registry's token, and gives what `interpret` makes of it. The result is kept for
 * as long as the registry publishes the signing key, so time is not for `interpret` to judge.
 */
export function registryTokens<T>(
  context: FormatContext,
  keys: KeySource,
  interpret: (jws: Jws) => T,
): (token: string) => Promise<T> {
  const verified = createCredentialCache<{ signer: PublicKey; value: T }>(context)
  return async (received) => {
    const cached = verified.get(received)
    if (cached && (await keys.get()).includes(cached.signer)) return cached.value
    const token = detach(received)
    const jws = readJws(token)
    const algorithm = toAlgorithm(jws.header.alg)
    if (algorithm !== 'EdDSA' && algorithm !== 'ES256') {
      throw invalidCredential(`The token's "alg" must be EdDSA or ES256.`)
    }
    const signer = await findSigner(keys, jws)
    const value = interpret(jws)
    verified.set(token, { signer, value })
    return value
  }
}
