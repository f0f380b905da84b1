import { Validator } from '@seriousme/openapi-schema-validator'
import { generateKey } from 'trustlatch/agent'
import { describe, expect, it } from 'vitest'
import { send } from '../../../test/support/http.js'
import { PAGES } from '../src/console/pages.ts'
import { ROUTES } from '../src/routes/index.ts'
import { ADMIN_KEY, describeDatabases, ok, refused, solanaWallet, startAuthority } from './support.js'

const fill = (path, { id, keyId }) => path.replace('{id}', id).replace('{keyId}', keyId)

async function signIn(url, key) {
  const post = (path, fields, headers) =>
    fetch(url + path, {
      method: 'POST',
      body: new URLSearchParams(fields),
      headers: { origin: url, ...headers },
      redirect: 'manual',
    })
  const cookie = (await post('/console/sign-in', { key })).headers.get('set-cookie').split(';')[0]
  const get = (path) => fetch(url + path, { headers: { cookie }, redirect: 'manual' })
  const csrf = /name="csrf" value="(.*?)"/.exec(await (await get('/console')).text())[1]
  return {
    get,
    csrf,
    post: (path, fields, headers) => post(path, { csrf, ...fields }, { cookie, ...headers }),
  }
}

/** A victim with one of everything, all named "Secret", and an intruder that is an owner in good standing. */
async function twoOwners(options) {
  const world = await startAuthority(options)
  const { admin, dns } = world
  const victim = await world.owner({ name: 'Secret owner' })
  const intruder = await world.owner({ vouched: true })
  dns.set('_trustlatch.secret.example', [[victim.domainRecord]])
  await ok(victim.call('PUT', `${victim.path}/domain`, { domain: 'secret.example' }))
  const agent = await victim.agent({ name: 'Secret agent' })
  const wallet = await solanaWallet()
  await ok(agent.prove(wallet))
  const code = await victim.code({ name: 'Secret code' })
  const report = await ok(victim.call('POST', '/v1/reports', { agentId: agent.id, summary: 'Secret report' }))
  const keyId = (await ok(victim.call('GET', `${victim.path}/keys`))).items[0].id
  const ids = { owners: victim.id, codes: code.id, reports: report.id }
  return {
    ...world,
    ...{ victim, intruder, agent, wallet, keyId },
    spy: await intruder.agent(),
    aim: (path) => fill(path, { id: ids[path.split('/')[2]] ?? agent.id, keyId }),
    snapshot: () =>
      Promise.all(
        [victim.path, `${victim.path}/keys`, agent.path, '/v1/codes', '/v1/trail'].map((path) =>
          ok(victim.call('GET', path)),
        ),
      ),
    decided: async () => (await ok(admin('GET', '/v1/reports?status=upheld'))).items,
  }
}

describeDatabases('two owners', (storage) => {
  it("cannot read or change each other's agents by any route of the API", async () => {
    const world = await twoOwners(await storage())
    const { victim, intruder, agent, spy, wallet, aim } = world
    const { publicJwk } = spy
    const before = await world.snapshot()
    // The status that the intruder gets, its body and its query. A new route fails this test until it is here.
    const attempts = {
      createOwner: [403, { name: 'x' }],
      listOwners: [200],
      getOwner: [404],
      changeOwner: [403, { suspended: true }],
      proveDomain: [404, { domain: 'secret.example' }],
      removeDomain: [404],
      createApiKey: [404],
      listApiKeys: [404],
      deleteApiKey: [404],
      createAgent: [404, { name: 'x', publicJwk, ownerId: victim.id }],
      createCode: [404, { name: 'x', ownerId: victim.id }],
      listCodes: [200],
      deleteCode: [404],
      enrol: [400, { code: (await intruder.code()).code, publicJwk, ownerId: victim.id }],
      listAgents: [200, undefined, `?owner=${victim.id}`],
      countAgents: [200],
      getAgent: [404],
      changeAgent: [404, { listed: true }],
      suspendAgent: [404],
      resumeAgent: [404],
      revokeAgent: [404],
      rotateAgentKey: [404, { publicJwk }],
      removeWallet: [404, undefined, `?account=${wallet.account}`],
      certifyAgent: [403],
      decertifyAgent: [403],
      issueToken: [401],
      createChallenge: [401, { account: wallet.account }],
      proveWallet: [401, { signature: 'x' }],
      endorseAgent: [404],
      withdrawEndorsement: [404],
      createReport: [201, { agentId: agent.id, summary: 'x' }],
      listReports: [200],
      decideReport: [403, { status: 'upheld' }],
      searchDirectory: [200, undefined, `?owner=${victim.id}`],
      getListing: [404],
      getBadge: [404],
      getDidDocument: [200],
      getKeys: [200],
      getStatusList: [200],
      listSigningKeys: [403],
      rotateSigningKey: [403, { immediately: true }],
      readTrail: [200, undefined, `?agent=${agent.id}`],
      getHealth: [200],
      getReadiness: [200],
      getOpenApi: [200],
    }
    expect(Object.keys(attempts).sort()).toEqual(Object.keys(ROUTES).sort())
    for (const [name, [status, body, query = '']] of Object.entries(attempts)) {
      const { method, path, access, reply: schema } = ROUTES[name]
      const target = aim(path) + query
      const isSigned = access === 'agent' || access === 'newKey'
      const reply = await (isSigned
        ? world.signed(spy.privateJwk, target, body)
        : intruder.call(method, target, body))
      expect(reply.status, name).toBe(status)
      const bodies = [reply.body, query && status === 200 && (await ok(intruder.call(method, aim(path))))]
      expect(JSON.stringify(bodies), name).not.toMatch(new RegExp(`Secret|${victim.id}|${wallet.account}`))
      if (status < 300) expect(schema.parse(reply.body), name).toEqual(reply.body)
      if (access === 'owner' || access === 'admin')
        await refused(world.anyone(method, target, body), 401, 'credential_missing')
    }
    await refused(intruder.call('DELETE', `${intruder.path}/keys/${world.keyId}`), 404, 'not_found')
    expect((await ok(intruder.call('GET', '/v1/levels'))).items[3].agents).toBe(0)
    expect(await world.snapshot()).toEqual(before)
    expect(await world.decided()).toEqual([])
  })

  it('nor by any page or form of the console', async () => {
    const world = await twoOwners(await storage())
    const { victim, agent, spy, aim } = world
    const before = await world.snapshot()
    const session = await signIn(world.url, world.intruder.apiKey)
    const fields = {
      name: 'x',
      maxAgents: '1',
      ownerId: victim.id,
      domain: 'secret.example',
      publicJwk: JSON.stringify(spy.publicJwk),
    }
    for (const { method, path } of PAGES.filter(({ open, path }) => !open && !path.endsWith('sign-out'))) {
      const value = path.includes('reports') ? 'upheld' : world.keyId
      const responses = await Promise.all(
        method === 'POST'
          ? [session.post(aim(path), { ...fields, value })]
          : ['', `?owner=${victim.id}&agent=${agent.id}`].map((query) => session.get(aim(path) + query)),
      )
      for (const response of responses) {
        if (method === 'POST' || path.includes('{id}')) expect([403, 404], path).toContain(response.status)
        expect(await response.text(), path).not.toContain('Secret')
      }
    }
    expect(await world.snapshot()).toEqual(before)
    expect(await world.decided()).toEqual([])
  })
})

describeDatabases('the directory', (storage) => {
  it('pages through those who opted in, by capability and owner', async () => {
    const { owner, anyone, dns } = await startAuthority(await storage())
    const [acme, other] = [await owner(), await owner()]
    dns.set('_trustlatch.acme.example', [[acme.domainRecord]])
    await ok(acme.call('PUT', `${acme.path}/domain`, { domain: 'acme.example' }))
    const add = (who, name, capabilities, listed = true) => who.agent({ name, capabilities, listed })
    const [a, b] = [await add(acme, 'a', ['tax', 'pay', 'tax']), await add(acme, 'b', ['pay'])]
    await Promise.all([add(other, 'c', ['tax']), add(acme, 'hidden', ['tax'], false)])
    async function search(query, cursor) {
      const { items, next } = await ok(
        anyone('GET', `/v1/directory?limit=2&${query}${cursor ? `&cursor=${cursor}` : ''}`),
      )
      for (const item of items) expect(item).toEqual(ROUTES.getListing.reply.parse(item))
      return [...items.map(({ name }) => name), ...(next ? await search(query, next) : [])].sort()
    }
    expect(await search('')).toEqual(['a', 'b', 'c'])
    expect(await search('capability=tax')).toEqual(['a', 'c'])
    expect(await search(`owner=${other.id}`)).toEqual(['c'])
    expect(await search('owner=acme.example&capability=tax')).toEqual(['a'])
    expect(await search('owner=nobody.example')).toEqual([])

    const badge = () => ok(anyone('GET', `/v1/directory/${a.id}/badge.svg`))
    expect(await badge()).toContain('>L2 · grade D<')
    const document = await ok(anyone('GET', `/agents/${a.id}/did.json`))
    expect(document).toMatchObject({ id: a.did, verificationMethod: [{ publicKeyJwk: a.publicJwk }] })
    expect(a.did).toMatch(new RegExp(`^did:web:127.0.0.1%3A\\d+:agents:${a.id}$`))
    await ok(acme.call('POST', `${a.path}/revoke`))
    await ok(acme.call('PATCH', b.path, { listed: false }))
    expect(await search('')).toEqual(['c'])
    expect(await badge()).toContain('>revoked<')
    await refused(anyone('GET', `/agents/${a.id}/did.json`), 410, 'gone')
  })
})

describe('every route', () => {
  it('is in a valid OpenAPI document', async () => {
    const { anyone } = await startAuthority()
    const document = await ok(anyone('GET', '/openapi.json'))
    expect(await new Validator().validate(document)).toEqual({ valid: true })
    for (const { method, path } of [...Object.values(ROUTES), ...PAGES]) {
      expect(document.paths[path], path).toHaveProperty(method.toLowerCase())
    }
  })

  it("refuses a scope with a comma, which the console's form would save as two others", async () => {
    const { admin } = await startAuthority()
    await refused(
      admin('POST', '/v1/owners', { name: 'a', scopes: ['read:a,admin'] }),
      400,
      'malformed_request',
    )
  })

  it('refuses bad input as a problem that does not repeat it', async () => {
    const { url, owner: addOwner, admin, as } = await startAuthority()
    const owner = await addOwner()
    const { privateJwk, publicJwk } = await generateKey()
    const bad = [
      ...['', ' ', 'a\0b', 'a\nb', '\x1b[2J', 'a\u202eb', '\ud800', 'x'.repeat(101), 1, null].map((name) => ({
        name,
      })),
      ...[privateJwk, { ...publicJwk, x: publicJwk.y }, { kty: 'oct', k: 'ECHO' }, 'ECHO'].map((key) => ({
        publicJwk: key,
      })),
      ...['-1', '1e3', 5, ''].map((dailyCap) => ({ dailyCap })),
      ...[['a b'], 'read', Array(51).fill('read')].map((scopes) => ({ scopes })),
      { capabilities: ['<ECHO>'] },
      { ECHO: 1 },
    ]
    for (const fields of bad) {
      const problem = await refused(
        owner.call('POST', '/v1/agents', { name: 'a', publicJwk, ...fields }),
        400,
        'malformed_request',
      )
      expect(problem.detail).not.toMatch(new RegExp(`ECHO|${privateJwk.d}`))
    }
    for (const query of ['limit=0', 'limit=101', 'limit=1&limit=2', 'cursor=%00', 'ECHO=1', 'status=x']) {
      await refused(owner.call('GET', `/v1/agents?${query}`), 400, 'malformed_request')
    }
    const headers = { authorization: `Bearer ${ADMIN_KEY}` }
    for (const { method, path, access } of Object.values(ROUTES).filter(({ method }) => /^P/.test(method))) {
      const target = fill(path, owner)
      const statusOf = async (body) => (await send(url, { method, target, headers, body })).status
      const statuses = [
        await statusOf('{'),
        await statusOf('[]'),
        await statusOf('x'.repeat(17_000)),
        await statusOf(['{', ' '.repeat(17_000)]),
      ]
      expect(statuses, path).toEqual([400, 400, 413, 413])
      if (access !== 'agent') await refused(admin(method, target, { ECHO: 1 }), 400, 'malformed_request')
    }
    await refused(admin('GET', '/v1/agents/%00'), 404, 'not_found')
    await refused(admin('GET', '/nothing'), 404, 'not_found')
    await refused(admin('DELETE', '/v1/agents'), 405, 'method_not_allowed')
    await refused(as('wrong')('GET', '/v1/agents'), 401, 'credential_invalid')
    expect((await ok(admin('GET', '/v1/agents'))).items).toEqual([])
  })

  it('limits each visitor, by the address that our own proxy saw, but never the well-known documents', async () => {
    const { url, clock, owner } = await startAuthority({ rateLimit: 2, proxies: 1 })
    const get = (from, path = '/v1/directory') => fetch(url + path, { headers: { 'x-forwarded-for': from } })
    const statuses = []
    for (const from of [
      'a, 192.0.2.1',
      'b, 192.0.2.1:4000',
      'c, 192.0.2.1',
      '192.0.2.2',
      '2001:db8::1',
      '2001:db8::2',
      '[2001:db8::3]:80',
    ]) {
      statuses.push((await get(from)).status)
    }
    expect(statuses).toEqual([200, 200, 429, 200, 200, 200, 429])
    expect((await get('192.0.2.1')).headers.get('retry-after')).toBe('60')
    for (const [name, age] of [
      ['keys', 300],
      ['status', 5],
    ]) {
      const { status, headers } = await get('192.0.2.1', `/.well-known/agent-trust-${name}`)
      expect([status, headers.get('cache-control')]).toEqual([200, `public, max-age=${age}`])
      const again = await fetch(`${url}/.well-known/agent-trust-${name}`, {
        headers: { 'if-none-match': headers.get('etag') },
      })
      expect([again.status, again.headers.get('cache-control')]).toEqual([304, `public, max-age=${age}`])
    }
    const agent = await (await owner()).agent()
    await Promise.all([agent.token(), agent.token()])
    await refused(agent.call('token'), 429, 'rate_limited')
    clock.advance(60)
    expect((await get('192.0.2.1')).status).toBe(200)
  })

  it('of the console needs a session, its own origin and its token, and the session ends with its key', async () => {
    const { url, owner: addOwner, clock } = await startAuthority()
    const owner = await addOwner()
    const agent = await owner.agent()
    const [session, another] = [await signIn(url, owner.apiKey), await signIn(url, owner.apiKey)]
    for (const { method, path, open } of PAGES) {
      const target = fill(path, agent)
      const anonymous = await fetch(url + target, { method, headers: { origin: url }, redirect: 'manual' })
      if (!open) expect(anonymous.headers.get('location'), path).toBe('/console/sign-in')
      expect(anonymous.headers.get('content-security-policy'), path).toMatch(/^default-src 'none'/)
      if (method !== 'POST') continue
      expect(
        (await session.post(target, { key: owner.apiKey }, { origin: 'https://other.example' })).status,
        path,
      ).toBe(403)
      for (const csrf of open ? [] : ['', another.csrf]) {
        expect(await (await session.post(target, { csrf })).text(), path).toContain('out of date')
      }
    }
    expect((await ok(owner.call('GET', agent.path))).status).toBe('active')
    const isIn = async ({ get }) => (await get('/console')).status === 200
    await another.post('/console/sign-out')
    expect([await isIn(session), await isIn(another)]).toEqual([true, false])
    const key = await ok(owner.call('POST', `${owner.path}/keys`))
    const third = await signIn(url, key.apiKey)
    await ok(owner.call('DELETE', `${owner.path}/keys/${key.id}`))
    expect([await isIn(session), await isIn(third)]).toEqual([true, false])
    clock.advance(8 * 3600)
    expect(await isIn(session)).toBe(false)
  })
})
