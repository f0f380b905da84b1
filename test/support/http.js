import { once } from 'node:events'
import { createServer, request } from 'node:http'
import { expect, onTestFinished } from 'vitest'

/** Starts `server`, or one for a handler, on a free loopback port until the test ends. Gives its URL. */
export async function listen(serverOrHandler) {
  const server = typeof serverOrHandler === 'function' ? createServer(serverOrHandler) : serverOrHandler
  if (!server.listening) await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => {
    server.closeAllConnections?.()
    server.close()
  })
  return `http://127.0.0.1:${server.address().port}`
}

/** Begins a request whose target and framing are exactly as given. The caller writes to `outgoing` and ends it. */
export function open(url, { method = 'GET', target = '/', headers = {}, agent = false }) {
  const outgoing = request(url, { method, path: target, headers, agent })
  const response = new Promise((resolve, reject) => {
    outgoing.on('error', reject).on('response', async (incoming) => {
      const body = Buffer.concat(await incoming.toArray())
      resolve(
        new Response(body.length > 0 ? body : null, {
          status: incoming.statusCode,
          headers: incoming.headers,
        }),
      )
    })
  })
  return { outgoing, response }
}

/** Like `fetch`, but it neither normalises the target nor minds which headers are set. A list of parts is chunked. */
export async function send(url, { body, headers, ...options }) {
  const whole = body !== undefined && !Array.isArray(body)
  const framing = whole
    ? { 'content-length': Buffer.byteLength(body) }
    : body && { 'transfer-encoding': 'chunked' }
  const { outgoing, response } = open(url, { ...options, headers: { ...framing, ...headers } })
  for (const part of whole ? [body] : (body ?? [])) {
    outgoing.write(part)
    if (!whole) await new Promise((resolve) => setTimeout(resolve, 2))
  }
  outgoing.end()
  return response
}

/** Asserts that `pending` ends in this refusal, and that no handler of `app` ran for it. Gives the problem. */
export async function expectRefusal(app, pending, status, code) {
  const before = app.calls.length
  const response = await pending
  const problem = await response.json()
  expect({ status: response.status, code: problem.code }).toEqual({ status, code })
  expect(response.headers.get('content-type')).toMatch(/^application\/problem\+json/)
  expect(app.calls.length, 'handlers that ran').toBe(before)
  return problem
}
