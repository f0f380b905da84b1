// A 401 does not prove that no handler ran: a handler may pass on the refusal of another API. So the second try
// keeps the first one's nonce and date. A guard claims the nonce only once it has accepted the token, and so one
// that let the first try through refuses the second.
import {
  findAgentSignature,
  type MessageSignature,
  type OutgoingRequest,
  type PrivateKey,
  signatureBase,
  TOKEN_HEADER,
  toBase64,
  toMessage,
  utf8,
} from '@trustlatch/core/internal'
import type { TokenSource } from './token-source.js'

function refusalCode({ status, headers }: Response): string {
  return (
    (status === 401 && /^AgentTrust error="(\w+)"/.exec(headers.get('www-authenticate') ?? '')?.[1]) || ''
  )
}

/** A refusal that a new token may cure. */
export const refusesToken = (response: Response): boolean =>
  ['revoked', 'credential_invalid', 'credential_expired'].includes(refusalCode(response))

/**
 * Whether the second attempt was refused as a repeat of the first. The first may then have been let through, so its
 * response is the one to return.
 */
export const refusesRepeat = (response: Response): boolean =>
  ['replayed', 'signature_expired'].includes(refusalCode(response))

/** The headers of `sent` with a new token under the same signature parameters, if there is a new token. */
export async function withNewToken(
  sent: OutgoingRequest,
  tokens: TokenSource,
  key: PrivateKey,
): Promise<Headers | undefined> {
  const token = await tokens.replace(sent.headers.get(TOKEN_HEADER))
  if (!token) return undefined
  const { components, input } = findAgentSignature(sent) as MessageSignature
  const headers = new Headers(sent.headers)
  headers.set(TOKEN_HEADER, token)
  const signature = await key.sign(utf8(signatureBase(toMessage({ ...sent, headers }), components, input)))
  headers.set('agent-signature', `input=${input}, sig=:${toBase64(signature)}:`)
  return headers
}
