import { generateKey } from 'trustlatch/agent'
import { expect, it } from 'vitest'
import { signIn, visitor } from './console-client.js'
import { ADMIN_KEY, claimsOf, describeDatabases, executeSql, ok, refused, startAuthority } from './support.js'

const APPLICANT = { name: 'Acme', contact: 'ops@acme.example' }

describeDatabases('applications', (storage) => {
  const start = async (options) => startAuthority({ ...(await storage()), signup: 'review', ...options })

  it('are refused unless the authority takes them', async () => {
    const { url, signed, admin } = await start({ signup: undefined })
    const { privateJwk, publicJwk } = await generateKey()
    await refused(signed(privateJwk, '/v1/applications', { ...APPLICANT, publicJwk }), 403, 'forbidden')
    const stranger = visitor(url)
    expect(await stranger.open('/apply')).toMatchObject({ status: 403, action: '' })
    expect(
      (await stranger.post('/apply', { ...APPLICANT, publicJwk: JSON.stringify(publicJwk) })).status,
    ).toBe(403)
    expect((await ok(admin('GET', '/v1/applications'))).items).toEqual([])
  })

  it('wait for the admin, and then give an L1 agent with no scopes and an owner with a key', async () => {
    const { prepare, signed, admin, agentOf, as } = await start()
    const keys = await generateKey()
    const send = await prepare(keys.privateJwk, '/v1/applications', {
      ...APPLICANT,
      publicJwk: keys.publicJwk,
    })
    const replies = await Promise.all([send(), send()])
    const { id } = replies[0].body
    expect(replies).toMatchObject(Array(2).fill({ status: 202, body: { id, state: 'pending' } }))
    const agent = agentOf({ id }, keys)
    await refused(agent.call('token'), 403, 'application_pending')
    await refused(signed((await generateKey()).privateJwk, `${agent.path}/token`), 401, 'signature_invalid')
    expect((await ok(admin('GET', '/v1/applications?state=pending'))).items).toMatchObject([
      { id, ...APPLICANT },
    ])

    const decisions = await Promise.all([1, 2].map(() => admin('POST', `/v1/applications/${id}/accept`)))
    expect(decisions.map(({ status }) => status).sort()).toEqual([200, 409])
    const { owner, apiKey } = decisions.find(({ status }) => status === 200).body
    expect((await ok(admin('GET', '/v1/owners'))).items).toMatchObject([{ ...APPLICANT, vouched: false }])
    expect(await ok(as(apiKey)('GET', agent.path))).toMatchObject({ trustLevel: 'L1', scopes: [] })
    expect(claimsOf(await agent.token()).agent_owner).toEqual({ id: owner.id })
    expect((await send()).body).toEqual({ id, state: 'accepted' })
  })

  it('can be accepted with scopes, or rejected', async () => {
    const { apply, admin, clock } = await start()
    const [good, bad] = [await apply(), await apply()]
    await refused(
      admin('POST', `/v1/applications/${good.id}/accept`, { scopes: ['a b'] }),
      400,
      'malformed_request',
    )
    await ok(admin('POST', `/v1/applications/${good.id}/accept`, { scopes: ['orders:read'] }))
    expect(claimsOf(await good.token()).scope).toBe('orders:read')
    await ok(admin('POST', `/v1/applications/${bad.id}/reject`, { reason: 'Not a customer' }))
    await refused(bad.call('token'), 403, 'application_rejected')
    await refused(admin('POST', `/v1/applications/${bad.id}/accept`), 409, 'conflict')
    clock.advance(30 * 86_400)
    await refused(bad.call('token'), 401, 'credential_invalid')
    await good.token()
  })

  it('are found by a search, and accepted in the console with a limit on agents', async () => {
    const { apply, url, as } = await start()
    const [wanted, other] = [await apply({ contact: 'billing@globex.example' }), await apply()]
    const admin = await signIn(url, ADMIN_KEY)
    const found = await admin.open('/console/applications?q=GLOBEX')
    expect([found.text.includes(wanted.id), found.text.includes(other.id)]).toEqual([true, false])
    const form = await admin.open(found.link('Accept'))
    const [apiKey] = /tlo_\S+/.exec((await form.submit({ maxAgents: '1' })).text)
    const second = { name: 'second', publicJwk: (await generateKey()).publicJwk }
    await refused(as(apiKey)('POST', '/v1/agents', second), 409, 'conflict')
    await wanted.token()
  })

  it('can be accepted so that the customer cannot swap its agent for one with a fresh cap', async () => {
    const { apply, admin, as } = await start()
    const applicant = await apply()
    const accepting = admin('POST', `/v1/applications/${applicant.id}/accept`, { maxAgents: 0 })
    const customer = as((await ok(accepting)).apiKey)
    await applicant.token()
    await ok(customer('POST', `/v1/agents/${applicant.id}/revoke`))
    const { publicJwk } = await generateKey()
    await refused(customer('POST', '/v1/agents', { name: 'next', publicJwk }), 409, 'conflict')
    await refused(customer('POST', '/v1/codes', { name: 'next' }), 409, 'conflict')
  })

  it('leave the agents of an owner that may enrol no more their share of the status list', async () => {
    const database = await storage()
    const { apply, admin } = await startAuthority({ ...database, signup: 'review' })
    const applicant = await apply()
    await ok(admin('POST', `/v1/applications/${applicant.id}/accept`, { maxAgents: 0 }))
    await applicant.token()
    async function renewAfter(indexesTaken) {
      await executeSql(database, `update owners set index_count = ${indexesTaken}`)
      for (const action of ['suspend', 'resume'])
        await ok(admin('POST', `/v1/agents/${applicant.id}/${action}`))
      return (await applicant.call('token')).status
    }
    expect([await renewAfter(104), await renewAfter(105)]).toEqual([200, 429])
  })

  it('change nothing if they are malformed, unsigned or signed by another key', async () => {
    const { signed, anyone, admin } = await start()
    const { privateJwk, publicJwk } = await generateKey()
    const before = await ok(admin('GET', '/v1/trail'))
    const body = { ...APPLICANT, publicJwk }
    await refused(anyone('POST', '/v1/applications', body), 401, 'signature_missing')
    await refused(
      signed((await generateKey()).privateJwk, '/v1/applications', body),
      401,
      'signature_invalid',
    )
    for (const fault of [{ name: '' }, { contact: 'a\nb' }, { publicJwk: privateJwk }, { scopes: ['*'] }]) {
      await refused(signed(privateJwk, '/v1/applications', { ...body, ...fault }), 400, 'malformed_request')
    }
    expect([await ok(admin('GET', '/v1/trail')), (await ok(admin('GET', '/v1/applications'))).items]).toEqual(
      [before, []],
    )
  })

  it('take a pasted key, which the first request for a token proves', async () => {
    const { url, admin, agentOf } = await start()
    const keys = await generateKey()
    const form = await visitor(url).open('/apply')
    const mistake = await form.submit({ ...APPLICANT, publicJwk: JSON.stringify(keys.privateJwk) })
    expect(mistake).toMatchObject({
      status: 400,
      fields: APPLICANT,
      errors: { publicJwk: expect.stringContaining('private') },
    })
    expect(mistake.markup).not.toContain(keys.privateJwk.d)
    const fields = { ...APPLICANT, publicJwk: JSON.stringify(keys.publicJwk, null, 2) }
    const [page, again] = [await form.submit(fields), await form.submit(fields)]
    expect(again.path).toBe(page.path)
    const agent = agentOf({ id: page.path.split('/').at(-1) }, keys)

    await (await signIn(url, ADMIN_KEY)).send(`/console/applications/${agent.id}/accept`, { scopes: 'read' })
    expect((await visitor(url).open(page.path)).text).toContain('has accepted')
    expect((await ok(admin('GET', agent.path))).trustLevel).toBe('L0')
    expect(claimsOf(await agent.token())).toMatchObject({ trust_level: 'L1', scope: 'read' })
  })

  it('are bounded for each address, also when they arrive together', async () => {
    const { url, admin } = await start({ proxies: 1 })
    const publicJwk = JSON.stringify((await generateKey()).publicJwk)
    const applyFrom = async (address, name) =>
      (await visitor(url).post('/apply', { ...APPLICANT, name, publicJwk }, { 'x-forwarded-for': address }))
        .status
    const statuses = await Promise.all(
      Array.from({ length: 13 }, (_, index) => applyFrom('192.0.2.1', `Acme ${index}`)),
    )
    expect(statuses.sort()).toEqual([...Array(10).fill(303), 429, 429, 429])
    const [first] = (await ok(admin('GET', '/v1/applications'))).items
    expect(await applyFrom('192.0.2.2', 'Other')).toBe(303)
    await ok(admin('POST', `/v1/applications/${first.id}/reject`))
    expect(await applyFrom('192.0.2.1', 'One more')).toBe(303)
  })

  it('are bounded in all, until the oldest expire', async () => {
    const database = await storage()
    const { apply, signed, clock } = await start(database)
    await apply()
    await executeSql(
      database,
      `with recursive numbers(n) as (select 1 union all select n + 1 from numbers where n < 999)
      insert into applications select id || n, name, contact, public_jwk, 0, 'address ' || n, state, null, created_at,
      expires_at from applications, numbers`,
    )
    const { privateJwk, publicJwk } = await generateKey()
    await refused(signed(privateJwk, '/v1/applications', { ...APPLICANT, publicJwk }), 429, 'rate_limited')
    clock.advance(30 * 86_400)
    await apply()
  })
})
