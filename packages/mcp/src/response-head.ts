import type { GuardedRequest, NodeResponse, ResponseSummary } from '@trustlatch/core/internal'

interface Outgoing extends NodeResponse {
  req?: unknown
  writeHead(...args: unknown[]): unknown
}

function nodeResponse({ framework, native, socket }: GuardedRequest): Outgoing | undefined {
  const { res, env, raw } = native as { res?: Outgoing; env?: { outgoing?: Outgoing }; raw?: unknown }
  if (framework === 'express') return res
  if (framework === 'hono') return env?.outgoing
  // Fastify's request does not lead to its reply, but Node's socket knows the response that it is sending.
  const current = (socket as { _httpMessage?: Outgoing } | undefined)?._httpMessage
  return current && current.req === raw ? current : undefined
}

/** Tells `listener` when the response's headers are written, where Node's response is within reach. */
export function onResponseHead(request: GuardedRequest, listener: (head: ResponseSummary) => void): void {
  const response = nodeResponse(request)
  if (typeof response?.writeHead !== 'function') return
  const { writeHead } = response
  response.writeHead = (...args) => {
    const result = writeHead.apply(response, args)
    const get = (name: string): string | null => response.getHeader(name)?.toString() ?? null
    listener({ status: response.statusCode, headers: { get } })
    return result
  }
}
