import type { Nonce, Proof } from '../extension.js'
import { andThen, isThenable } from '../lib/async.js'
import { describeError } from '../lib/log.js'
import { SetupError } from '../lib/setup.js'
import { agentFrozen, isFrozen } from '../limits/freezes.js'
import { invalidCredential, Refusal, refuse } from '../refusal.js'
import { findAgentSignature } from '../signature/parse.js'
import { staleSignature, verifyAgentSignature } from '../signature/verify.js'
import { STORE_TIMEOUT_MS } from '../store/bounded-store.js'
import { KEYS } from '../store/keys.js'
import type { Agent, Async } from '../types.js'
import { type Caller, toCaller } from './caller.js'
import type { OpenFormat } from './readers.js'
import type { Pass } from './visit.js'

interface Proved {
  strength: Agent['proof']
  keyId?: string | undefined
  nonce?: Nonce | undefined
  covered?: readonly unknown[] | undefined
}

const BEARER: Proved = { strength: 'bearer' }

/**
 * Finds out who is calling, and records it in `pass`. It gives the refusal instead of throwing it, since every
 * guard of the request has to be told. The order is: credential, signature, body, and last the nonce.
 */
export async function identify(pass: Pass): Promise<Refusal | undefined> {
  const { settings, request, visit } = pass
  let reading = true
  try {
    const format = settings.readers.detect(request)
    if (!format) return undefined
    if (!request.target.startsWith('/'))
      throw refuse('malformed_request', 'The request target must be a path.')
    // For a known bearer nothing has to wait, and each needless `await` would be a good part of its cost.
    const presented = format.reader.read(request)
    const { credential, proof } = isThenable(presented) ? await presented : presented
    reading = false
    const proved = proof.kind === 'bearer' ? BEARER : await checkProof(pass, format, proof)
    const built = toCaller(credential, format, proved.strength, proved.keyId)
    const caller = isThenable(built) ? await built : built
    const consulted = consultStore(pass, caller, proved.nonce)
    const frozen = isThenable(consulted) ? await consulted : consulted

    pass.caller = caller
    pass.covered = proved.covered
    pass.frozen = frozen
    if (proved.strength === 'signature' && proved.covered?.includes('content-digest')) {
      visit.locals.contentDigest = request.headers.get('content-digest') as string
    }
    return frozen ? agentFrozen() : undefined
  } catch (error) {
    if (error instanceof Refusal) return error
    // A parser that trips is the credential's fault. Anything after that is ours.
    if (error instanceof SetupError || !reading) throw error
    settings.log('error', 'a credential could not be read', { error: describeError(error) })
    return invalidCredential('The credential could not be read.')
  }
}

async function checkProof(
  { request, settings }: Pass,
  { definition }: OpenFormat,
  proof: Exclude<Proof, { kind: 'bearer' }>,
): Promise<Proved> {
  if (proof.kind === 'proved') return proof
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
  return { strength: 'signature', keyId: await key.thumbprint(), nonce, covered: signature.components }
}

/** Claims the nonce, and says whether the agent is frozen. Both go out together, as one round trip. */
function consultStore(pass: Pass, caller: Caller, nonce: Nonce | undefined): Async<boolean> {
  const claimed = nonce && claimNonce(pass, caller, nonce)
  if (!isThenable(claimed)) return isFrozen(pass.settings.store, caller.freezes)
  // A store may answer one call at once and the other later.
  return Promise.all([claimed, (async () => isFrozen(pass.settings.store, caller.freezes))()]).then(
    ([, frozen]) => frozen,
  )
}

function claimNonce({ settings, visit }: Pass, { group }: Caller, { key, freshUntil }: Nonce): Async<void> {
  // A slow body may have outlasted the window, and with it the record of an earlier use.
  const left = freshUntil - settings.now()
  if (!(left >= 0)) throw staleSignature()
  const margin = Math.max(settings.tolerance, STORE_TIMEOUT_MS + 1)
  return andThen(settings.store.claim(group, KEYS.nonce(key), visit.id, left + margin), (taken) => {
    if (!taken)
      throw refuse('replayed', 'This signature was used before. Sign each request anew, with a fresh nonce.')
  })
}
