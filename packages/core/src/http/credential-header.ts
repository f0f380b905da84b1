import { refuse } from '../refusal.js'
import type { AgentRequest } from '../types.js'

export const TOKEN_HEADER = 'x-agent-trust'
export const MAX_HEADER_LENGTH = 16 * 1024

/** A header that carries a credential or a proof. Refuses one over 16 KiB. */
export function credentialHeader(request: Pick<AgentRequest, 'headers'>, name: string): string | undefined {
  const value = request.headers.get(name) ?? undefined
  if (value !== undefined && value.length > MAX_HEADER_LENGTH) {
    throw refuse('too_large', `The ${name} header is longer than ${MAX_HEADER_LENGTH} bytes.`)
  }
  return value
}
