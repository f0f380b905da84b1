import { getRequestListener } from '@hono/node-server'
import express from 'express'
import { memoryStore } from 'trustlatch'
import { adminPages } from 'trustlatch/admin'
import { defineFormat } from 'trustlatch/extend'
import { redisStore } from 'trustlatch/redis'
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest'
import { listen } from '../../../test/support/http.js'
import { describeWith } from '../../../test/support/needs.js'
import { REDIS, startCluster, startRedis } from '../../../test/support/redis.js'
import { ISSUER, ORIGIN, outcome } from '../../../test/support/world.js'
import { CLIENTS } from '../../redis/test/clients.js'
import { agentPath, BOT, createApi, decisionOf, HOME, textOf } from './support.js'

const EVERY_PAGE = ['/', '/agents', agentPath(BOT), '/freezes']

function pagesSuite(makeStore) {
  it('shows what waits, and approves or denies it in the name of the operator', async () => {
    const { world, verifier, charge, read, post } = await createApi({ store: makeStore() })
    const agent = await world.agent({ onBehalfOf: { id: 'ann' } })
    for (const value of ['1200', '300']) await charge(agent, value, { payee: 'supplier' })
    expect(await read('/')).toMatch(/2 requests wait.*1,200\.00 USD Agent bot .* For ann .*payee supplier/)
    const [small, large] = await verifier.approvals()
    const place = async (response) => (await response).headers.get('location')
    expect(await place(post('/approve', { approval: large.id }))).toBe('/admin/?done=approved')
    expect(await place(post('/approve', { approval: large.id }))).toBe('/admin/?done=undecided')
    await post('/deny', { approval: small.id })
    expect((await charge(agent, '1200', { payee: 'supplier' })).locals.approval.by).toBe('on-call')
    expect((await charge(agent, '300', { payee: 'supplier' })).problem.approvalState).toBe('denied')
    expect(await read('/')).toContain('Nothing waits')
  })

  it("shows the approver what a new delegate's root has spent", async () => {
    const { world, charge, read } = await createApi({ store: makeStore() })
    const agent = await world.agent({ maxDepth: 1 })
    await charge(agent, '90')
    await charge(await agent.child(), '500')
    expect(await read('/')).toMatch(/Agent bot>child .* Root agent bot .* Its root spent today 90\.00 USD/)
    expect(await read(agentPath({ ...BOT, id: 'bot>child' }))).toContain('freeze the root agent')
  })

  it('shows the spend and the freeze of a root that the id of its delegate does not name', async () => {
    const links = [{ id: 'owner' }, { id: 'helper' }]
    const credential = { issuer: ISSUER, links, trustLevel: 'L2', scopes: [], claims: {} }
    const format = defineFormat({
      name: 'chain',
      open: () => ({ detect: () => true, read: () => ({ credential, proof: { kind: 'bearer' } }) }),
    })
    const { verifier, charge, read } = await createApi({ store: makeStore(), issuers: [], formats: [format] })
    const helper = { request: () => new Request(`${ORIGIN}/data`) }
    for (const value of ['90', '500']) await charge(helper, value)
    await verifier.freeze({ issuer: ISSUER, id: 'owner' })
    expect(await read('/')).toMatch(/500\.00 USD Frozen Agent helper .* Root agent owner .* today 90\.00 USD/)
  })

  it("shows an agent's calls, refusals and spend, with those of its delegates", async () => {
    const { world, charge, call, read } = await createApi({ store: makeStore() })
    const agent = await world.agent({ maxDepth: 1 })
    await charge(agent, '19.5')
    await charge(await agent.child(), '1')
    for (const _ of [1, 2]) await call(agent, { minTrust: 'L3' })
    await call(agent, { scopes: ['refunds'], mode: 'observe' })
    await call(world.identity(agent.token, (await world.agent()).key))
    const row = await read('/agents')
    expect(row).toMatch(/bot L2 \S+ just now 5 2 trust_too_low .* 20\.50 USD/)
    expect(row).toContain('1 scope_missing would be refused')
    expect(row).toContain('1 signature_invalid claimed')
    const page = await read(agentPath(BOT))
    expect(page).toContain('USD 20.50 20.50')
    expect(page).toMatch(/Last refusal Would be refused scope_missing just now Why \w/)
    expect(page).toContain('Recent delegates bot>child')
    expect(await read(agentPath({ ...BOT, id: 'bot>child' }))).toContain('USD 1.00 1.00')
  })

  it('freezes with a reason, and unfreezes', async () => {
    const { world, call, read, post, findUnfreezeButton } = await createApi({ store: makeStore() })
    const agent = await world.agent()
    await post('/freeze', { ...BOT, reason: 'It loops', seconds: '3600' })
    expect(outcome(await call(agent))).toBe('agent_frozen')
    for (const path of [agentPath(BOT), '/freezes'])
      expect(await read(path)).toMatch(/It loops By on-call.* in 1 hour/)
    expect(await read(agentPath({ ...BOT, id: 'bot>child' }))).toContain('Freeze in force Stops bot ')
    expect(await read('/agents')).toContain('bot L2 Frozen')
    const unfreeze = await findUnfreezeButton('/agents')
    for (const _ of ['a click', 'a second click'])
      expect((await unfreeze()).headers.get('location')).toContain('done=unfrozen')
    expect(outcome(await call(agent))).toBe('allowed')
  })

  it.each(['/agents', agentPath(BOT), '/freezes'])(
    'lifts no freeze that was made after %s was opened',
    async (path) => {
      const { world, verifier, call, findUnfreezeButton } = await createApi({ store: makeStore() })
      const agent = await world.agent()
      await call(agent)
      await verifier.freeze({ ...BOT, reason: 'It loops', seconds: 900 })
      const oldButton = await findUnfreezeButton(path)
      await verifier.freeze({ ...BOT, reason: 'Its key leaked' })
      expect((await oldButton()).headers.get('location')).toContain('done=refrozen')
      expect(outcome(await call(agent))).toBe('agent_frozen')
      await (await findUnfreezeButton(path))()
      expect(outcome(await call(agent))).toBe('allowed')
    },
  )

  it('lets a freeze lengthen the one in force, and never shorten it', async () => {
    const { verifier, post } = await createApi({ store: makeStore() })
    const results = []
    for (const seconds of ['3600', '3600', '900', '', '604800']) {
      const response = await post('/freeze', { ...BOT, reason: `For ${seconds || 'ever'}`, seconds })
      results.push(/done=(\w+)/.exec(response.headers.get('location'))[1])
    }
    expect(results).toEqual(['frozen', 'frozen', 'outlasted', 'frozen', 'outlasted'])
    expect(await verifier.frozen({ limit: 1 })).toMatchObject([{ reason: 'For ever' }])
  })

  it('pages through the agents, and searches them', async () => {
    const { seen, get, read } = await createApi({ store: makeStore() })
    for (let number = 10; number < 70; number++) seen(decisionOf(`Agent-${number}`))
    await seen.flush()
    const names = []
    for (let target = '/agents'; target; ) {
      const page = await (await get(target)).text()
      names.push(...textOf(page).match(/Agent-\d+/g))
      target = /href="\/admin([^"]*)">Older/.exec(page)?.[1]
    }
    expect([names.length, new Set(names).size]).toEqual([60, 60])
    expect((await read('/agents?q=agent-1')).match(/Agent-\d+/g)).toHaveLength(10)
    expect(await read('/agents?q=nobody')).toContain('No agent was found')
  })
}

describe('the pages on the memory store', () => pagesSuite(() => memoryStore()))

for (const [name, start] of Object.entries({ Redis: startRedis, 'a Redis cluster': startCluster })) {
  describeWith(REDIS, 'redis-server', `the pages on ${name}, with neither KEYS nor SCAN`, () => {
    let server
    let connection
    let stores = 0
    beforeAll(async () => {
      server = await start()
      for (const node of server.nodes ?? [server]) await node.command('ACL SETUSER default -keys -scan')
      connection = await CLIENTS.ioredis(server)
    }, 60_000)
    afterAll(async () => {
      connection?.close()
      await server?.stop()
    })
    const makeStore = () => redisStore(connection.client, { prefix: `test${stores++}:` })

    pagesSuite(makeStore)

    it('says what the search for legacy freezes needs', async () => {
      const { read } = await createApi({ store: makeStore() })
      expect(await read('/freezes?legacy=search')).toContain('needs +scan')
    })
  })
}

describe('the pages', () => {
  it('find a whole id beyond the agents that one search looks at', async () => {
    const { seen, read } = await createApi()
    for (let number = 0; number < 1100; number++) seen(decisionOf(`agent-${number}.`))
    await seen.flush()
    expect(await read('/agents?q=agent-0.')).toMatch(/agent-0\. L2/)
    expect(await read('/agents?q=gent-0.')).toMatch(/Press Older.*No agent was found/)
  })

  it.each([
    ['undefined', () => undefined, 403],
    ['true', () => true, 403],
    ['an empty name', () => ' ', 403],
    ['an error', () => Promise.reject(new Error('down')), 503],
  ])('show and change nothing when authorize gives %s', async (_, authorize, status) => {
    const { verifier, get, post } = await createApi({ pages: { authorize } })
    for (const path of EVERY_PAGE) expect((await get(path)).status).toBe(status)
    expect((await post('/freeze', BOT)).status).toBe(status)
    expect(await verifier.frozen()).toEqual([])
  })

  it('change something only on a POST from their own origin', async () => {
    const { verifier, get, post } = await createApi()
    for (const headers of [
      {},
      { origin: 'null' },
      { origin: 'https://other.example.com' },
      { origin: 'http://ops.example.com' },
      { origin: `${HOME}:8443` },
      { origin: HOME, 'sec-fetch-site': 'same-site' },
      { 'sec-fetch-site': 'none' },
    ])
      expect((await post('/freeze', BOT, headers)).status, JSON.stringify(headers)).toBe(403)
    expect((await get(`/freeze?${new URLSearchParams(BOT)}`)).status).toBe(405)
    expect((await post('/freeze', { ...BOT, reason: 'x'.repeat(40_000) })).status).toBe(413)
    expect(await verifier.frozen()).toEqual([])
    expect((await post('/freeze', BOT, { 'sec-fetch-site': 'same-origin' })).status).toBe(303)
  })

  it('give a rejected freeze its form back, with what was typed', async () => {
    const { verifier, post } = await createApi()
    for (const [fields, message] of [
      [{ issuer: `${ISSUER}/`, id: 'bot' }, 'would stop nobody'],
      [{ issuer: ISSUER }, 'an agent or a person'],
      [{ ...BOT, seconds: 'soon' }, 'seconds'],
    ]) {
      const response = await post('/freeze', { ...fields, reason: 'It loops' })
      expect(response.status).toBe(400)
      expect(await response.text()).toMatch(new RegExp(`role="alert".*${message}.*value="It loops"`, 's'))
    }
    expect(await verifier.frozen()).toEqual([])
  })

  it("keep a caller's text as text", async () => {
    const { world, verifier, charge, get } = await createApi()
    const text = '"\'<img src=x onerror=alert(1)\u202e'
    const agent = await world.agent({
      subject: text,
      onBehalfOf: { id: text },
      owner: { id: 'o', name: text },
    })
    await charge(agent, '200', { [text]: `${text}>`, nested: { text } })
    await verifier.freeze({ issuer: ISSUER, id: text, person: text, reason: text, by: text })
    const own = agentPath({ issuer: ISSUER, id: text, person: text })
    for (const path of ['/', `/agents?q=${encodeURIComponent(text)}`, own, '/freezes']) {
      const page = await (await get(path)).text()
      expect(page).toContain('&#60;img src=x')
      expect(page).not.toMatch(/<img|\u202e/)
    }
  })

  it('say that the store is down', async () => {
    const down = Object.fromEntries(
      Object.keys(memoryStore()).map((name) => [name, () => Promise.reject(new Error('down'))]),
    )
    const { get, post } = await createApi({ store: down })
    for (const response of await Promise.all([...EVERY_PAGE.map(get), post('/freeze', BOT)])) {
      expect(response.status).toBe(503)
      expect(await response.text()).toContain('The store is unavailable')
    }
  })

  it('answer an unknown path, cursor or result without failing', async () => {
    const logger = { info() {}, warn() {}, error: vi.fn() }
    const { get, pages } = await createApi({ logger })
    for (const path of ['', '?done=constructor', '/agents/?after=x', '/?after=%00', '/freezes?after=-1'])
      expect((await get(path)).status, path).toBe(200)
    for (const path of ['/nothing', '/agent', 'istrator']) expect((await get(path)).status, path).toBe(404)
    expect(await (await pages(new Request(`${HOME}/admin/`, { method: 'HEAD' }))).text()).toBe('')
    expect(logger.error).not.toHaveBeenCalled()
  })

  it('work in Express, mounted as the manual says', async () => {
    const { verifier, pages } = await createApi()
    const app = express().all('/admin{/*rest}', getRequestListener(pages, { overrideGlobalObjects: false }))
    const origin = await listen(app)
    const body = new URLSearchParams(BOT)
    const response = await fetch(`${origin}/admin/freeze`, { method: 'POST', headers: { origin }, body })
    expect(await response.text()).toContain('Freeze in force')
    expect(await verifier.frozen()).toMatchObject([BOT])
  })

  it('say that a form was lost to a body parser, and not that its request was decided before', async () => {
    const { world, verifier, pages, charge } = await createApi()
    await charge(await world.agent(), '200')
    const [{ id }] = await verifier.approvals()
    const listener = getRequestListener(pages, { overrideGlobalObjects: false })
    const origin = await listen(express().use(express.urlencoded()).all('/admin{/*rest}', listener))
    const body = new URLSearchParams({ approval: id })
    const response = await fetch(`${origin}/admin/approve`, { method: 'POST', headers: { origin }, body })
    expect([response.status, await response.text()]).toEqual([400, expect.stringContaining('body parser')])
  })

  it('change nothing and log no error if the operator hangs up within a form', async () => {
    const logger = { info() {}, warn() {}, error: vi.fn() }
    const { verifier, pages } = await createApi({ logger })
    const body = new ReadableStream({ pull: (controller) => controller.error(new Error('aborted')) })
    const init = { method: 'POST', headers: { origin: HOME }, body, duplex: 'half' }
    const response = await pages(new Request(`${HOME}/admin/freeze?${new URLSearchParams(BOT)}`, init))
    expect([response.status, await verifier.frozen(), logger.error.mock.calls]).toEqual([400, [], []])
  })

  it('read the store only a few times for a link whose id has thousands of parts', async () => {
    const store = memoryStore()
    const reads = vi.spyOn(store, 'get')
    const { verifier, read } = await createApi({ store })
    await verifier.freeze(BOT)
    expect(await read(agentPath({ ...BOT, id: `bot${'>'.repeat(4000)}`, person: 'ann' }))).toContain(
      'Stops bot ',
    )
    expect(reads.mock.calls.length).toBeLessThan(100)
  })

  it('throw at set-up for a missing or bad option', async () => {
    const { verifier } = await createApi()
    const authorize = () => 'on-call'
    expect(() => adminPages({ verifier })).toThrow('needs authorize')
    expect(() => adminPages({ verifier: {}, authorize })).toThrow('createVerifier')
    for (const basePath of ['admin', '//other.example.com', '/a/../b', '/a?b'])
      expect(() => adminPages({ verifier, authorize, basePath })).toThrow('basePath')
  })
})
