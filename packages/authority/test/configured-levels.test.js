import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { createAuthority } from '@trustlatch/authority'
import { generateKey } from 'trustlatch/agent'
import { describe, expect, it } from 'vitest'
import { readLevelsFile } from '../src/lib/levels-file.ts'
import {
  claimsOf,
  describeDatabases,
  ok,
  refused,
  runCommand,
  scratch,
  solanaWallet,
  startAuthority,
} from './support.js'

const setLevel = (admin, agent, trustLevel) =>
  admin('PUT', `${agent.path}/level`, { trustLevel, reason: 'Pays by card' })

describeDatabases("the admin's levels", (storage) => {
  it('go into tokens, and keep the defaults that they leave out', async () => {
    const L2 = {
      dailyAmount: 2500,
      maxAmount: '500.50',
      approvalAbove: '200',
      rate: { max: 10, perSeconds: 60 },
    }
    const world = await startAuthority({ ...(await storage()), levels: { currency: 'eur', L2 } })
    const owner = await world.owner({ vouched: true })
    const [agent, capped] = [await owner.agent(), await owner.agent({ dailyCap: '40' })]
    const limits = { ...L2, currency: 'EUR', dailyAmount: '2500', maxAmount: '500.5' }
    expect(claimsOf(await agent.token()).limits).toEqual(limits)
    expect(claimsOf(await capped.token()).limits).toEqual({ ...limits, dailyAmount: '40' })
    const spend = async (value) =>
      world.judge(await agent.token(), agent, { amount: () => ({ value, currency: 'EUR' }) })
    expect([await spend('150'), await spend('300'), await spend('501')]).toEqual([
      'allowed',
      'approval_required',
      'limit_exceeded',
    ])
    const { items } = await ok(owner.call('GET', '/v1/levels'))
    expect(items.map(({ dailyCap }) => dailyCap)).toEqual(['0', '0', '2500', '10000', '100000'])
  })

  it('end just the tokens that a stricter limit affects, also for a replica that has not restarted', async () => {
    const database = await storage()
    const world = await startAuthority(database)
    const owner = await world.owner({ vouched: true })
    const agents = {
      plain: await owner.agent(),
      capped: await owner.agent({ dailyCap: '50' }),
      high: await owner.agent(),
    }
    await ok(setLevel(world.admin, agents.high, 'L3'))
    async function endedBy(levels) {
      const held = []
      for (const [name, agent] of Object.entries(agents)) held.push([name, await agent.token(), agent])
      await (await createAuthority({ ...database, issuer: world.url, now: world.clock.now, levels })).close()
      const ended = []
      for (const [name, token, agent] of held)
        if ((await world.judge(token, agent)) !== 'allowed') ended.push(name)
      return ended
    }
    expect(await endedBy({ L2: { dailyAmount: '900' } })).toEqual([])
    expect(await endedBy({ L2: { dailyAmount: '50' } })).toEqual(['plain'])
    expect(claimsOf(await agents.plain.token()).limits.dailyAmount).toBe('50')
    expect(await endedBy({ L2: { dailyAmount: '50' } })).toEqual([])
    expect(await endedBy({ L2: { maxAmount: '20' } })).toEqual(['plain', 'capped'])
    expect(await endedBy({ L3: { approvalAbove: '20' } })).toEqual(['high'])
    expect(await endedBy({ L3: { rate: { max: 10, perSeconds: 1 } } })).toEqual(['high'])
    expect(await endedBy({ L3: { rate: { max: 20, perSeconds: 60 } } })).toEqual(['high'])
    expect(await endedBy({})).toEqual([])
    expect(await endedBy({ currency: 'EUR' })).toEqual(['plain', 'capped', 'high'])
  })

  it('stay as they are at a start that gives none', async () => {
    const database = await storage()
    const world = await startAuthority({ ...database, levels: { currency: 'EUR', L2: { maxAmount: 5 } } })
    const agent = await (await world.owner({ vouched: true })).agent()
    const token = await agent.token()
    const { logs } = await startAuthority({ ...database, issuer: world.url }, world.clock)
    expect(logs.map(({ message }) => message)).toContainEqual(expect.stringContaining('no levels were given'))
    expect(await world.judge(token, agent)).toBe('allowed')
    expect(claimsOf(await agent.token()).limits).toEqual(claimsOf(token).limits)
  })

  it.each([
    ['a higher cap', { dailyAmount: 900 }, 'allowed'],
    ['a lower cap', { dailyAmount: 100 }, 'revoked'],
    ['a limit that L1 lacks', { dailyAmount: 900, approvalAbove: 50 }, 'revoked'],
  ])("apply when an owner's vouch lifts its agents to a level with %s", async (_, L2, expected) => {
    const world = await startAuthority({ ...(await storage()), levels: { L1: { dailyAmount: 500 }, L2 } })
    const owner = await world.owner()
    const [rising, pinned] = [await owner.agent(), await owner.agent()]
    await ok(setLevel(world.admin, pinned, 'L1'))
    const tokens = [await rising.token(), await pinned.token()]
    await ok(world.admin('PATCH', owner.path, { vouched: true }))
    expect(await world.judge(tokens[0], rising)).toBe(expected)
    expect(await world.judge(tokens[1], pinned)).toBe('allowed')
  })

  it("set one agent's level up or down, once it has proved its key", async () => {
    const { owner: addOwner, admin, agentOf, judge } = await startAuthority(await storage())
    const owner = await addOwner({ vouched: true })
    const keys = await generateKey()
    const agent = agentOf(
      await ok(owner.call('POST', '/v1/agents', { name: 'bot', publicJwk: keys.publicJwk })),
      keys,
    )
    await refused(admin('PUT', `${agent.path}/level`, { trustLevel: 'L3' }), 400, 'malformed_request')
    expect(await ok(setLevel(admin, agent, 'L3'))).toMatchObject({
      trustLevel: 'L0',
      nextStep: { trustLevel: 'L3' },
    })
    const high = await agent.token()
    expect(claimsOf(high)).toMatchObject({ trust_level: 'L3', limits: { dailyAmount: '10000' } })
    await refused(admin('PUT', `${agent.path}/certification`), 409, 'conflict')

    await ok(setLevel(admin, agent, 'L1'))
    expect(await judge(high, agent)).toBe('revoked')
    expect(await ok(agent.prove(await solanaWallet()))).toMatchObject({ trustLevel: 'L1', nextStep: null })
    expect(await ok(admin('DELETE', `${agent.path}/level`))).toMatchObject({
      trustLevel: 'L3',
      assignedLevel: null,
    })
    const { items } = await ok(owner.call('GET', `/v1/trail?agent=${agent.id}`))
    expect(items.filter(({ action }) => action === 'agent.level_set').map(({ detail }) => detail)).toEqual([
      { trustLevel: 'L1', reason: 'Pays by card' },
      { trustLevel: 'L3', reason: 'Pays by card' },
    ])
  })

  it('name the owner in a token only as far as it was checked, and end the token when that is withdrawn', async () => {
    const { owner: addOwner, admin, dns, judge } = await startAuthority(await storage())
    const owner = await addOwner()
    const agent = await owner.agent()
    const claim = async () => claimsOf(await agent.token()).agent_owner
    expect(await claim()).toEqual({ id: owner.id })
    dns.set('_trustlatch.acme.example', [[owner.domainRecord]])
    const prove = () => ok(owner.call('PUT', `${owner.path}/domain`, { domain: 'acme.example' }))
    await prove()
    expect(await claim()).toEqual({ id: owner.id, domain: 'acme.example' })
    await ok(admin('PATCH', owner.path, { vouched: true }))
    expect(await claim()).toEqual({ id: owner.id, name: 'Billing', domain: 'acme.example' })
    for (const withdraw of [
      () => admin('DELETE', `${owner.path}/domain`),
      () => admin('PATCH', owner.path, { vouched: false }),
    ]) {
      await prove()
      const token = await agent.token()
      await ok(withdraw())
      expect(await judge(token, agent)).toBe('revoked')
    }
  })
})

describe('a levels file', () => {
  function write(content) {
    const file = join(scratch(), 'levels.yaml')
    writeFileSync(file, content)
    return file
  }

  it.each([
    ['YAML', 'currency: EUR\nL2:\n  dailyAmount: 2500.50 # a day\n  rate: { max: 5, perSeconds: 60 }\n'],
    [
      'JSON',
      '{\n\t"currency": "EUR",\n\t"L2": { "dailyAmount": "2500.5", "rate": { "max": 5, "perSeconds": 60 } }\n}',
    ],
  ])('is read as %s, also as Windows saves it or a web page shows it', (_, text) => {
    const windows = `\ufeff${text.replaceAll('\n', '\r\n')}`
    for (const content of [text, text.replaceAll(' ', '\u00a0'), windows, Buffer.from(windows, 'utf16le')]) {
      const { currency, L2, L3 } = readLevelsFile(write(content))
      expect([currency, L2, L3]).toEqual([
        'EUR',
        { dailyAmount: '2500.5', rate: { max: 5, perSeconds: 60 } },
        { dailyAmount: '10000' },
      ])
    }
  })

  it.each([
    ['L2:\n  dailyAmount: 1,000', '"L2.dailyAmount" must be a decimal'],
    ['L2:\n  dailyAmount: -5', '"L2.dailyAmount"'],
    ['L2:\n  dailyAmount: 1e3', '"L2.dailyAmount"'],
    ['L2:\n  dailyAmount:', '"L2.dailyAmount"'],
    ['L2: { dailyAmount: 1,000 }', '"L2.000" is unknown'],
    ['L2:\n  dailyAmont: 5', '"L2.dailyAmont" is unknown'],
    ['L2:\n  dailyAmount: 10.000', '"L2.dailyAmount" could be thousands'],
    ['currency: null', '"currency" must be a code'],
    ['L5: {}', '"L5" is unknown'],
    ['L3:\n  rate: { max: 5 }', '"L3.rate.perSeconds" must be a whole number'],
    ['currency: €', '"currency" must be a code'],
    ['L2: {}\nL2: {}', 'line 2'],
    ['{ "L2": {}, "L2": {} }', 'line 1'],
    ['L2:\n  dailyAmount: 5\n maxAmount: 2', 'line 3'],
    ['- L2', 'it must be a map'],
    ['', 'levels.yaml'],
  ])('names the place of the fault in %j', (text, place) => {
    expect(() => readLevelsFile(write(text))).toThrow(place)
  })

  it('stops the start if it is bad', async () => {
    const file = write('L2:\n  dailyAmount: lots')
    const { exited, output } = runCommand([
      '--issuer',
      'http://127.0.0.1:8787',
      '--port',
      '0',
      '--levels',
      file,
    ])
    expect([await exited, output.stderr]).toEqual([2, expect.stringContaining(`${file}, "L2.dailyAmount"`)])
  })
})
