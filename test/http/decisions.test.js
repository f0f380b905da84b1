import { describe, expect, it, vi } from 'vitest'
import { FRAMEWORKS, serveApp } from '../support/apps.js'
import { send } from '../support/http.js'
import { createWorld } from '../support/world.js'

describe.each(FRAMEWORKS)('decision.route on %s', (framework) => {
  it.each([
    ['an admitted request', 'L2', 200],
    ["a request that the route's guard refuses", 'L1', 403],
    ["a request that the app's guard refuses", 'L0', 403],
  ])('is the pattern for %s', async (_, trust_level, status) => {
    const world = await createWorld()
    const onDecision = vi.fn()
    const app = await serveApp(framework, {
      guard: { ...world.options, onDecision, minTrust: 'L1' },
      routes: [{ method: 'GET', path: '/orders/:id', rules: [{ minTrust: 'L2' }] }],
    })
    const headers = { 'x-agent-trust': await world.token({ trust_level }) }
    expect((await send(app.url, { target: '/orders/7?full=1', headers })).status).toBe(status)
    await vi.waitFor(() => expect(onDecision).toHaveBeenCalledOnce(), 30_000)
    expect(onDecision.mock.calls[0][0]).toMatchObject({ path: '/orders/7', route: '/orders/:id' })
    expect(app.calls).toHaveLength(status === 200 ? 1 : 0)
  })
})
