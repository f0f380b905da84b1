import { isObject, parseJsonObject, readCapped } from '@trustlatch/core/internal'
import { createParser } from 'eventsource-parser'
import { authorityFailure } from '../io/authority-failure.js'
import { errorCode, reasonOf } from '../io/failure.js'
import { ERROR_CODES, ExchangeFailure, MAX_MESSAGE_BYTES, notDelivered, type RpcError } from './json-rpc.js'

const MAX_ERROR_BYTES = 64 * 1024

/** Where a stream of events has got to, so that it can be resumed. */
export interface StreamPosition {
  lastEventId?: string
  /** The pause that the server asks for before a reconnection. */
  retryMs?: number
}

/** Ends a stream for good, since resuming it would bring the same message again. */
export class MessageTooLarge extends ExchangeFailure {
  constructor() {
    super(notDelivered('too_large', 'The server sent a message of more than 10 MiB.').error)
  }
}

export const isEventStream = ({ headers }: Response): boolean =>
  /^text\/event-stream\b/i.test(headers.get('content-type') ?? '')

async function* readEvents(
  body: ReadableStream<Uint8Array>,
  position: StreamPosition,
): AsyncGenerator<string> {
  const texts: string[] = []
  const parser = createParser({
    maxBufferSize: MAX_MESSAGE_BYTES,
    onEvent({ id, event = 'message', data }) {
      if (id) position.lastEventId = id
      if (data && event === 'message') texts.push(data)
    },
    onRetry(milliseconds) {
      position.retryMs = milliseconds
    },
    onError({ type }) {
      if (type === 'max-buffer-size-exceeded') throw new MessageTooLarge()
    },
  })
  const decoder = new TextDecoder()
  for await (const chunk of body) {
    parser.feed(decoder.decode(chunk, { stream: true }))
    yield* texts.splice(0)
  }
}

/** The text of each message in a successful reply, which is either one JSON body or a stream of events. */
export async function* readMessages(response: Response, position: StreamPosition): AsyncGenerator<string> {
  if (!response.body) return
  if (isEventStream(response)) return yield* readEvents(response.body, position)
  const bytes = await readCapped(response.body, MAX_MESSAGE_BYTES)
  if (!bytes) throw new MessageTooLarge()
  if (bytes.length > 0) yield new TextDecoder().decode(bytes)
}

function isRpcError(value: unknown): value is RpcError {
  return isObject(value) && Number.isInteger(value.code) && typeof value.message === 'string'
}

/** Turns a reply whose status is no success into a JSON-RPC error: the server's own, or one that names the refusal. */
export async function readFailure(response: Response): Promise<ExchangeFailure> {
  const { status, headers } = response
  const body =
    parseJsonObject((response.body && (await readCapped(response.body, MAX_ERROR_BYTES))) ?? undefined) ?? {}
  if (body.jsonrpc === '2.0' && isRpcError(body.error)) return new ExchangeFailure(body.error)
  // An API's own envelope may hold the problem in `error`. The code of a 401 is in its challenge too.
  const problem = isObject(body.error) ? body.error : body
  const code = /AgentTrust error="(\w+)"/.exec(headers.get('www-authenticate') ?? '')?.[1] ?? problem.code
  if (typeof code !== 'string')
    return notDelivered('http_error', `The server answered with status ${status}.`)
  const retryAfter = /^\d+$/.exec(headers.get('retry-after') ?? '')?.[0]
  return new ExchangeFailure({
    code: ERROR_CODES.refused,
    message: `${code}: ${typeof problem.detail === 'string' ? problem.detail : 'The server refused the request.'}`,
    data: { ...problem, status, code, retryAfter: retryAfter && Number(retryAfter) },
  })
}

/** The JSON-RPC error for whatever ended an exchange. */
export function describeFailure(error: unknown): RpcError {
  if (error instanceof ExchangeFailure) return error.error
  const atAuthority = authorityFailure(error)
  if (atAuthority) return notDelivered(atAuthority.code, atAuthority.message).error
  const cause = (error as Error | undefined)?.cause ?? error
  return notDelivered('unreachable', `The call to the server failed: ${reasonOf(cause) || errorCode(cause)}.`)
    .error
}
