import { setTimeout as sleep } from 'node:timers/promises'
import { gzipSync } from 'node:zlib'
import { memoryStore } from 'trustlatch'
import { createTestIssuer } from 'trustlatch/testing'
import { beforeAll, describe, expect, it } from 'vitest'
import { jsonOf, serveApp } from '../../support/apps.js'
import { describeHeavy } from '../../support/heavy.js'
import { SERVERLESS_HOSTS } from '../../support/hosts.js'
import { expectRefusal, listen, send } from '../../support/http.js'
import { createProject, recipe, trustModule } from '../../support/recipes.js'
import { behindVercel } from '../../support/vercel.js'
import { gateway } from './gateway.js'

const issuer = await createTestIssuer()
const JSON_TYPE = { 'content-type': 'application/json' }

async function post(url, agent, { target = '/charges', headers = JSON_TYPE, body, sent = body }) {
  const signed = await agent.sign({ method: 'POST', url: target, headers, body })
  return send(url, { method: 'POST', target, headers: signed, body: sent })
}

describeHeavy('hosts', 'serverless hosts', () => {
  describe.each(SERVERLESS_HOSTS.map(({ name }) => name))('before %s answers', (host) => {
    it('a refund, a finish and the observers have ended, and so has the report of a refusal', async () => {
      const done = []
      const slowly = async (what) => done.push(await sleep(20, what))
      const memory = memoryStore()
      const add = async (...args) => {
        await sleep(20)
        return memory.add(...args)
      }
      const store = new Proxy(memory, {
        get: (_, name) => (name === 'add' ? add : memory[name]?.bind?.(memory)),
      })
      const amount = async (native) => ({ currency: 'USD', ...(await jsonOf(native)) })
      const onDecision = ({ status, spends }) => slowly([status, spends.length])
      const rules = [{ amount, checks: [() => () => slowly('finish')] }]
      const app = await serveApp(host, {
        guard: { ...issuer.options, store, onDecision },
        routes: [{ method: 'POST', path: '/charges', rules, reply: ({ body }) => ({ status: body.status }) }],
      })
      const agent = await issuer.agent({ limits: { currency: 'USD', dailyAmount: '100' } })
      for (const status of [422, 422, 201, 403]) {
        const response = await post(app.url, agent, { body: JSON.stringify({ value: '60', status }) })
        expect([response.status, ...done.splice(0)]).toEqual([status, 'finish', [status, expect.any(Number)]])
      }
      expect(app.calls).toHaveLength(3)
      await send(app.url, { method: 'POST', target: '/charges' })
      expect(done).toEqual([[401, 0]])
    })
  })

  it('says why a compressed body cannot be verified on Cloud Functions', async () => {
    const app = await serveApp('functions-framework', { guard: issuer.options })
    const request = {
      target: '/data',
      headers: { ...JSON_TYPE, 'content-encoding': 'gzip' },
      body: gzipSync('{}'),
    }
    const problem = await expectRefusal(
      app,
      post(app.url, await issuer.agent(), request),
      400,
      'malformed_request',
    )
    expect(problem.detail).toContain('without Content-Encoding')
  })

  describe('the recipes of docs/hosts.md', () => {
    const project = createProject('hosts')
    beforeAll(() => project.write({ 'trust.js': trustModule(issuer) }))

    const onLambda = (file) => [1, 2].map((version) => [file, ({ handler }) => gateway(handler, version)])
    const onGoogle = async () =>
      (await import('@google-cloud/functions-framework/testing')).getTestServer('api')

    it.each([
      ...['lambda-express.js', 'lambda-fastify.js', 'lambda-hono.js'].flatMap(onLambda),
      ['cloud-function.js', onGoogle],
      ['vercel.js', (module) => behindVercel(module.default)],
    ])('%s admits a signed POST with an odd query, and no other bytes', async (file, toServer) => {
      project.write({ [file]: recipe(file) })
      const url = await listen(await toServer(await import(project.path(file))))
      const agent = await issuer.agent({ subject: 'bot' })
      const request = { target: '/charges?q=green+tea&at=10:00&all', body: '{ "value": "5" }' }
      expect(await (await post(url, agent, request)).json()).toEqual({ by: 'bot', value: '5' })
      const changed = await post(url, agent, { ...request, sent: '{"value":"5"}' })
      expect((await changed.json()).code).toBe('signature_invalid')
    })
  })
})
