// Two replicas of one API share a Redis in the middle of an upgrade, under the ACL that the release documented.
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { originalFolder } from '../../scripts/released.js'
import { describeWith } from '../support/needs.js'
import { REDIS, startRedis } from '../support/redis.js'
import { outcome } from '../support/world.js'
import { BOTH_WAYS, createIssuerOf, describeReleased, ISSUER, signedRequest } from './support.js'

const DAILY = { dailyAmount: '100' }
const APPROVAL = { approvalAbove: '10' }

let server
let tests = 0

function documentedAcl() {
  const page = readFileSync(join(originalFolder, 'docs/production.md'), 'utf8')
  return /The store needs `(~trustlatch:\* [^`]+)`/.exec(page)[1]
}

async function startReplica(build, options, prefix) {
  const { createClient } = createRequire(join(originalFolder, 'packages/redis/package.json'))('redis')
  const client = await createClient({ url: server.url, username: 'api', password: 'test' }).connect()
  onTestFinished(() => client.destroy())
  const store = build.load('trustlatch/redis').redisStore(client, { prefix })
  return build.load('trustlatch').createVerifier({ ...options, store })
}

/** A replica of each build on keys of their own. The clock stands still, so that no window ends in a test. */
async function startReplicas(firstBuild, secondBuild) {
  const time = Date.now()
  const issuer = await createIssuerOf(firstBuild, () => time)
  const prefix = `trustlatch:${tests++}:`
  const first = await startReplica(firstBuild, issuer.options, prefix)
  const second = await startReplica(secondBuild, issuer.options, prefix)
  return { issuer, first, second, agent: await issuer.agent({ maxDepth: 1 }) }
}

const call = async (replica, agent, rule) => outcome(await replica.verify(await signedRequest(agent), rule))

async function charge(replica, agent, value, limits) {
  const request = await signedRequest(agent, { method: 'POST', body: value })
  const amount = () => ({ value, currency: 'USD' })
  const verdict = await replica.verify(request, { amount, limits: limits && { currency: 'USD', ...limits } })
  if (!verdict.allowed) return verdict.toResponse().json()
  await verdict.finish(new Response())
  return { code: 'allowed', spendId: verdict.locals.spendId }
}

function sharedStateSuite(_writer, _reader, ...builds) {
  it('a used nonce', async () => {
    const { first, second, agent } = await startReplicas(...builds)
    const request = await signedRequest(agent)
    expect(outcome(await first.verify(request.clone()))).toBe('allowed')
    expect(outcome(await second.verify(request))).toBe('replayed')
  })

  describe.each([
    [{ rate: { max: 2, perSeconds: 3600 } }, 'rate_limited'],
    [{ maxUses: 2 }, 'limit_exceeded'],
  ])('the count of %j', (limits, code) => {
    it.each(['token', 'rule'])('in a %s', async (place) => {
      const { issuer, first, second } = await startReplicas(...builds)
      const agent = await issuer.agent(place === 'token' ? { limits } : {})
      const rule = place === 'rule' ? { limits } : {}
      const outcomes = []
      for (const replica of [first, second, first, second]) outcomes.push(await call(replica, agent, rule))
      expect(outcomes).toEqual(['allowed', 'allowed', code, code])
    })
  })

  it.each(['token', 'rule'])("the day's spend, under the cap of a %s", async (place) => {
    const { issuer, first, second } = await startReplicas(...builds)
    const agent = await issuer.agent(place === 'token' ? { limits: { currency: 'USD', ...DAILY } } : {})
    const limits = place === 'rule' ? DAILY : undefined
    expect((await charge(first, agent, '60', limits)).code).toBe('allowed')
    expect((await charge(second, agent, '40.01', limits)).code).toBe('limit_exceeded')
    expect((await charge(second, agent, '40', limits)).code).toBe('allowed')
    expect((await charge(first, agent, '0.01', limits)).code).toBe('limit_exceeded')
  })

  it("a delegate's spend, which counts against its parent", async () => {
    const { first, second, agent } = await startReplicas(...builds)
    const { AgentIdentity, generateKey } = builds[0].load('trustlatch/agent')
    const { privateJwk, publicJwk } = await generateKey()
    const trustToken = await agent.delegate({ subject: 'child', publicJwk })
    const child = new AgentIdentity({ trustToken, privateJwk })
    expect((await charge(first, child, '100', DAILY)).code).toBe('allowed')
    expect((await charge(second, agent, '1', DAILY)).code).toBe('limit_exceeded')
  })

  it('a spend id, which returns its money once', async () => {
    const { first, second, agent } = await startReplicas(...builds)
    const { spendId } = await charge(first, agent, '100', DAILY)
    expect(await second.release(spendId, '30')).toBe(true)
    expect(await first.release(spendId, '30')).toBe(false)
    expect((await charge(first, agent, '30.01', DAILY)).code).toBe('limit_exceeded')
    expect((await charge(first, agent, '30', DAILY)).code).toBe('allowed')
  })

  it('a freeze, which either can lift', async () => {
    const { first, second, agent } = await startReplicas(...builds)
    await first.freeze({ issuer: ISSUER, id: 'bot' })
    expect(await call(second, agent)).toBe('agent_frozen')
    await second.unfreeze({ issuer: ISSUER, id: 'bot' })
    expect(await call(first, agent)).toBe('allowed')
  })

  it.each([
    ['first', 'second'],
    ['second', 'first'],
    ['second', 'second'],
  ])('a request for approval, approved at the %s replica and used once at the %s', async (decider, user) => {
    const { agent, ...replicas } = await startReplicas(...builds)
    const { approvalId } = await charge(replicas.first, agent, '50', APPROVAL)
    const repeat = await charge(replicas.second, agent, '50', APPROVAL)
    expect(repeat).toMatchObject({ code: 'approval_required', approvalId })
    await replicas[decider].approve(approvalId)
    expect((await charge(replicas[user], agent, '51', APPROVAL)).code).toBe('approval_required')
    expect((await charge(replicas[user], agent, '50', APPROVAL)).code).toBe('allowed')
    for (const replica of [replicas.first, replicas.second]) {
      expect((await charge(replica, agent, '50', APPROVAL)).code).toBe('approval_required')
    }
  })

  it('a denial', async () => {
    const { first, second, agent } = await startReplicas(...builds)
    const { approvalId } = await charge(second, agent, '50', APPROVAL)
    await first.deny(approvalId)
    const detail = expect.stringMatching(/denied/i)
    expect(await charge(second, agent, '50', APPROVAL)).toMatchObject({ approvalId, detail })
  })
}

describeReleased('released and current replicas', () => {
  describeWith(REDIS, 'redis-server', 'on one Redis', () => {
    beforeAll(async () => {
      server = await startRedis()
      expect(await server.command(`ACL SETUSER api on >test ${documentedAcl()}`)).toMatch(/^\+OK/)
    })
    afterAll(() => server?.stop())

    describe.each(BOTH_WAYS)('what a %s replica stored holds at a %s one', sharedStateSuite)
  })
})
