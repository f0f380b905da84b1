import { withClaimed } from '../claimed.js'
import type { GuardedRequest } from '../exchange.js'
import type { Nonce, Presentation, Proof } from '../extension.js'
import { isThenable } from '../lib/async.js'
import { describeError } from '../lib/log.js'
import { SetupError } from '../lib/setup.js'
import { agentFrozen, isFrozen } from '../limits/freezes.js'
import { invalidCredential, Refusal, refuse } from '../refusal.js'
import type { Settings } from '../settings.js'
import { findAgentSignature } from '../signature/parse.js'
import { staleSignature, verifyAgentSignature } from '../signature/verify.js'
import { STORE_TIMEOUT_MS } from '../store/bounded-store.js'
import { KEYS } from '../store/keys.js'
import { type Caller, type ProofResult, toCaller } from './caller.js'
import type { OpenFormat } from './readers.js'

/** A caller whose credential and proof were verified. */
export interface Identity extends Caller {
  /** The headers and other components that its signature covers. */
  signed: readonly unknown[]
  /** The `Content-Digest` that it signed, which was found to match the body. */
  contentDigest: string | undefined
  /** A frozen agent is still known, so that the decision can name it. */
  isFrozen: boolean
  /** Judges the credential's expiry and revocation again. */
  recheck(): unknown
}

interface CheckedProof extends ProofResult {
  nonces: readonly Nonce[]
  signed: readonly unknown[]
}

const BEARER: CheckedProof = { strength: 'bearer', nonces: [], signed: [] }

/**
 * Finds out who is calling, or refuses. The order is: the credential, the signature, the body, the freezes, and last
 * the nonce, so that nobody but a caller in good standing can write to the store. `requestId` owns the nonce, so that
 * a request is never its own replay.
 */
export async function identify(
  settings: Settings,
  format: OpenFormat,
  request: GuardedRequest,
  requestId: () => string,
): Promise<Identity> {
  if (!request.target.startsWith('/')) throw refuse('malformed_request', 'The request target must be a path.')
  let presentation: Presentation
  try {
    // For a known bearer nothing has to wait, and each needless `await` would be a good part of its cost.
    const reading = format.reader.read(request)
    presentation = isThenable(reading) ? await reading : reading
  } catch (error) {
    throw unreadable(settings, error)
  }
  const { credential, proof } = presentation
  try {
    const checked = proof.kind === 'bearer' ? BEARER : await checkProof(settings, format, request, proof)
    const building = toCaller(credential, format.definition, checked, settings.tolerance)
    const caller = isThenable(building) ? await building : building
    const frozen =
      checked.nonces.length > 0
        ? claimNonces(settings, caller, checked.nonces, requestId())
        : isFrozen(settings.store, caller.freezes)
    const signsBody = checked.strength === 'signature' && checked.signed.includes('content-digest')
    return {
      agent: caller.agent,
      accounts: caller.accounts,
      freezes: caller.freezes,
      nonceGroup: caller.nonceGroup,
      signed: checked.signed,
      contentDigest: signsBody ? (request.headers.get('content-digest') as string) : undefined,
      isFrozen: isThenable(frozen) ? await frozen : frozen,
      recheck: () => (presentation.recheck ? presentation.recheck() : format.reader.read(request)),
    }
  } catch (error) {
    throw withClaimed(error, credential)
  }
}

/** Refuses a caller whose credential has expired or was revoked, or who was frozen, since it was identified. */
export async function confirmIdentity(settings: Settings, identity: Identity): Promise<void> {
  try {
    await identity.recheck()
  } catch (error) {
    throw unreadable(settings, error)
  }
  if (await isFrozen(settings.store, identity.freezes)) throw agentFrozen()
}

/** A parser that trips is the credential's fault. */
function unreadable({ log }: Settings, error: unknown): unknown {
  if (error instanceof Refusal || error instanceof SetupError) return error
  log('error', 'a credential could not be read', { error: describeError(error) })
  const refusal =
    (error as { code?: unknown } | undefined)?.code === 'check_unavailable'
      ? refuse('check_unavailable', 'This API could not look the credential up. Try again shortly.')
      : invalidCredential('The credential could not be read.')
  return refusal.with({ error })
}

async function checkProof(
  settings: Settings,
  { definition }: OpenFormat,
  request: GuardedRequest,
  proof: Exclude<Proof, { kind: 'bearer' }>,
): Promise<CheckedProof> {
  const nonces = proof.nonce ? [proof.nonce] : []
  if (proof.kind === 'proved')
    return { strength: proof.strength, keyId: proof.keyId, nonces, signed: proof.covered ?? [] }
  const { key, headers } = proof
  const signature = key && findAgentSignature(request)
  if (!signature) {
    if (definition.allowUnbound) return BEARER
    if (!key)
      throw invalidCredential("The key of the credential's holder is not known, so it cannot be proved.")
    throw refuse(
      'signature_missing',
      'The credential is bound to a key, so the request needs an Agent-Signature by it.',
    )
  }
  const nonce = await verifyAgentSignature(request, signature, { key, headers }, settings)
  const keyId = await key.thumbprint()
  return { strength: 'signature', keyId, nonces: [nonce, ...nonces], signed: signature.components }
}

/** Uses up the nonces, unless the caller is frozen. Gives whether it is. */
async function claimNonces(
  { store, now, tolerance }: Settings,
  { freezes, nonceGroup: group }: Caller,
  nonces: readonly Nonce[],
  owner: string,
): Promise<boolean> {
  // Where the store can, the freezes that share the nonces' group are read in the same step as the claim.
  const blockers = store.claimUnless && freezes.find((place) => place.group === group)
  const others = blockers ? freezes.filter((place) => place !== blockers) : freezes
  if (await isFrozen(store, others)) return true
  for (const { key, freshUntil } of nonces) {
    // A slow body may have outlasted the window, and with it the record of an earlier use.
    const left = freshUntil - now()
    if (!(left >= 0)) throw staleSignature()
    const ttlMs = left + Math.max(tolerance, STORE_TIMEOUT_MS + 1)
    const isFresh = await (blockers
      ? store.claimUnless?.(group, KEYS.nonce(key), owner, ttlMs, blockers.keys)
      : store.claim(group, KEYS.nonce(key), owner, ttlMs))
    if (isFresh === undefined) return true
    if (!isFresh)
      throw refuse('replayed', 'This signature was used before. Sign each request anew, with a fresh nonce.')
  }
  return false
}
