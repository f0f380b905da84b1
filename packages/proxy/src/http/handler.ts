// The steps of one request: screen it, ask the guard, and forward it.
import { type IncomingMessage, type ServerResponse, STATUS_CODES } from 'node:http'
import type { Decision, Logger } from '@trustlatch/core'
import { getTrust, type Outcome, Refusal, type Reply, refuse } from '@trustlatch/core/extend'
import { describeError } from '@trustlatch/core/internal'
import { frameBody, frameNoBody } from './framing.js'
import { type HeaderOptions, toUpstreamHeaders } from './headers.js'
import { createBodyFilter, type FieldSyntax, METHOD_OVERRIDE, screenBody } from './method-override.js'
import { ProxyRequest } from './request.js'
import { screenHead } from './screen.js'
import type { Upstream, UpstreamFailure } from './upstream.js'

export interface HandlerOptions extends HeaderOptions {
  upstream: Upstream
  /** Takes a request through its guards. */
  admit(request: ProxyRequest): Promise<Outcome>
  logger: Logger
  /** Told of the requests that are refused before any guard sees them. */
  onDecision(decision: Decision): void
}

/** Settles once the response has ended and what it spent is settled in the store. It never rejects. */
export type Handler = (incoming: IncomingMessage, response: ServerResponse) => Promise<void>

const NOT_SENT = refuse(
  'upstream_unavailable',
  'The service cannot be reached. The request was not sent to it.',
)
const NOT_ANSWERED = refuse(
  'upstream_unavailable',
  'The service did not answer. It may have acted on the request.',
)

function send(response: ServerResponse, { status, headers, body }: Reply): void {
  // Once a response has begun, only a broken connection can tell the caller that it is not whole.
  if (response.headersSent) return void response.destroy()
  response.writeHead(status, { ...headers, 'content-length': Buffer.byteLength(body) }).end(body)
}

function toReply({ status, code, detail }: Refusal): Reply {
  return {
    status,
    headers: { 'content-type': 'application/problem+json', 'cache-control': 'no-store' },
    body: JSON.stringify({ status, title: STATUS_CODES[status], code, detail }),
  }
}

export function createHandler(options: HandlerOptions): Handler {
  const { upstream, admit, logger, onDecision } = options

  function refuseUnguarded({ method, path: target, response }: ProxyRequest, refusal: Refusal): void {
    const { status, code, detail } = refusal
    // A target in absolute form may hold a password.
    const path = target.startsWith('/') ? target.slice(0, 2048) : ''
    const fields = { code, status, detail, enforced: true, method, path }
    logger.warn(fields, 'refused a request')
    onDecision({ ...fields, allowed: false, spends: [], durationMs: 0, locals: {} })
    send(response, toReply(refusal))
  }

  async function answerFailure(
    request: ProxyRequest,
    { cause, error, wasSent }: UpstreamFailure,
  ): Promise<void> {
    const { method, path, response } = request
    if (!wasSent) await getTrust(request).cancel()
    if (cause === 'caller') return
    if (cause === 'filter') {
      // The upstream may have acted on the headers alone. Without this commit, the 400 below would give back what the
      // request counted against the agent's limits.
      if (wasSent) await getTrust(request).commit()
      logger.warn(
        { code: METHOD_OVERRIDE.code, detail: METHOD_OVERRIDE.detail, method, path },
        'cut a request off',
      )
      return send(response, toReply(METHOD_OVERRIDE))
    }
    logger.error(
      { code: NOT_SENT.code, method, path, wasSent, error: describeError(error) },
      'the upstream failed',
    )
    send(response, toReply(wasSent ? NOT_ANSWERED : NOT_SENT))
  }

  async function forward(
    request: ProxyRequest,
    { agent }: Outcome,
    syntax: FieldSyntax | undefined,
  ): Promise<UpstreamFailure | undefined> {
    const { socket } = request.incoming
    const framing = request.hasBody ? await frameBody(request).catch(() => undefined) : frameNoBody(request)
    if (!framing || socket.destroyed) {
      // The caller has left, or has not begun its body in time.
      socket.destroy()
      return { cause: 'caller', error: undefined, wasSent: false }
    }
    const headers = [...toUpstreamHeaders(request, agent, options), ...framing]
    return upstream.forward(request, headers, syntax && createBodyFilter(syntax))
  }

  async function handle(request: ProxyRequest): Promise<void> {
    let syntax: FieldSyntax | undefined
    try {
      screenHead(request)
      if (request.hasBody) syntax = await screenBody(request)
    } catch (error) {
      if (error instanceof Refusal) return refuseUnguarded(request, error)
      throw error
    }

    const outcome = await admit(request)
    if (outcome.response) return send(request.response, outcome.response)
    const failure = await forward(request, outcome, syntax)
    if (failure) await answerFailure(request, failure)
    // The guard hears of the end by itself. This waits for its last writes, which a shutdown must not cut off.
    await outcome.finish(await request.ended)
  }

  return (incoming, response) =>
    handle(new ProxyRequest(incoming, response)).catch((error) => {
      logger.error({ error: describeError(error) }, 'a request could not be handled')
      send(response, { status: 500, headers: {}, body: '' })
    })
}
