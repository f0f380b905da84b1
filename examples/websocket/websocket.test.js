import { once } from 'node:events'
import { createTestIssuer } from 'trustlatch/testing'
import { expect, it, onTestFinished, vi } from 'vitest'
import { WebSocket } from 'ws'
import { listen, send } from '../../test/support/http.js'
import { createChatServer } from './server.js'

async function setUp(grant) {
  const issuer = await createTestIssuer()
  const onDecision = vi.fn()
  const url = await listen(createChatServer({ ...issuer.options, onDecision }))
  const agent = await issuer.agent({ scopes: ['chat'], ...grant })
  const headers = await agent.sign({ url: '/chat?room=1' })
  async function connect() {
    const socket = new WebSocket(`${url}/chat?room=1`, { headers })
    onTestFinished(() => socket.terminate())
    await once(socket, 'open')
    return socket
  }
  async function refusalOf(target = '/chat?room=1') {
    const response = await send(url, {
      target,
      headers: { ...headers, connection: 'upgrade', upgrade: 'websocket' },
    })
    return [response.status, (await response.json()).code]
  }
  return { connect, refusalOf, onDecision }
}

it('opens a socket for a signed upgrade, reports it, and refuses a copy', async () => {
  const { connect, refusalOf, onDecision } = await setUp({ subject: 'bot' })
  const socket = await connect()
  socket.send('hello')
  expect(String((await once(socket, 'message'))[0])).toBe('bot said hello')
  expect(onDecision.mock.calls).toMatchObject([[{ allowed: true, path: '/chat', status: 101 }]])
  expect(await refusalOf()).toEqual([401, 'replayed'])
})

it('refuses another room, and an agent without the scope', async () => {
  expect(await (await setUp()).refusalOf('/chat?room=2')).toEqual([401, 'signature_invalid'])
  expect(await (await setUp({ scopes: [] })).refusalOf()).toEqual([403, 'scope_missing'])
})

it("holds the socket's address against a limit on networks", async () => {
  const inside = await setUp({ limits: { networks: ['127.0.0.0/8'] } })
  expect((await inside.connect()).readyState).toBe(WebSocket.OPEN)
  const outside = await setUp({ limits: { networks: ['192.0.2.0/24'] } })
  expect(await outside.refusalOf()).toEqual([403, 'limit_exceeded'])
})
