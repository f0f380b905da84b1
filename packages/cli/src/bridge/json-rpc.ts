import { isObject } from '@trustlatch/core/internal'

/** The largest size of one message, in either direction. The official stdio transports have a similar limit. */
export const MAX_MESSAGE_BYTES = 10 * 1024 * 1024

/** The bridge's own codes are outside the range that JSON-RPC and MCP reserve. */
export const ERROR_CODES = {
  notJson: -32700,
  invalidRequest: -32600,
  refused: -31001,
  notDelivered: -31002,
} as const

export type RpcMessage = Record<string, unknown>

export interface RpcError {
  code: number
  message: string
  data?: unknown
}

/** One message or a batch. It is forwarded as `text`, since parsing and writing it again would round large numbers. */
export interface Envelope {
  text: string
  messages: [RpcMessage, ...RpcMessage[]]
}

/** Ends an exchange with the server. Each request that has no answer yet gets `error`. */
export class ExchangeFailure extends Error {
  constructor(readonly error: RpcError) {
    super(error.message)
  }
}

/** A failure of the bridge or the network. As in a refusal, `code` begins the message and is in its data. */
export function notDelivered(code: string, detail: string): ExchangeFailure {
  return new ExchangeFailure({
    code: ERROR_CODES.notDelivered,
    message: `${code}: ${detail}`,
    data: { code, detail },
  })
}

export const isRequest = (message: RpcMessage): boolean =>
  typeof message.method === 'string' && 'id' in message
export const isReply = (message: RpcMessage): boolean => 'result' in message || 'error' in message

export const memberOf = (value: unknown, name: string): unknown =>
  isObject(value) && Object.hasOwn(value, name) ? value[name] : undefined

function isMessage(value: unknown): value is RpcMessage {
  return isObject(value) && value.jsonrpc === '2.0' && (typeof value.method === 'string' || isReply(value))
}

/** Reads one message or a batch, or says why the text is neither. */
export function parseEnvelope(text: string): Envelope | RpcError {
  let value: unknown
  try {
    value = JSON.parse(text)
  } catch {
    return { code: ERROR_CODES.notJson, message: 'The line is not JSON.' }
  }
  const [first, ...rest]: unknown[] = Array.isArray(value) ? value : [value]
  if (!isMessage(first) || !rest.every(isMessage)) {
    return { code: ERROR_CODES.invalidRequest, message: 'The line is not a JSON-RPC 2.0 message.' }
  }
  // In valid JSON a line break can only be white space, and on stdio it would end the message.
  return { text: text.replace(/[\r\n]/g, ''), messages: [first, ...rest] }
}

export function toEnvelope(message: RpcMessage): Envelope {
  const whole = { jsonrpc: '2.0', ...message }
  return { text: JSON.stringify(whole), messages: [whole] }
}
