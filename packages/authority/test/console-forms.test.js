// What every form of the console promises, tried without a browser.
import fc from 'fast-check'
import { generateKey } from 'trustlatch/agent'
import { describe, expect, it } from 'vitest'
import { parseMoney } from '../src/console/kit/inputs.ts'
import { signIn } from './console-client.js'
import { ADMIN_KEY, claimsOf, describeDatabases, ok, solanaWallet, startAuthority } from './support.js'

describeDatabases('a form of the console', (storage) => {
  async function setUp(profile) {
    const database = await storage()
    const world = await startAuthority(database)
    const owner = await world.owner({ vouched: true })
    const agent = await owner.agent({ scopes: ['read', 'pay:charge'], dailyCap: '80', ...profile })
    return {
      ...{ ...world, database, owner, agent },
      asAdmin: await signIn(world.url, ADMIN_KEY),
      asOwner: await signIn(world.url, owner.apiKey),
      agentPage: `/console/agents/${agent.id}`,
      ownerPage: `/console/owners/${owner.id}`,
      read: (subject) => ok(world.admin('GET', subject.path)),
    }
  }

  it("does not lift an owner's suspension from an old tab", async () => {
    const { asAdmin, ownerPage, owner, read } = await setUp()
    const oldTab = await asAdmin.open(`${ownerPage}/change`)
    await asAdmin.send(`${ownerPage}/suspend`)
    await oldTab.submit({ maxAgents: '2,000' })
    expect(await read(owner)).toMatchObject({ suspended: true, maxAgents: 2000 })
  })

  it('suspends an owner that enrols an agent while the admin reads the confirmation', async () => {
    const { asAdmin, ownerPage, owner, read } = await setUp()
    const confirmation = await asAdmin.open(`${ownerPage}/suspend`)
    await owner.agent()
    await confirmation.submit()
    expect(await read(owner)).toMatchObject({ suspended: true })
  })

  it('sends only the fields that were changed, and the trail shows only those', async () => {
    const { asOwner, agentPage, admin, agent, read } = await setUp()
    const oldTab = await asOwner.open(`${agentPage}/change`)
    await ok(admin('PATCH', agent.path, { scopes: ['read'], dailyCap: '5', listed: true }))
    const page = await oldTab.submit({ name: 'renamed' })
    expect(await read(agent)).toMatchObject({
      name: 'renamed',
      scopes: ['read'],
      dailyCap: '5',
      listed: true,
    })
    expect(page.text).toMatch(
      /Agent changed \S+ \S+ UTC Billing key_\w+ renamed Name: bot → renamed Agent changed/,
    )
  })

  it('does not take a name with an invisible mark for a changed one', async () => {
    const { asOwner, agentPage, agent, read } = await setUp({ name: 'a\u200fb\u200dc' })
    await asOwner.send(`${agentPage}/change`, { dailyCap: '7' })
    expect(await read(agent)).toMatchObject({ name: 'a\u200fb\u200dc', dailyCap: '7' })
  })

  it('asks before it overwrites a field that somebody else has changed', async () => {
    const { asOwner, agentPage, admin, agent, read } = await setUp()
    const oldTab = await asOwner.open(`${agentPage}/change`)
    await ok(admin('PATCH', agent.path, { scopes: ['read'], dailyCap: '5' }))
    const conflict = await oldTab.submit({ dailyCap: '90', name: 'renamed' })
    expect(conflict).toMatchObject({
      status: 409,
      fields: { dailyCap: '90', name: 'renamed', scopes: 'read' },
    })
    expect(conflict.errors).toEqual({ dailyCap: expect.stringContaining('“5”') })
    expect(await read(agent)).toMatchObject({ name: 'bot', dailyCap: '5' })
    await conflict.submit()
    expect(await read(agent)).toMatchObject({ name: 'renamed', dailyCap: '90', scopes: ['read'] })
  })

  it('lets one of two tabs win that save the same field at the same moment', async () => {
    const { asOwner, asAdmin, agentPage } = await setUp()
    const tabs = await Promise.all([asOwner, asAdmin].map(({ open }) => open(`${agentPage}/change`)))
    const pages = await Promise.all(tabs.map((tab, index) => tab.submit({ name: `name ${index}` })))
    expect(pages.map(({ status }) => status).sort()).toEqual([200, 409])
  })

  it('asks again if what was confirmed has changed', async () => {
    const { asOwner, agentPage, agent, read } = await setUp()
    const oldTab = await asOwner.open(`${agentPage}/key`)
    const thief = await solanaWallet()
    await ok(agent.prove(thief))
    const { publicJwk } = await generateKey()
    const again = await oldTab.submit({ publicJwk: JSON.stringify(publicJwk) })
    expect([again.status, again.text]).toEqual([409, expect.stringContaining(thief.account)])
    await again.submit()
    expect(await read(agent)).toMatchObject({ publicJwk, wallets: [], trustLevel: 'L0' })
  })

  it('keeps the scopes that are withheld for a while', async () => {
    const { asOwner, agentPage, admin, owner, agent } = await setUp()
    await ok(admin('PATCH', owner.path, { scopes: ['read', 'write'] }))
    expect((await asOwner.send(`${agentPage}/change`)).text).toMatch(
      /You changed nothing.*Withheld[^:]*: pay:charge/,
    )
    await asOwner.send(`${agentPage}/change`, { scopes: 'pay:charge read write' })
    await ok(admin('PATCH', owner.path, { scopes: ['read', 'write', 'pay:*'] }))
    expect(claimsOf(await agent.token()).scope).toBe('pay:charge read write')
  })

  it('comes back with what was typed and a message at the field, and changes nothing', async () => {
    const { asAdmin, agentPage, ownerPage, admin } = await setUp()
    const { privateJwk } = await generateKey()
    const trail = await ok(admin('GET', '/v1/trail'))
    for (const [path, typed, wrong] of [
      [`${agentPage}/change`, { name: 'kept', dailyCap: 'lots', maxDepth: '9' }, ['dailyCap', 'maxDepth']],
      [`${agentPage}/change`, { name: '', listed: 'on' }, ['name']],
      [`${agentPage}/change`, { scopes: 'read admin' }, ['scopes']],
      [`${agentPage}/change`, { capabilities: 'tax <b>"' }, ['capabilities']],
      [`${agentPage}/key`, { publicJwk: '' }, ['publicJwk']],
      [`${agentPage}/key`, { publicJwk: '{ "kty": "EC" }' }, ['publicJwk']],
      [`${agentPage}/level`, { trustLevel: 'L3', reason: '' }, ['reason']],
      [`${ownerPage}/enrol`, { name: 'kept', publicJwk: 'junk' }, ['publicJwk']],
      [`${ownerPage}/domain`, { domain: 'unproved.example' }, ['domain']],
      ['/console/add-owner', { name: 'x'.repeat(101), vouched: 'on' }, ['name']],
      ['/console/add-owner', { name: 'kept', maxAgents: 'many' }, ['maxAgents']],
      ['/console/file-report', { agentId: `agt_${'0'.repeat(32)}`, summary: 'kept' }, ['agentId']],
    ]) {
      const page = await asAdmin.send(path, typed)
      expect([page.fields, Object.keys(page.errors)], path).toMatchObject([typed, wrong])
      expect(page.text).not.toMatch(/NaN|undefined|expected/)
    }
    const cutShort = JSON.stringify(privateJwk).slice(0, -1)
    for (const publicJwk of [JSON.stringify(privateJwk), cutShort]) {
      expect((await asAdmin.send(`${agentPage}/key`, { publicJwk })).markup).not.toContain(privateJwk.d)
    }
    expect(await ok(admin('GET', '/v1/trail'))).toEqual(trail)
  })

  it('is carried out once, on any replica, and shows the same secret to each click', async () => {
    const { asAdmin, ownerPage, admin, owner, database, url, clock } = await setUp()
    const replica = database.databaseUrl
      ? (await startAuthority({ ...database, issuer: url }, clock)).url
      : url
    const receipts = []
    for (const [path, list, count] of [
      ['/console/add-owner', '/v1/owners', 2],
      [`${ownerPage}/enrol`, '/v1/codes', 1],
      [`${ownerPage}/keys`, `${owner.path}/keys`, 2],
    ]) {
      const form = await asAdmin.open(path)
      const pages = await Promise.all([url, replica, url].map((to) => form.submit({ name: 'once' }, to)))
      pages.push(await form.submit({ name: 'once' }))
      const secrets = pages.map(({ text }) => /tl[oc]_[\w-]{43}/.exec(text)[0])
      expect([new Set(secrets).size, (await ok(admin('GET', list))).items.length], path).toEqual([1, count])
      receipts.push([pages[0].path, secrets[0]])
    }
    const otherSession = await signIn(url, ADMIN_KEY)
    for (const [path, secret] of receipts)
      expect((await otherSession.open(path)).markup).not.toContain(secret)
    clock.advance(600)
    for (const [path, secret] of receipts) expect((await asAdmin.open(path)).markup).not.toContain(secret)
  })

  it('says why it is not on offer, and then does nothing', async () => {
    const { asAdmin, agentPage, ownerPage, admin, owner, agent } = await setUp()
    await ok(admin('POST', `${agent.path}/suspend`))
    const [resume, enrol] = [
      await asAdmin.open(`${agentPage}/resume`),
      await asAdmin.open(`${ownerPage}/enrol`),
    ]
    await ok(admin('POST', `${agent.path}/resume`))
    await ok(admin('PATCH', owner.path, { maxAgents: 1 }))
    expect(await enrol.submit({ name: 'one too many' })).toMatchObject({
      status: 409,
      text: expect.stringContaining('no room'),
    })
    await ok(admin('PATCH', owner.path, { suspended: true }))
    const trail = await ok(admin('GET', '/v1/trail'))
    const page = await asAdmin.open(agentPage)
    expect([page.link('Resume'), page.text]).toEqual([
      undefined,
      expect.stringContaining('Its owner is suspended'),
    ])
    expect(await resume.submit()).toMatchObject({ status: 409, action: '' })
    await admin('POST', `${agent.path}/resume`)
    expect([await ok(admin('GET', '/v1/trail')), (await ok(admin('GET', '/v1/codes'))).items]).toEqual([
      trail,
      [],
    ])
  })
})

describe('an amount in a form', () => {
  it.each([
    ['1,000', '1000'],
    ['$50', '50'],
    ['$ 1,250.50', '1250.50'],
    ['19.5 usd', '19.5'],
    ['1\u00a0000', '1000'],
    ['.5', '0.5'],
  ])('reads %s as %s', (text, amount) => expect(parseMoney(text, 'USD')).toBe(amount))

  it.each(['1,5', '1.000', '1.000,50', '0,100', '€50', '-5', '1e3', '5k', '1,00,000'])(
    'does not guess at %s',
    (text) => expect(() => parseMoney(text, 'USD')).toThrow(/Give an amount|could mean/),
  )

  it('reads back whatever an American locale prints', () => {
    const property = fc.property(fc.nat(2 ** 31 - 1), (cents) => {
      const text = (cents / 100).toLocaleString('en-US', { style: 'currency', currency: 'USD' })
      expect(Number(parseMoney(text, 'USD'))).toBe(cents / 100)
    })
    fc.assert(property, { seed: 1 })
  })
})
