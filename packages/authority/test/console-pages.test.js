// What the console's pages show, tried without a browser.
import { generateKey } from 'trustlatch/agent'
import { expect, it } from 'vitest'
import { signIn, visitor } from './console-client.js'
import { ADMIN_KEY, describeDatabases, ok, solanaWallet, startAuthority } from './support.js'

describeDatabases('the pages', (storage) => {
  const start = async () => startAuthority(await storage())

  it('find one agent among many by search, status and paging both ways, and keep the filter', async () => {
    const { url, owner: addOwner, clock } = await start()
    const [owner, other] = [await addOwner({ name: 'Acme' }), await addOwner()]
    await other.agent({ name: 'agent-of-another' })
    const { publicJwk } = await generateKey()
    const ids = []
    for (let number = 10; number < 70; number++) {
      clock.advance(1)
      ids.push((await ok(owner.call('POST', '/v1/agents', { name: `agent-${number}`, publicJwk }))).id)
    }
    await ok(owner.call('POST', `/v1/agents/${ids[7]}/suspend`))
    const { open } = await signIn(url, ADMIN_KEY)
    const names = ({ text }) => text.match(/agent-[\w-]+/g)

    const first = await open((await open(`/console/owners/${owner.id}`)).link('See them'))
    expect(first.text).toMatch(/Only the owner Acme .*L0 active 59 .*L1 active 0 /)
    expect(first.link('L0 active 59 No spending')).toContain(`owner=${owner.id}`)
    const second = await open(first.link('Older'))
    const third = await open(second.link('Older'))
    expect(new Set([first, second, third].flatMap(names)).size).toBe(60)
    expect([first.link('Newer'), third.link('Older')]).toEqual([undefined, undefined])
    const back = await open(third.link('Newer'))
    const top = await open(back.link('Newer'))
    expect([names(back), names(top), top.link('Newer')]).toEqual([names(second), names(first), undefined])
    expect(names(await open('/console?q=NT-42'))).toEqual(['agent-42'])
    expect(names(await open('/console?status=suspended'))).toEqual(['agent-17'])
    expect((await open('/console/enrol?q=acme')).link('Enrol')).toBe(`/console/owners/${owner.id}/enrol`)
  })

  it('keep a deep link through a wrong key, and lead nowhere else', async () => {
    const { url } = await start()
    const form = await visitor(url).open('/console/trail?cursor=2')
    const wrong = await form.submit({ key: 'tla_mistyped' })
    expect([wrong.status, Object.keys(wrong.errors), wrong.markup.includes('mistyped')]).toEqual([
      401,
      ['key'],
      false,
    ])
    expect((await wrong.submit({ key: ADMIN_KEY })).path).toBe('/console/trail?cursor=2')
    for (const next of [
      '//other.example',
      'https://other.example',
      '/console/..//other.example',
      '/console?\r\nx: y',
    ]) {
      expect((await form.submit({ key: ADMIN_KEY, next })).path).toBe('/console')
    }
  })

  it('answer a final slash and a wrong path with a page', async () => {
    const { url } = await start()
    const { open } = await signIn(url, ADMIN_KEY)
    expect(await open('/console/')).toMatchObject({ status: 200, path: '/console' })
    expect(await open('/console/nothing')).toMatchObject({
      status: 404,
      text: expect.stringContaining('no such page'),
    })
  })

  it('show a stranger the listed agents and no other, with a badge to embed', async () => {
    const { url, owner: addOwner } = await start()
    const owner = await addOwner()
    const [listed, hidden] = [
      await owner.agent({ name: 'tax-bot', listed: true }),
      await owner.agent({ name: 'tax-secret' }),
    ]
    const { open } = visitor(url)
    expect((await open('/')).path).toBe('/directory')
    const found = await open('/directory?q=tax')
    expect(found.text).toMatch(/tax-bot Billing Its name is not checked/)
    expect(found.text).not.toContain('tax-secret')
    expect((await open(found.link('tax-bot'))).text).toContain(
      `<img src="${url}/v1/directory/${listed.id}/badge.svg"`,
    )
    expect((await open(`/directory/${hidden.id}`)).status).toBe(404)
  })

  it('explain a cap, and show none for a revoked agent', async () => {
    const { url, owner: addOwner, admin } = await start()
    const owner = await addOwner()
    const agent = await owner.agent()
    const { open, send } = await signIn(url, owner.apiKey)
    const path = `/console/agents/${agent.id}`
    await ok(admin('PATCH', owner.path, { vouched: true }))
    expect((await send(`${path}/change`, { dailyCap: '1,000' })).text).toContain(
      '1,000.00 USD is above the 100.00 USD that L2 allows',
    )
    expect((await send(`${path}/change`, { dailyCap: '19.5' })).text).toMatch(
      /19\.50 USD a day.*The admin .*Vouched: no → yes/,
    )
    expect((await send(`${path}/revoke`)).text + (await open('/console')).text).not.toContain('19.50')
  })

  it('let an owner report, endorse and remove a wallet, and the admin see who reported', async () => {
    const { url, owner: addOwner, admin } = await start()
    const [owner, other] = [await addOwner({ name: 'Watchful', vouched: true }), await addOwner()]
    const [own, agent] = [await owner.agent(), await other.agent({ listed: true })]
    const { open, send } = await signIn(url, owner.apiKey)
    const endorsements = async () => (await ok(admin('GET', agent.path))).score.breakdown.endorsements
    const entry = await send((await open(`/directory/${agent.id}`)).link('Endorse'))
    expect(await endorsements()).toBe(6)
    await send(entry.link('Withdraw endorsement'))
    expect(await endorsements()).toBe(0)
    await send(entry.link('Report an incident'), { summary: 'Scraped us' })
    const asAdmin = await signIn(url, ADMIN_KEY)
    const reports = await asAdmin.open('/console/reports')
    expect(reports.text).toContain('Scraped us Watchful')
    await asAdmin.send(reports.link('Uphold'))
    expect((await (await signIn(url, other.apiKey)).open('/console/reports')).text).toContain(
      'Scraped us Not disclosed',
    )

    await ok(own.prove(await solanaWallet()))
    await asAdmin.send(`/console/agents/${own.id}/certify`)
    expect((await ok(admin('GET', own.path))).trustLevel).toBe('L4')
    await asAdmin.send(`/console/agents/${own.id}/decertify`)
    await send(`/console/agents/${own.id}/remove-wallet`)
    expect(await ok(admin('GET', own.path))).toMatchObject({
      trustLevel: 'L2',
      certified: false,
      wallets: [],
    })
  })

  it('let an owner prove and remove a domain, withdraw a code and delete its only key', async () => {
    const { url, owner: addOwner, admin, dns } = await start()
    const owner = await addOwner()
    const { open, send } = await signIn(url, owner.apiKey)
    const path = `/console/owners/${owner.id}`
    dns.set('_trustlatch.acme.example', [[owner.domainRecord]])
    const proved = await send(`${path}/domain`, { domain: 'acme.example' })
    await send(proved.link('Remove the proof'))
    const codes = await send('/console/enrol', { name: 'bot' })
    expect(codes.text).toContain(`trustlatch enrol --authority ${url} --code tlc_`)
    await send(codes.link('Withdraw'))
    const confirmation = await open(proved.link('Delete'))
    expect(confirmation.text).toMatch(/only key.*signed out/)
    expect((await confirmation.submit()).path).toMatch(/^\/console\/sign-in/)
    const { items } = await ok(admin('GET', '/v1/trail?limit=5'))
    expect(items.map(({ action }) => action).reverse()).toEqual([
      'owner.domain_proved',
      'owner.domain_removed',
      'code.created',
      'code.withdrawn',
      'api_key.deleted',
    ])
  })
})
