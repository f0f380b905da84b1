// A Cloudflare Worker whose replay protection and daily cap hold across isolates.
import { Hono } from 'hono'
import { getAgent, requireTrust, verifyAgentTrust } from 'trustlatch/hono'
import { durableStore } from './durable-store.js'

export { AgentState } from './durable-store.js'

const app = new Hono()

// Bindings exist only inside a request, so the options are a function. It is called once per isolate.
app.use(
  verifyAgentTrust(({ env }) => ({
    issuers: [{ issuer: env.ISSUER }],
    origin: env.ORIGIN,
    store: durableStore(env.AGENT_STATE),
    client: (c) => ({ ip: c.req.header('cf-connecting-ip'), country: c.req.raw.cf?.country }),
  })),
)

app.get('/whoami', (c) => c.json({ id: getAgent(c).id }))

app.post(
  '/charges',
  requireTrust({
    minTrust: 'L3',
    scopes: ['payments:write'],
    amount: async (c) => ({ value: (await c.req.json()).amount, currency: 'USD' }),
    limits: { currency: 'USD', dailyAmount: '100' },
  }),
  async (c) => {
    const { amount, payee } = await c.req.json()
    // A 4xx gives the amount back to the agent.
    if (typeof payee !== 'string') return c.json({ code: 'payee_missing' }, 422)
    return c.json({ amount, payee, by: getAgent(c).id }, 201)
  },
)

export default app
