import type { CheckContext } from '@trustlatch/core'
import { type Refusal, refuse } from '@trustlatch/core/extend'
import { isObject, readJsonBody } from '@trustlatch/core/internal'

/** The most that the SDKs run. */
export const MAX_BATCH = 100

/** One JSON-RPC message. A reply to the server's own request has no method. */
export interface Message {
  method: string | undefined
  hasId: boolean
  params: Record<string, unknown>
  /** As it was parsed. */
  source: Record<string, unknown>
}

export const malformed = (detail: string): Refusal => refuse('malformed_request', detail)

function toMessage(value: unknown): Message {
  if (!isObject(value)) throw malformed('Each JSON-RPC message must be an object.')
  const { method, params = {} } = value
  const isReply = method === undefined && ('result' in value || 'error' in value)
  if (!isReply && typeof method !== 'string')
    throw malformed('A JSON-RPC message needs a method, a result or an error.')
  if (!isObject(params)) throw malformed('The params of a message must be an object.')
  return { method: method as string | undefined, hasId: 'id' in value, params, source: value }
}

/**
 * The messages in the body, which is left in `locals.mcpMessage`. `Mcp-Method` and `Mcp-Name` are never read: a
 * caller can choose a protocol generation in which the server does not compare them with the body.
 */
export async function readMessages({ request, locals }: CheckContext): Promise<Message[]> {
  const body = await readJsonBody(request)
  locals.mcpMessage ??= body
  const batch: unknown[] = Array.isArray(locals.mcpMessage) ? locals.mcpMessage : [locals.mcpMessage]
  if (batch.length === 0 || batch.length > MAX_BATCH)
    throw malformed(`A batch must hold 1 to ${MAX_BATCH} messages.`)
  return batch.map(toMessage)
}
