import type { OutgoingHttpHeader, OutgoingHttpHeaders } from 'node:http'
import type { Socket } from 'node:net'
import type { ResponseSummary } from '../types.js'
import { tappedText } from './response-text.js'

/** What HTTP/1, HTTP/2 and injected responses have in common. */
export interface NodeResponse {
  statusCode: number
  headersSent: boolean
  writableEnded: boolean
  destroyed?: boolean
  /** `null` while it waits behind an earlier response of a pipelined connection. */
  socket?: unknown
  /** The head of an HTTP/1 response, once it is written. On HTTP/2 it is a boolean. */
  _header?: unknown
  stream?: {
    destroyed: boolean
    sentHeaders?: OutgoingHttpHeaders
    once(event: 'finish', listener: () => void): unknown
  }
  getHeader(name: string): OutgoingHttpHeader | undefined
  setHeader(name: string, value: string): unknown
  removeHeader(name: string): void
  writeHead(...args: never[]): unknown
  write(...args: never[]): unknown
  end(...args: never[]): unknown
  destroy(error?: Error): unknown
  on(event: 'finish' | 'close', listener: () => void): unknown
  once(event: 'finish', listener: () => void): unknown
}

export function fieldValue(value: unknown): string | null {
  if (typeof value === 'string') return value
  if (typeof value === 'number') return String(value)
  return Array.isArray(value) ? value.join(', ') : null
}

/** The status that the caller gets. `statusCode` can still be set after that, as a handler for unknown paths may do. */
function sentStatus({ _header: head, stream, statusCode }: NodeResponse): number {
  const sent =
    typeof head === 'string'
      ? head.slice('HTTP/1.1 '.length, 'HTTP/1.1 200'.length)
      : stream?.sentHeaders?.[':status']
  return Number(sent) || statusCode
}

function summarize(response: NodeResponse): ResponseSummary {
  const headers = { get: (name: string) => fieldValue(response.getHeader(name)) }
  const summary: ResponseSummary = { status: sentStatus(response), headers }
  const bodyText = tappedText(response)
  return bodyText === undefined ? summary : { ...summary, bodyText }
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
  response.on('close', () => queue.delete(end))
}

/** Calls `listener` when the response has ended. Several events may say so, and only the first is believed. */
export function watchEnd(
  response: NodeResponse,
  socket: unknown,
  listener: (response?: ResponseSummary) => unknown,
): void {
  let hasTold = false
  function tell(isAnswered: boolean): void {
    if (hasTold) return
    hasTold = true
    listener(isAnswered ? summarize(response) : undefined)
  }
  const end = (): void => tell(response.writableEnded)
  const queuedOn = response.socket === null ? (socket as Socket | undefined) : undefined
  if (response.writableEnded || response.destroyed || response.stream?.destroyed || queuedOn?.destroyed) {
    end()
    return
  }
  rememberHeaders(response)
  // Serverless hosts emit `finish` before `writableEnded` is set. HTTP/2 also emits it for a stream that was cut off.
  response.on('finish', response.stream ? end : () => tell(true))
  response.on('close', end)
  // A mocked request may have a plain object for a socket.
  if (queuedOn?.once) watchQueued(queuedOn, response, end)
}

/**
 * Replaces these methods with ones that only add the call to `queue`. Returns a function that restores the originals.
 */
function postpone(target: object, names: readonly string[], queue: (() => unknown)[]): () => void {
  const methods = target as Record<string, (...args: unknown[]) => unknown>
  const originals = Object.fromEntries(names.map((name) => [name, methods[name]]))
  for (const name of names) {
    methods[name] = (...args) => {
      queue.push(() => originals[name]?.apply(target, args))
      return target
    }
  }
  return () => Object.assign(target, originals)
}

/**
 * Keeps a response from ending until `listener` has finished, for a host that pauses the process once it has answered.
 * Meanwhile the response looks ended, so that no framework takes the request for unanswered and runs another handler.
 * Calls that write to the response or close its connection in that time are queued, and run after the real `end`.
 * Express, for one, destroys the connection if a handler throws once it has answered.
 */
export function holdEnd(
  response: NodeResponse,
  listener: (response: ResponseSummary) => Promise<void>,
): void {
  const { end } = response
  let stage: 'open' | 'held' | 'released' = 'open'
  const queue: (() => unknown)[] = []

  async function hold(): Promise<void> {
    // The socket of an HTTP/2 response is shared with others, and may not be touched.
    const connection = response.stream ? undefined : response.socket
    const restorers = [postpone(response, ['write', 'destroy'], queue)]
    if (connection) restorers.push(postpone(connection, ['end', 'destroy'], queue))
    Object.defineProperty(response, 'writableEnded', { value: true, configurable: true })
    await listener(summarize(response))
    stage = 'released'
    Reflect.deleteProperty(response, 'writableEnded')
    for (const restore of restorers) restore()
    for (const call of queue) call()
  }

  response.end = (...args) => {
    if (stage === 'released') return end.apply(response, args)
    if (!response.headersSent) response.writeHead(response.statusCode as never)
    queue.push(() => end.apply(response, args))
    if (stage === 'open') {
      stage = 'held'
      hold().catch((error) => response.destroy(error))
    }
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
