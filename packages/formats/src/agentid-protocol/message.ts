import { type PublicKey, refuse } from '@trustlatch/core/extend'
import {
  invalidCredential,
  invalidSignature,
  isFiniteNumber,
  isObject,
  parseJsonObject,
} from '@trustlatch/core/internal'
import { decodePaddedBase64 } from '../common/padded-base64.js'
import { type CanonicalMember, canonicalMember } from './canonical-writer.js'

type Members = Record<string, unknown>

const SUITE = 'ed25519-sha512-2024'
/** The TypeScript SDK repeats these beside the payload, unsigned. */
const REPEATED = ['signer', 'timestamp', 'nonce']
const WRAPPER_MEMBERS = ['algSuite', 'version', 'params', 'signature']

/** A signed message, parsed and not yet trusted. */
export interface SignedMessage {
  text: string
  python: CanonicalMember
  signer: string
  /** Unix seconds, perhaps with a fraction. */
  timestamp: number
  nonce: string
  signature: Uint8Array
}

/** The Python SDK's 0.4.0 wraps the signature. The wrapper is not signed, so it may hold nothing else. */
function unwrapSignature(wrapper: unknown): unknown {
  if (!isObject(wrapper)) return wrapper
  const { algSuite, version = 1, params = {}, signature } = wrapper
  const isKnown = algSuite === SUITE && version === 1 && isObject(params) && Object.keys(params).length === 0
  if (!isKnown || Object.keys(wrapper).some((name) => !WRAPPER_MEMBERS.includes(name))) {
    throw invalidSignature(`The signature must be of the suite ${SUITE}, version 1, with no params.`)
  }
  return signature
}

/** The handler gets the whole body, and must find nothing in it that the agent did not sign. */
function checkNothingUnsigned(message: Members, payload: Members): void {
  for (const name of Object.keys(message)) {
    if (name === 'payload' || name === 'signature') continue
    if (!REPEATED.includes(name) || message[name] !== payload[name]) {
      throw invalidCredential(
        'The message has an unsigned member beside "payload". Move it into the payload.',
      )
    }
  }
}

export function parseMessage(text: string): SignedMessage {
  const message = parseJsonObject(text)
  const python = message && canonicalMember(text, 'payload', 'python')
  if (!message || !python) {
    throw refuse('malformed_request', 'The body must be a JSON object in UTF-8, with no repeated key.')
  }
  const { payload, signature: wrapped } = message
  if (!isObject(payload) || wrapped === undefined) {
    throw refuse('signature_missing', 'The body must be a signed message: { payload, signature }.')
  }
  const { signer, timestamp, nonce } = payload
  if (typeof signer !== 'string' || !isFiniteNumber(timestamp) || typeof nonce !== 'string' || !nonce) {
    throw invalidCredential('The payload needs "signer", "timestamp" in Unix seconds, and "nonce".')
  }
  checkNothingUnsigned(message, payload)
  const signature = decodePaddedBase64(unwrapSignature(wrapped))
  if (signature?.length !== 64) throw invalidSignature('The signature must be 64 bytes in padded base64.')
  return { text, python, signer, timestamp, nonce, signature }
}

/** Python signs `json.dumps` with sorted keys, and TypeScript signs JCS. A number too large for a double has no JCS. */
export async function isSignedBy(
  { text, python, signature }: SignedMessage,
  key: PublicKey,
): Promise<boolean> {
  if (await key.verify('EdDSA', python.bytes, signature)) return true
  const jcs = python.dependsOnStyle ? canonicalMember(text, 'payload', 'jcs') : undefined
  return jcs !== undefined && key.verify('EdDSA', jcs.bytes, signature)
}
