// Compiled against the installed package. Each `@ts-expect-error` is a mistake that the types must catch.
import express from 'express'
import Fastify from 'fastify'
import { Hono } from 'hono'
import { type Agent, type Check, createVerifier, memoryStore } from 'trustlatch'
import * as forExpress from 'trustlatch/express'
import * as forFastify from 'trustlatch/fastify'
import * as forHono from 'trustlatch/hono'
import { createTestIssuer } from 'trustlatch/testing'

declare function is<T>(value: T): T
const { options } = await createTestIssuer()
const check: Check = ({ agent }) => (agent ? undefined : { detail: 'Who?' })
const verifier = createVerifier<express.Request>({
  ...options,
  store: memoryStore(),
  client: (req) => ({ ip: req.ip }),
})

const verdict = await verifier.verify(new Request('https://api.test'), { minTrust: 'L2', checks: [check] })
if (verdict.allowed) await verdict.finish(new Response())
else is<Response>(verdict.toResponse())

express()
  .use(
    forExpress.keepBody(),
    forExpress.verifyAgentTrust({ verifier, optional: (req) => Boolean(req.cookies) }),
  )
  .use(forExpress.verifyAgentTrust({ ...options, client: (req) => ({ ip: req.ip }) }))
  .post('/:id', forExpress.requireTrust({ amount: (req) => req.body }), (req, res) => {
    is<string>(req.params.id)
    is<Agent | undefined>(req.agent)
    // @ts-expect-error: the guard has not widened the route's parameters
    req.params.other
    res.json([forExpress.getAgent(req).id, forExpress.getLocals(req).spendId])
  })
// @ts-expect-error: no such level
forExpress.requireTrust({ minTrust: 'L5' })
// @ts-expect-error: no such option
forExpress.verifyAgentTrust({ scope: ['a'] })

type Env = { Bindings: { ORIGIN: string }; Variables: { user: number } }
new Hono<Env>()
  .use(forHono.verifyAgentTrust<Env>((c) => ({ ...options, origin: c.env.ORIGIN })))
  .post('/:id', forHono.requireTrust({ amount: (c) => c.req.json() }), (c) => {
    is<string>(c.req.param('id'))
    is<number>(c.get('user'))
    is<Agent | undefined>(c.get('agent'))
    // @ts-expect-error: the guard has not widened the bindings
    c.env.OTHER
    return c.json(forHono.getAgent(c).id)
  })

const app = Fastify()
await app.register(forFastify.verifyAgentTrust, { ...options, minTrust: 'L1' })
app.get('/health', { config: { agentTrust: false } }, async () => 'well')
app.post<{ Body: { value: string } }>(
  '/',
  { config: { agentTrust: { minTrust: 'L2' } }, preHandler: forFastify.requireTrust() },
  async (request) => {
    is<Agent | undefined>(request.agent)
    return [is<string>(request.body.value), forFastify.getAgent(request).id]
  },
)
// @ts-expect-error: no such level
app.get('/level', { config: { agentTrust: { minTrust: 'L5' } } }, async () => '')
