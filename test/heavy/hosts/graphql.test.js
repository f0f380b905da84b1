import { createRequire } from 'node:module'
import { createVerifier } from 'trustlatch'
import { createTestIssuer } from 'trustlatch/testing'
import { beforeAll, expect, it, vi } from 'vitest'
import { describeHeavy } from '../../support/heavy.js'
import { listen, send } from '../../support/http.js'
import { readPage } from '../../support/pages.js'
import { createProject } from '../../support/recipes.js'

const headers = { 'content-type': 'application/json' }

describeHeavy('hosts', 'GraphQL Yoga', () => {
  const project = createProject('hosts')
  beforeAll(() => project.write({ 'server.js': readPage('examples/graphql/server.js') }))

  async function setUp(limits) {
    // Loaded by Node, since Vitest would give the example another build of graphql than Yoga has.
    const { createApi } = createRequire(import.meta.url)(project.path('server.js'))
    const issuer = await createTestIssuer()
    const pay = vi.fn((to) => (to === 'nobody' ? undefined : `paid ${to}`))
    const onDecision = vi.fn()
    const url = await listen(createApi({ ...issuer.options, onDecision }, { pay }))
    const grant = { subject: 'bot', trustLevel: 'L2', scopes: ['payments:write'] }
    const agent = await issuer.agent({ ...grant, limits: { currency: 'USD', dailyAmount: '100', ...limits } })
    async function ask(query, frame = (body) => body) {
      const init = { method: 'POST', headers, body: JSON.stringify({ query }) }
      const signed = await agent.sign({ ...init, url: '/graphql' })
      return (
        await send(url, { ...init, target: '/graphql', headers: signed, body: frame(init.body) })
      ).json()
    }
    return { url, agent, ask, pay, onDecision }
  }
  const codesOf = ({ errors = [] }) => errors.map(({ extensions }) => extensions?.problem?.code)

  it('leaves Yoga the body, whole or chunked, and refuses a changed one', async () => {
    const { ask, pay } = await setUp()
    expect(await ask('{ me }')).toEqual({ data: { me: 'bot' } })
    expect(await ask('{ me }', (body) => [body.slice(0, 5), body.slice(5)])).toEqual({ data: { me: 'bot' } })
    const changed = await ask('mutation { pay(to: "a", value: "1") }', (body) => body.replace('1', '9'))
    expect([changed.code, pay.mock.calls]).toEqual(['signature_invalid', []])
  })

  it.each([
    ['/graphql', '#?query=%7Bme%7D'],
    ['/graphql?v=1', '#&query=%7Bme%7D'],
  ])('refuses %s with %s after it, which Yoga would read as a query', async (signed, added) => {
    const { url, agent } = await setUp()
    const response = await send(url, { target: signed + added, headers: await agent.sign({ url: signed }) })
    expect(await response.json()).toMatchObject({ code: 'signature_invalid' })
  })

  it('refuses a query in the Host header, from which Yoga builds its URL', async () => {
    const { url, agent } = await setUp()
    const headers = { ...(await agent.sign({ url: '/graphql' })), host: 'localhost?query=%7Bme%7D&rest=' }
    expect(await (await send(url, { target: '/graphql', headers })).json()).toMatchObject({
      code: 'malformed_request',
    })
  })

  it('refuses a chunked body that is too large', async () => {
    const { ask } = await setUp()
    expect((await ask(`{ me } #${'x'.repeat(1_100_000)}`, (body) => [body])).code).toBe('too_large')
  })

  it('counts each mutation of a request, and returns the amount of one that is declined', async () => {
    const { ask, pay, onDecision } = await setUp()
    const fields = ['nobody', 'a', 'b'].map((to) => `${to}: pay(to: "${to}", value: "60")`)
    const result = await ask(`mutation { ${fields.join(' ')} }`)
    expect(result.data).toEqual({ nobody: null, a: 'paid a', b: null })
    expect(codesOf(result)).toEqual([undefined, 'limit_exceeded'])
    expect(pay.mock.calls.map(([to]) => to)).toEqual(['nobody', 'a'])
    expect(onDecision.mock.calls).toMatchObject([[{ allowed: true, status: 200 }]])
  })

  it('gives each mutation its own rule', async () => {
    const { ask } = await setUp({ approvalAbove: '10' })
    const result = await ask('mutation { closeAccount pay(to: "a", value: "11") }')
    expect(codesOf(result)).toEqual(['trust_too_low', 'approval_required'])
  })

  it("holds the caller's address against a limit on networks", async () => {
    expect((await (await setUp({ networks: ['127.0.0.0/8'] })).ask('{ me }')).data).toEqual({ me: 'bot' })
    expect((await (await setUp({ networks: ['192.0.2.0/24'] })).ask('{ me }')).code).toBe('limit_exceeded')
  })

  it('throws for a body that Yoga has read before the verifier', async () => {
    const { createSchema, createYoga } = await import('graphql-yoga')
    const issuer = await createTestIssuer()
    const verifier = createVerifier({ ...issuer.options, origin: 'loopback' })
    const me = (_, _args, { request }) => verifier.verify(request).then(({ code }) => code, String)
    const schema = createSchema({ typeDefs: 'type Query { me: String }', resolvers: { Query: { me } } })
    const url = await listen(createYoga({ schema, logging: false }))
    const init = { method: 'POST', headers, body: '{"query":"{ me }"}' }
    const response = await (await issuer.agent()).fetch(`${url}/graphql`, init)
    expect((await response.json()).data.me).toContain('Verify first')
  })
})
