import { generateKey } from 'trustlatch/agent'
import { expect, it } from 'vitest'
import { signIn } from './console-client.js'
import { describeDatabases, executeSql, ok, startAuthority } from './support.js'

const DAY = 86_400

describeDatabases('the fleet', (storage) => {
  it("tells an agent's owner, and not the public, when it last took a token", async () => {
    const { owner: addOwner, anyone, clock } = await startAuthority(await storage())
    const owner = await addOwner()
    const agent = await owner.agent({ listed: true })
    expect(agent.lastSeenAt).toBe(null)
    for (const seconds of [0, 7]) {
      clock.advance(seconds)
      await agent.token()
      expect((await ok(owner.call('GET', agent.path))).lastSeenAt).toBe(new Date(clock.now()).toISOString())
    }
    expect(await ok(anyone('GET', `/v1/directory/${agent.id}`))).not.toHaveProperty('lastSeenAt')
  })

  it('is reported by level, with what needs attention', async () => {
    const { owner: addOwner, admin, clock } = await startAuthority(await storage())
    const owner = await addOwner({ vouched: true })
    await (await owner.agent({ name: 'idle' })).token()
    clock.advance(30 * DAY)
    const busy = {}
    const profiles = {
      fine: {},
      paused: {},
      gone: {},
      greedy: { dailyCap: '500' },
      payer: { scopes: ['pay:x'] },
    }
    for (const [name, profile] of Object.entries(profiles)) {
      busy[name] = await owner.agent({ name, ...profile })
      await busy[name].token()
    }
    await owner.agent({ name: 'new' })
    await ok(owner.call('POST', '/v1/agents', { name: 'pasted', publicJwk: (await generateKey()).publicJwk }))
    await ok(owner.call('POST', `${busy.paused.path}/suspend`))
    await ok(owner.call('POST', `${busy.gone.path}/revoke`))
    await ok(admin('PATCH', owner.path, { scopes: ['read'] }))
    await (await addOwner()).agent({ name: "another owner's" })

    const report = await ok(owner.call('GET', '/v1/fleet-report'))
    expect(await ok(admin('GET', `/v1/fleet-report?owner=${owner.id}`))).toEqual(report)
    expect(report.levels.map(({ agents }) => agents)).toEqual([1, 0, 5, 0, 0])
    expect(report.items.at(-1).trustLevel).toBe('L0')
    expect(
      Object.fromEntries(
        report.items.map(({ name, attention }) => [name, attention.map(({ code }) => code)]),
      ),
    ).toEqual({
      fine: [],
      idle: ['idle'],
      paused: ['suspended'],
      greedy: ['cap_above_level'],
      payer: ['scopes_withheld'],
      new: ['never_seen'],
      pasted: ['key_unproved'],
    })
  })

  it('is given whole as CSV, in which no name can act as a formula', async () => {
    const database = await storage()
    const { owner: addOwner, url } = await startAuthority(database)
    const owner = await addOwner({ name: '@SUM(1), "Inc"' })
    const agent = await owner.agent({ name: '=1+1;-2' })
    await executeSql(
      database,
      `with recursive numbers(n) as (select 1000 union all select n + 1 from numbers where n < 2199)
      insert into agents (id, owner_id, name, scopes, capabilities, listed, max_depth, public_jwk, key_proved, wallets,
      certified, status, held, created_at) select 'agt_0000000000000000000000000000' || n, owner_id, 'copy', scopes,
      capabilities, 0, 0, public_jwk, 1, wallets, 0, status, 0, created_at from agents, numbers`,
    )
    const { headers, body } = await owner.call('GET', '/v1/fleet-report?format=csv')
    expect(headers.get('content-type')).toBe('text/csv; charset=utf-8')
    const lines = body.split('\r\n')
    expect(lines.slice(0, 2)).toEqual([
      'id,name,ownerId,ownerName,trustLevel,status,score,dailyCap,currency,lastSeenAt,attention',
      `${agent.id},"'=1+1;'-2",${owner.id},"'@SUM(1), ""Inc""",L1,active,10,0,USD,,never_seen`,
    ])
    expect(new Set(lines).size).toBe(1 + 1201 + 1)
    expect(await (await (await signIn(url, owner.apiKey)).get('/console/fleet.csv')).text()).toBe(body)
  })
})
