import { symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, it } from 'vitest'
import { tempFolder } from '../../../packages/cli/test/support.js'
import { serveApp } from '../../support/apps.js'
import { describeHeavy, heavyPath } from '../../support/heavy.js'
import { codeBlocks, runPage } from '../../support/pages.js'
import { createWorld } from '../../support/world.js'

const PATHS = [
  '/a b/é',
  '/a%2Fb%40c',
  "/it's",
  '/a/../b',
  '/a|b^[c]{d}',
  '/a?',
  '/a#part',
  `/a?q=O'Neil "é" <[|]>{%zz}`,
]
const PARAMETERS = [{ name: "O'Neil" }, { q: 'a b+c,d:e/f', all: '' }, { q: "!'()*~$@[é]" }]

describeHeavy('clients', 'other HTTP clients', () => {
  let agent
  let serve
  let axios
  let undici

  beforeAll(async () => {
    axios = (await import('axios')).default.create({ proxy: false, validateStatus: null })
    undici = await import('undici')
    const world = await createWorld()
    agent = await world.agent()
    serve = (options) =>
      serveApp('Express 5', {
        guard: { ...world.options, origin: 'loopback', ...options },
        routes: [{ path: '/*rest', reply: ({ body }) => ({ body: { item: body?.item } }) }],
      })
  })

  it('run the guides', () =>
    runPage('docs/calling.md', { cwd: 'test/heavy/clients', env: { no_proxy: '127.0.0.1' } }))

  it('run the guide for openapi-fetch, which is in TypeScript', async () => {
    const folder = tempFolder()
    symlinkSync(heavyPath('clients', 'node_modules'), join(folder, 'node_modules'), 'junction')
    writeFileSync(join(folder, 'guide.ts'), codeBlocks('docs/calling.md', 'ts')[0])
    const { order } = await import(join(folder, 'guide.ts'))
    expect(await order((await serve()).url, agent, 'juice')).toBe('ordered: juice')
    const strict = await serve({ minTrust: 'L4' })
    expect([await order(strict.url, agent, 'juice'), strict.calls]).toEqual(['refused: trust_too_low', []])
  })

  /** Each sends one request, and gives the status of the reply. */
  const CLIENTS = {
    fetch: async (url, init) => (await fetch(url, init)).status,
    'undici.fetch': async (url, init) => (await undici.fetch(url, init)).status,
    'undici.request': async (url, init) => (await undici.request(url, init)).statusCode,
    axios: async (url, { body, ...init }) => (await axios({ url, data: body, ...init })).status,
  }

  describe.each(Object.keys(CLIENTS))('agent.sign with %s', (name) => {
    const call = async (url, init) =>
      CLIENTS[name](url, { ...init, headers: await agent.sign({ url, ...init }) })

    it('is admitted for any URL that is given whole', async () => {
      const { url } = await serve()
      for (const path of PATHS) expect(await call(url + path), path).toBe(200)
    })

    it('is admitted with each kind of body', async () => {
      const { url } = await serve()
      for (const init of [
        {},
        { body: 'thé\n' },
        { body: '{"a":1}', headers: { 'Content-Type': 'application/json', 'Idempotency-Key': 'one' } },
        { body: 'a=b+c', headers: { 'content-type': 'application/x-www-form-urlencoded' } },
        { body: Buffer.from([0, 255]), headers: { 'content-type': 'application/octet-stream' } },
        { body: '' },
      ]) {
        expect(await call(`${url}/a`, { method: 'POST', ...init }), JSON.stringify(init)).toBe(200)
      }
    })
  })

  it.each(PARAMETERS)('may add %j in their own spelling, under rebuiltQuery', async (params) => {
    const { url } = await serve({ rebuiltQuery: true })
    const sign = () => agent.sign({ url: `${url}/a?${new URLSearchParams(params)}` })
    expect((await axios(`${url}/a`, { params, headers: await sign() })).status).toBe(200)
    expect((await undici.request(`${url}/a`, { query: params, headers: await sign() })).statusCode).toBe(200)
  })

  it('are told of a Content-Type that they added after the signing', async () => {
    const app = await serve()
    const [url, body] = [`${app.url}/a`, Buffer.from([0, 255])]
    const { data } = await axios.post(url, body, { headers: await agent.sign({ method: 'POST', url, body }) })
    expect([data.detail, app.calls]).toEqual([expect.stringContaining('"content-type"'), []])
  })

  it('are told of rebuiltQuery where it is off', async () => {
    const app = await serve()
    const call = { url: `${app.url}/a`, params: { name: "O'Neil" } }
    const { status, data } = await axios({ ...call, headers: await agent.sign({ url: axios.getUri(call) }) })
    expect([status, data.detail, app.calls]).toEqual([401, expect.stringContaining('rebuiltQuery'), []])
  })
})
