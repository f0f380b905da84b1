import type { OutgoingHttpHeader } from 'node:http'
import type { Socket } from 'node:net'
import type { ResponseSummary } from '../types.js'

/** What HTTP/1, HTTP/2 and injected responses have in common. */
export interface NodeResponse {
  statusCode: number
  headersSent: boolean
  writableEnded: boolean
  destroyed?: boolean
  /** `null` while it waits behind an earlier response of a pipelined connection. */
  socket?: unknown
  stream?: { destroyed: boolean; once(event: 'finish', listener: () => void): unknown }
  getHeader(name: string): OutgoingHttpHeader | undefined
  setHeader(name: string, value: string): unknown
  removeHeader(name: string): void
  writeHead(...args: never[]): unknown
  end(...args: never[]): unknown
  destroy(error?: Error): unknown
  once(event: 'finish' | 'close', listener: () => void): unknown
}

export function fieldValue(value: unknown): string | null {
  if (typeof value === 'string') return value
  if (typeof value === 'number') return String(value)
  return Array.isArray(value) ? value.join(', ') : null
}

function summarize(response: NodeResponse): ResponseSummary {
  return { status: response.statusCode, headers: { get: (name) => fieldValue(response.getHeader(name)) } }
}

/** Node remembers the headers that are given to `writeHead` only if one has been set before. */
function rememberHeaders(response: NodeResponse): void {
  if (response.headersSent) return
  response.setHeader('x-trustlatch', '')
  response.removeHeader('x-trustlatch')
}

const queues = new WeakMap<Socket, Set<() => void>>()

/** A response that is still queued when its connection closes emits nothing. One listener serves them all. */
function watchQueued(connection: Socket, response: NodeResponse, end: () => void): void {
  const queue = queues.get(connection) ?? new Set()
  if (!queues.has(connection)) {
    queues.set(connection, queue)
    connection.once('close', () => {
      for (const waiting of queue) waiting()
    })
  }
  queue.add(end)
  response.once('close', () => queue.delete(end))
}

/** Calls `listener` when the response has ended. It may do so more than once, and the first call is the one to believe. */
export function watchEnd(
  response: NodeResponse,
  socket: unknown,
  listener: (response?: ResponseSummary) => unknown,
): void {
  const end = (): void => void listener(response.writableEnded ? summarize(response) : undefined)
  const queuedOn = response.socket === null ? (socket as Socket | undefined) : undefined
  if (response.writableEnded || response.destroyed || response.stream?.destroyed || queuedOn?.destroyed) {
    end()
    return
  }
  rememberHeaders(response)
  // Serverless hosts emit `finish` before `writableEnded` is set. HTTP/2 also emits it for a stream that was cut off.
  response.once('finish', response.stream ? end : () => void listener(summarize(response)))
  response.once('close', end)
  // A mocked request may have a plain object for a socket.
  if (queuedOn?.once) watchQueued(queuedOn, response, end)
}

/**
 * Keeps a response from ending until `listener` has finished, for a host that pauses the process once it has answered.
 * Meanwhile the response looks ended, so that no framework takes the request for unanswered and runs another handler.
 */
export function holdEnd(
  response: NodeResponse,
  listener: (response: ResponseSummary) => Promise<void>,
): void {
  const { end } = response
  let stage: 'open' | 'held' | 'released' = 'open'
  response.end = (...args) => {
    if (stage === 'released') return end.apply(response, args)
    if (stage === 'held') return response
    if (!response.headersSent) response.writeHead(response.statusCode as never)
    stage = 'held'
    Object.defineProperty(response, 'writableEnded', { value: true, configurable: true })
    listener(summarize(response))
      .then(() => {
        stage = 'released'
        Reflect.deleteProperty(response, 'writableEnded')
        end.apply(response, args)
      })
      .catch((error) => response.destroy(error))
    return response
  }
}

export function watchHead(response: NodeResponse, listener: (head: ResponseSummary) => void): void {
  const { writeHead } = response
  rememberHeaders(response)
  response.writeHead = (...args) => {
    const result = writeHead.apply(response, args)
    listener(summarize(response))
    return result
  }
}
