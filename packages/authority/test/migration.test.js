import { readFileSync } from 'node:fs'
import { createVerifier, memoryStore } from 'trustlatch'
import { AgentIdentity, generateKey } from 'trustlatch/agent'
import { expect, it } from 'vitest'
import { ORIGIN, outcome } from '../../../test/support/world.js'
import { signIn } from './console-client.js'
import { claimsOf, describeDatabases, executeSql, ok, refused, startAuthority } from './support.js'

const readFixture = (name) => readFileSync(new URL(`fixtures/schema-1.${name}`, import.meta.url), 'utf8')

describeDatabases('a database of schema 1', (storage) => {
  async function migrate(options) {
    const database = await storage()
    const dialect = database.databaseUrl ? 'postgres' : 'sqlite'
    const facts = JSON.parse(readFixture(`${dialect}.facts`))
    await executeSql(database, readFixture(`${dialect}.sql`))
    const now = () => facts.time
    const world = await startAuthority({ ...database, ...facts.settings, ...options }, { now })

    /** What an API makes of the token that the agent had before the upgrade. */
    async function judgeOld(name) {
      const { token: trustToken, privateJwk } = facts.agents[name]
      const fetch = (url, init) => world.authority.fetch(new Request(url, init))
      const issuers = [{ issuer: facts.settings.issuer }]
      const verifier = createVerifier({ issuers, origin: ORIGIN, now, fetch, store: memoryStore() })
      const headers = await new AgentIdentity({ trustToken, privateJwk, now }).sign({ url: `${ORIGIN}/` })
      return outcome(await verifier.verify(new Request(`${ORIGIN}/`, { headers })))
    }
    const agent = (name) =>
      world.agentOf({ id: facts.agents[name].id }, { privateJwk: facts.agents[name].privateJwk })
    return { ...world, facts, judgeOld, agent }
  }

  it('migrates with nothing lost, and its agents keep their levels and caps', async () => {
    const { facts, admin, as, agent, judgeOld, signed, url } = await migrate()
    for (const [path, reply] of Object.entries(facts.replies))
      expect(await ok(admin('GET', path)), path).toMatchObject(reply)

    const caps = { L1: '0', L2: '19.5', L3: '10000', L4: '25000' }
    for (const [level, dailyAmount] of Object.entries(caps)) {
      expect(await judgeOld(level), level).toBe('allowed')
      const { trust_level: trustLevel, limits, status } = claimsOf(await agent(level).token())
      const { status: oldStatus } = claimsOf(facts.agents[level].token)
      expect([trustLevel, limits, status]).toEqual([level, { dailyAmount, currency: 'USD' }, oldStatus])
    }
    expect([await judgeOld('suspended'), await judgeOld('revoked')]).toEqual(['revoked', 'revoked'])
    await refused(as(facts.ownerKey)('POST', `${agent('suspended').path}/resume`), 403, 'forbidden')
    const { privateJwk, publicJwk } = await generateKey()
    await ok(signed(privateJwk, '/v1/enrol', { code: facts.code, publicJwk }))
    const session = await signIn(url, facts.settings.adminKey, facts.settings.issuer)
    expect((await session.open(`/console/agents/${agent('suspended').id}`)).text).toContain('Reason: Unpaid')
  })

  it("ends the released version's tokens if the first start has a stricter limit", async () => {
    const { judgeOld } = await migrate({ levels: { L3: { dailyAmount: '5000' } } })
    expect([await judgeOld('L2'), await judgeOld('L3')]).toEqual(['allowed', 'revoked'])
  })
})
