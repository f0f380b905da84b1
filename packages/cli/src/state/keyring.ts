import type { Jwk } from '@trustlatch/core'
import { PublicKey } from '@trustlatch/core/extend'
import { MAX_KEYS, sha256 } from '@trustlatch/core/internal'
import type { Context } from '../io/context.js'
import { Failure } from '../io/failure.js'
import { sealKey } from '../io/sealed-key.js'
import type { KeyRecord, State } from './schema.js'
import { SIGNING_KEY } from './store.js'

/** Verifiers accept a token for a little while after it expires. */
const CLOCK_MARGIN = 60

export const REPUBLISH =
  'Verifiers learn of this only after you run trustlatch publish and upload the result.'

export type KeyStanding = 'signing' | 'retiring' | 'retired' | 'compromised'

export function standingOf(state: State, key: KeyRecord, now: number): KeyStanding {
  if (key.compromisedAt !== undefined) return 'compromised'
  if (key === state.keys[0]) return 'signing'
  return now < key.signedUntil + CLOCK_MARGIN ? 'retiring' : 'retired'
}

export const algorithmOf = ({ publicJwk }: KeyRecord): 'ES256' | 'EdDSA' =>
  publicJwk.kty === 'EC' ? 'ES256' : 'EdDSA'

/** The signing key, and then each older one whose tokens may still be in use. */
export function publishedKeys(state: State, now: number): Jwk[] {
  return state.keys
    .filter((key) => ['signing', 'retiring'].includes(standingOf(state, key, now)))
    .map((key) => ({ ...key.publicJwk, kid: key.kid, alg: algorithmOf(key), use: 'sig' }))
}

export function revokedIndexes({ grants }: State): number[] {
  return grants.flatMap(({ revokedAt }, index) => (revokedAt === undefined ? [] : [index]))
}

/** Changes whenever `publish` would tell verifiers something new. */
export async function publicationDigest(state: State, now: number): Promise<string> {
  // The signing key's own tokens do not matter here, so issuing one asks for no upload.
  return sha256(JSON.stringify([publishedKeys(state, now), revokedIndexes(state)]))
}

export interface KeyPair {
  publicJwk: Jwk
  privateJwk: Jwk
  kid?: string | undefined
}

export async function toKeyRecord({ publicJwk, kid }: KeyPair, now: number): Promise<KeyRecord> {
  const name = kid ?? (await (PublicKey.from(publicJwk) as PublicKey).thumbprint())
  return { kid: name, publicJwk, createdAt: now, signedUntil: 0 }
}

/** Makes `pair` the signing key, and forgets the private half of the one before. An encrypted state stays so. */
export async function installKey(context: Context, state: State, pair: KeyPair): Promise<KeyRecord> {
  const now = context.seconds()
  const known = state.keys.find(({ publicJwk }) => publicJwk.x === pair.publicJwk.x)
  if (known?.compromisedAt !== undefined) {
    throw new Failure('key_compromised', 'This key was marked as compromised, so it can never sign again.')
  }
  const record = known ?? (await toKeyRecord(pair, now))
  const others = state.keys.filter((key) => key !== record)
  if (others.some(({ kid }) => kid === record.kid)) {
    throw new Failure('usage', `Another key already has the kid ${record.kid}. Rename this one.`)
  }
  state.keys = [record, ...others]
  if (publishedKeys(state, now).length > MAX_KEYS) {
    throw new Failure(
      'usage',
      `Verifiers read at most ${MAX_KEYS} keys. Wait for an old one's tokens to expire.`,
    )
  }
  const sealed = typeof state.signingKey === 'string'
  state.signingKey = sealed ? await sealKey(context, pair.privateJwk, SIGNING_KEY) : pair.privateJwk
  return record
}
