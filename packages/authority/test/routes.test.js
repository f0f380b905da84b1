import { Validator } from '@seriousme/openapi-schema-validator'
import { generateKey } from 'trustlatch/agent'
import { describe, expect, it } from 'vitest'
import { send } from '../../../test/support/http.js'
import { PAGES } from '../src/console/pages/index.ts'
import { ROUTES } from '../src/routes/index.ts'
import { signIn } from './console-client.js'
import { ADMIN_KEY, describeDatabases, fill, ok, refused, startAuthority } from './support.js'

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
    expect(await search('q=PAY')).toEqual(['a', 'b'])
    expect(await search('q=acme.ex&capability=tax')).toEqual(['a'])
    expect([await search('q=hidden'), await search('q=%25')]).toEqual([[], []])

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
      if (!open) expect(anonymous.headers.get('location'), path).toMatch(/^\/console\/sign-in/)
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
