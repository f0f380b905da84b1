// A guard that observes goes on without a callback that takes too long.

import express from 'express'
import { getLocals, verifyAgentTrust } from 'trustlatch/express'
import { mcpPolicy } from 'trustlatch/mcp'
import { describe, expect, it } from 'vitest'
import { listen } from '../../../test/support/http.js'
import { createWorld } from '../../../test/support/world.js'
import { JSON_HEADERS, TOOLS, toolCall } from './support.js'

const never = () => new Promise(() => {})

/** Posts a batch through a guard for each of the options. `handled` gets each message that the handler is given. */
async function post(batch, ...guards) {
  const world = await createWorld({ origin: 'loopback' })
  const app = express()
  for (const { tools, mode } of guards) {
    const policy = mcpPolicy({ path: '/mcp', tools })
    app.use(verifyAgentTrust({ verifier: world.verifier({ policy, mode, cache: { timeout: 0.5 } }) }))
  }
  const handled = []
  app.use((req, res) => {
    handled.push(getLocals(req).mcpMessage)
    res.end()
  })
  const agent = await world.agent({ trustLevel: 'L1' })
  const init = { method: 'POST', headers: JSON_HEADERS, body: JSON.stringify(batch) }
  const { status } = await agent.fetch(`${await listen(app)}/mcp`, init)
  return { status, handled }
}

describe.each([
  ['check', { checks: [never] }],
  ['amount', { amount: never }],
])('an observed %s that never ends', (_name, stuck) => {
  const batch = [toolCall('open', {}, 1), toolCall('admin', {}, 2)]

  it('hides no call of a batch from the guard that enforces', async () => {
    const observing = { mode: 'observe', tools: { open: stuck, admin: {} } }
    expect(await post(batch, observing, { tools: TOOLS })).toEqual({ status: 403, handled: [] })
  })

  it('hides no call of a batch from the handler', async () => {
    const tools = { open: { ...stuck, mode: 'observe' }, admin: {} }
    expect(await post(batch, { tools })).toEqual({ status: 200, handled: [batch] })
  })
})
