import {
  canonicalJson,
  type ExactJson,
  invalidCredential,
  invalidSignature,
  JsonNumber,
  type PublicKey,
  parseExactJson,
  refuse,
  toPlainJson,
  utf8,
  writeExactJson,
} from '@trustlatch/core/internal'
import { decodePaddedBase64 } from '../common/padded-base64.js'

type Members = Map<string, ExactJson>

const SUITE = 'ed25519-sha512-2024'
/** The TypeScript SDK repeats these beside the payload, unsigned. */
const REPEATED = ['signer', 'timestamp', 'nonce']

/** A signed message, parsed and not yet trusted. */
export interface SignedMessage {
  payload: Members
  signer: string
  /** Unix seconds, perhaps with a fraction. */
  timestamp: number
  nonce: string
  signature: Uint8Array
}

/** The Python SDK's 0.4.0 wraps the signature. The wrapper is not signed, so it may hold nothing else. */
function unwrapSignature(signature: ExactJson): ExactJson | undefined {
  if (!(signature instanceof Map)) return signature
  const allowed: Record<string, string> = { algSuite: `"${SUITE}"`, version: '1', params: '{}' }
  const foreign = [...signature].some(
    ([name, value]) => name !== 'signature' && allowed[name] !== writeExactJson(value),
  )
  if (foreign || !signature.has('algSuite')) {
    throw invalidSignature(`The signature must be of the suite ${SUITE}, version 1, with no params.`)
  }
  return signature.get('signature')
}

/** The handler gets the whole body, and must find nothing in it that the agent did not sign. */
function checkNothingUnsigned(message: Members, payload: Members): void {
  for (const [name, value] of message) {
    if (name === 'payload' || name === 'signature') continue
    if (!REPEATED.includes(name) || writeExactJson(value) !== writeExactJson(payload.get(name) ?? null)) {
      throw invalidCredential(
        'The message has an unsigned member beside "payload". Move it into the payload.',
      )
    }
  }
}

export function parseMessage(text: string): SignedMessage {
  const message = parseExactJson(text)
  if (!(message instanceof Map)) {
    throw refuse('malformed_request', 'The body must be a JSON object in UTF-8, with no repeated key.')
  }
  const payload = message.get('payload')
  const wrapped = message.get('signature')
  if (!(payload instanceof Map) || wrapped === undefined) {
    throw refuse('signature_missing', 'The body must be a signed message: { payload, signature }.')
  }
  const [signer, time, nonce] = REPEATED.map((name) => payload.get(name))
  const timestamp = time instanceof JsonNumber ? Number(time.text) : Number.NaN
  if (typeof signer !== 'string' || !Number.isFinite(timestamp) || typeof nonce !== 'string' || !nonce) {
    throw invalidCredential('The payload needs "signer", "timestamp" in Unix seconds, and "nonce".')
  }
  checkNothingUnsigned(message, payload)
  const signature = decodePaddedBase64(unwrapSignature(wrapped))
  if (signature?.length !== 64) throw invalidSignature('The signature must be 64 bytes in padded base64.')
  return { payload, signer, timestamp, nonce, signature }
}

/** What the TypeScript SDK signs. A number too large for a double has no such form. */
function javaScriptForm(payload: Members): string | undefined {
  try {
    return canonicalJson(toPlainJson(payload))
  } catch {
    return undefined
  }
}

/** Python signs `json.dumps` with sorted keys, which keeps `1.0` and escapes all but ASCII. TypeScript signs JCS. */
export async function isSignedBy({ payload, signature }: SignedMessage, key: PublicKey): Promise<boolean> {
  const python = writeExactJson(payload, { sorted: true, ascii: true })
  if (await key.verify('EdDSA', utf8(python), signature)) return true
  const javaScript = javaScriptForm(payload) ?? python
  return javaScript !== python && key.verify('EdDSA', utf8(javaScript), signature)
}
