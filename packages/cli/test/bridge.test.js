// The bridge against servers and clients that misbehave. The official SDKs drive it in packages/mcp/test.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { PassThrough } from 'node:stream'
import { json } from 'node:stream/consumers'
import { describe, expect, it, vi } from 'vitest'
import { listen } from '../../../test/support/http.js'
import { createWorld } from '../../../test/support/world.js'
import { cli, tempFolder } from './support.js'

const world = await createWorld()
const token = await world.token()
const PATIENT = { timeout: 30_000 }

const line = (message) => `${JSON.stringify({ jsonrpc: '2.0', ...message })}\n`
const ping = (id = 1) => line({ id, method: 'ping' })
const HANDSHAKE = line({ id: 0, method: 'initialize' }) + line({ method: 'notifications/initialized' })
const SSE = { 'content-type': 'text/event-stream' }
const answer = (reply, id, result = {}) =>
  reply.setHeader('content-type', 'application/json').end(line({ id, result }))
const parseLines = (stdout) =>
  stdout
    .split('\n')
    .filter(Boolean)
    .map((text) => JSON.parse(text))

/** Runs the bridge until its input ends. `handle(reply, message, request)` is the server. */
async function bridge(handle, { flags = ['--token', token], ...host }) {
  const url = await listen(async (request, reply) =>
    handle(reply, request.method === 'POST' ? await json(request) : {}, request),
  )
  const result = await cli(['mcp-bridge', `${url}/mcp`, ...flags], { now: world.clock.now, ...host })
  return { ...result, messages: parseLines(result.stdout) }
}

describe('mcp-bridge', () => {
  it.each([
    ['unreachable', (reply) => reply.destroy()],
    ['http_error', (reply) => reply.writeHead(502).end('<html>')],
    ['no_answer', (reply) => reply.end('<html>')],
    ['no_answer', (reply) => reply.writeHead(200, SSE).end(': nothing\n\n')],
    ['too_large', (reply) => reply.end('x'.repeat(11 * 2 ** 20))],
    ['too_large', (reply) => reply.writeHead(200, SSE).write(`id: 1\n\ndata: ${'x'.repeat(11 * 2 ** 20)}`)],
    ['revoked', (reply) => reply.writeHead(401, { 'www-authenticate': 'AgentTrust error="revoked"' }).end()],
    ['agent_frozen', (reply) => reply.writeHead(403).end('{"error":{"code":"agent_frozen"}}')],
  ])('answers with %s, and sends the request only once', async (code, misbehave) => {
    const handle = vi.fn(misbehave)
    const { messages, stderr } = await bridge(handle, { input: ping('a') })
    expect(messages).toMatchObject([
      { id: 'a', error: { message: expect.stringMatching(`^${code}: `), data: { code } } },
    ])
    expect(handle).toHaveBeenCalledOnce()
    expect(stderr).not.toContain(token)
  })

  it('gives up on a silent server', async () => {
    const { messages } = await bridge(() => {}, {
      input: ping(),
      flags: ['--token', token, '--timeout', '1s'],
    })
    expect(messages).toMatchObject([{ id: 1, error: { data: { code: 'timeout' } } }])
  })

  it("passes on the server's own error, under the request's id", async () => {
    const error = { code: -32600, message: 'No' }
    const { messages } = await bridge((reply) => reply.writeHead(400).end(line({ id: null, error })), {
      input: ping(),
    })
    expect(messages).toEqual([{ jsonrpc: '2.0', id: 1, error }])
  })

  it('puts a reply on one line, and rounds none of its numbers', async () => {
    const text = '{"jsonrpc":"2.0","id":1,\r\n"result":{"cents":12345678901234567890}}'
    expect((await bridge((reply) => reply.end(text), { input: ping() })).stdout).toBe(
      `${text.replace('\r\n', '')}\n`,
    )
  })

  it('answers lines that it cannot use, and carries on', async () => {
    const input = ['{', '[]', '{"id":1}', '', 'x'.repeat(11 * 2 ** 20), ping().trim()].join('\r\n')
    const { messages } = await bridge((reply, { id }) => answer(reply, id), { input })
    expect(messages.map(({ id, error }) => error?.code ?? id)).toEqual([-32700, -32600, -32600, -32600, 1])
  })

  it('bounds the requests that are open at once', async () => {
    const input = Array.from({ length: 257 }, (_, id) => ping(id)).join('')
    const stdout = { write: vi.fn() }
    const interrupted = () => vi.waitFor(() => expect(stdout.write).toHaveBeenCalled(), PATIENT)
    const fetch = (_, { signal }) => new Promise((_, reject) => signal.addEventListener('abort', reject))
    await bridge(() => {}, { input, stdout, interrupted, fetch })
    expect(parseLines(stdout.write.mock.calls.join(''))).toMatchObject([
      { id: 256, error: { data: { code: 'too_many_requests' } } },
    ])
  })

  it('resumes a stream that broke before its answer', async () => {
    function handle(reply, _, { method, headers }) {
      reply.writeHead(200, SSE)
      if (method === 'POST') reply.end('id: first\nretry: 1\ndata:\n\n')
      else reply.write(`data: ${line({ id: 1, result: { after: headers['last-event-id'] } })}\n`)
    }
    expect((await bridge(handle, { input: ping() })).messages).toMatchObject([
      { id: 1, result: { after: 'first' } },
    ])
  })

  it('follows a redirect within the origin, and none that leaves it', async () => {
    const elsewhere = vi.fn()
    const locations = { 1: '/mcp/', 2: await listen(elsewhere) }
    const handle = (reply, { id }, { url }) =>
      url === '/mcp/' ? answer(reply, id) : reply.writeHead(307, { location: locations[id] }).end()
    const { messages } = await bridge(handle, { input: ping(1) + ping(2) })
    expect(messages.sort((one, other) => one.id - other.id)).toMatchObject([
      { result: {} },
      { error: { data: { code: 'http_error' } } },
    ])
    expect(elsewhere).not.toHaveBeenCalled()
  })

  it('reports a lost session, and starts another for the next request', async () => {
    const stdin = new PassThrough()
    const output = []
    const seen = []
    let sessions = 0
    function handle(reply, { id, method }, { method: verb, headers }) {
      const session = headers['mcp-session-id']
      if (verb === 'GET') return reply.writeHead(405).end()
      seen.push([method ?? verb, session, headers['mcp-protocol-version']].join(' ').trim())
      if (method === 'initialize')
        return answer(reply.setHeader('mcp-session-id', `s${++sessions}`), id, { protocolVersion: 'v' })
      if (id === undefined) return reply.writeHead(202).end()
      return session === 's1' ? reply.writeHead(404).end('{"code":"session_unknown"}') : answer(reply, id)
    }
    function write(text) {
      output.push(JSON.parse(text))
      if (output.at(-1).id === 1) stdin.end(ping(2))
    }
    stdin.write(HANDSHAKE + ping(1))
    await bridge(handle, { stdin, stdout: { write } })
    expect(output).toMatchObject([
      { id: 0 },
      { id: 1, error: { data: { code: 'session_unknown' } } },
      { id: 2, result: {} },
    ])
    const sessionOf = (name) => ['initialize', `notifications/initialized ${name} v`, `ping ${name} v`]
    expect(seen).toEqual([...sessionOf('s1'), ...sessionOf('s2'), 'DELETE s2 v'])
  })

  it('reads the token file again once the token is about to expire', async () => {
    const file = join(tempFolder(), 'agent.jwt')
    const renewed = await world.token({ sub: 'renewed' })
    const stdin = new PassThrough()
    const sent = []
    writeFileSync(file, token)
    function handle(reply, { id }, { headers }) {
      sent.push(headers['x-agent-trust'])
      writeFileSync(file, renewed)
      answer(reply, id)
      if (id === 1) stdin.end(ping(2))
    }
    stdin.write(ping(1))
    await bridge(handle, {
      stdin,
      flags: ['--token', `@${file}`],
      now: () => world.clock.now() + sent.length * 3_590_000,
    })
    expect(sent).toEqual([token, renewed])
  })

  it('takes no credential from standard input, which belongs to the client', async () => {
    const { code, stdout } = await bridge(() => {}, { input: token, flags: ['--token', '-'] })
    expect([code, stdout]).toEqual([2, ''])
  })
})
