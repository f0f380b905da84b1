import { activity } from 'trustlatch/admin'
import { redisStore } from 'trustlatch/redis'
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest'
import { send } from '../../../test/support/http.js'
import { describeWith } from '../../../test/support/needs.js'
import { REDIS, startCluster, startRedis } from '../../../test/support/redis.js'
import { createWorld, ISSUER, outcome } from '../../../test/support/world.js'
import { CLIENTS } from '../../redis/test/clients.js'
import { openRedis } from '../src/io/redis.ts'
import { cli, startServing } from './support.js'

const AGENT = `bot --issuer ${ISSUER}`
let apis = 0

/** An API on keys of its own, whose clock agrees with that of the commands. */
async function startApi(server) {
  const { client, close } = await CLIENTS.ioredis(server)
  onTestFinished(close)
  const prefix = `trustlatch:${apis++}:`
  const store = redisStore(client, { prefix })
  const world = await createWorld()
  world.clock.advance((Date.now() - world.clock.now()) / 1000)
  const seen = activity({ store })
  const verifier = world.verifier({ store, onDecision: seen })
  const agent = await world.agent()
  const flags = `--redis ${server.url} --prefix ${prefix}`
  const run = (line, ...more) =>
    cli([...line.replace(/^\S+/, `$& ${flags}`).split(' '), ...more], { env: { USER: 'on-call' } })
  async function charge(value, payee = 'supplier') {
    const verdict = await verifier.verify(await agent.request('/charges'), {
      amount: () => ({ value, currency: 'USD' }),
      limits: { currency: 'USD', approvalAbove: '100' },
      approvalDetails: () => ({ payee }),
    })
    await verdict.finish?.(new Response())
    await seen.flush()
    return verdict
  }
  return { store, flags, run, charge, json: async (line) => JSON.parse((await run(`${line} --json`)).stdout) }
}

for (const [name, start] of Object.entries({ Redis: startRedis, 'a Redis cluster': startCluster })) {
  describeWith(REDIS, 'redis-server', `the operator's commands on ${name}`, () => {
    let server
    beforeAll(async () => {
      server = await start()
    }, 60_000)
    afterAll(() => server?.stop())

    it('freeze, list and unfreeze an agent, and show its usage', async () => {
      const { run, json, charge } = await startApi(server)
      await charge('12.50')
      expect(await run(`freeze ${AGENT} --seconds 15m --reason`, 'It loops')).toMatchObject({
        code: 0,
        stderr: '',
      })
      expect(outcome(await charge('1'))).toBe('agent_frozen')
      const [freeze] = await json('frozen')
      expect(freeze).toMatchObject({ id: 'bot', reason: 'It loops', by: 'on-call', until: freeze.at + 900 })
      expect((await run('frozen')).stdout).toMatch(/^bot +https:.* on-call +It loops$/m)
      expect((await run(`usage ${AGENT}`)).stdout).toMatch(/bot is frozen.*USD +12\.5 +12\.5/s)
      expect((await run(`unfreeze ${AGENT}`)).code).toBe(0)
      expect((await run(`unfreeze ${AGENT}`)).code).toBe(1)
      expect(outcome(await charge('1'))).toBe('allowed')
    })

    it('list, approve and deny requests', async () => {
      const { run, json, charge } = await startApi(server)
      for (const value of ['200', '300']) await charge(value)
      const { stderr } = await run('approvals --limit 1')
      const [newer, older] = await json('approvals')
      expect(await json(`approvals ${/--after \S+/.exec(stderr)[0]}`)).toEqual([older])
      expect((await run(`approve ${older.id} --by finance`)).code).toBe(0)
      expect((await run(`approve ${older.id}`)).code).toBe(1)
      expect((await run(`deny ${newer.id}`)).code).toBe(0)
      expect((await charge('200')).locals.approval).toMatchObject({ state: 'approved', by: 'finance' })
      expect((await charge('300')).problem.approvalState).toBe('denied')
    })

    it('reach every key through ioredis too', async () => {
      const load = (name) => import(name === 'redis' ? 'a-package-that-is-not-installed' : name)
      const { store, close, isConnected } = await openRedis(server.url, { load })
      onTestFinished(close)
      for (const group of 'abcdef') expect(await store.claim(group, 'key', 'owner', 1000)).toBe(true)
      expect(isConnected()).toBe(true)
    })
  })
}

describeWith(REDIS, 'redis-server', "the operator's commands", () => {
  async function setUp() {
    const server = await startRedis()
    onTestFinished(server.stop)
    return { server, ...(await startApi(server)) }
  }

  it('warn of names that were never seen, and reject misuse', async () => {
    const { run, charge } = await setUp()
    await charge('1')
    expect((await run(`freeze bto --issuer ${ISSUER}`)).stderr).toContain('Check their spelling')
    for (const line of [
      `freeze --issuer ${ISSUER}`,
      'freeze bot',
      `freeze ${AGENT} --seconds 0`,
      'frozen --limit 0',
    ])
      expect((await run(line)).code, line).toBe(2)
    expect((await cli('frozen')).stderr).toContain('--redis URL')
  })

  it('warn if a freeze cuts a longer one short', async () => {
    const { run } = await setUp()
    await run(`freeze ${AGENT} --by security --reason Leaked`)
    expect((await run(`freeze ${AGENT} --seconds 15m`)).stderr).toContain('with no end, by security: Leaked')
    expect((await run(`freeze ${AGENT} --seconds 1h`)).stderr).not.toContain('longer freeze')
  })

  it("keep a caller's text from driving the terminal", async () => {
    const { run, charge } = await setUp()
    const text = '\x1b[2J\u202e\u009b\nid  forged'
    await charge('200', text)
    await run(`freeze ${AGENT} --reason`, text)
    for (const line of ['approvals', 'frozen']) {
      const { stdout } = await run(line)
      expect(stdout).toMatch(/^[ -~\n]+forged/)
      expect(stdout).not.toMatch(/^ *id {2}forged/m)
    }
  })

  it('list what they can without +scan, and say when the store refuses', async () => {
    const { server, run } = await setUp()
    await run(`freeze ${AGENT}`)
    await server.command('ACL SETUSER default -scan')
    expect(await run('frozen')).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/^bot /m),
      stderr: expect.stringContaining('needs +scan'),
    })
    await server.command('ACL SETUSER default -evalsha')
    for (const line of ['frozen', 'approvals', `usage ${AGENT}`, `freeze ${AGENT}`, `unfreeze ${AGENT}`]) {
      const { code, stderr } = await run(line)
      expect([code, stderr], line).toEqual([
        2,
        expect.stringMatching(/error: The store at .* is unavailable/),
      ])
    }
  })

  it('serve the pages only with the secret, and only to loopback hosts', async () => {
    const { flags, charge } = await setUp()
    await charge('200')
    const { url, stop } = await startServing(`admin --port 0 --json ${flags}`)
    const { origin, pathname: target } = new URL(url)
    const page = await (await send(origin, { target })).text()
    expect(page).toContain('200.00 USD')
    for (const request of [
      { target: '/' },
      { target: '/guess/' },
      { target, headers: { host: 'rebound.test' } },
    ]) {
      const response = await send(origin, request)
      expect(response.status).toBe(403)
      expect(await response.text()).not.toContain(target)
    }
    const body = `approval=${/name="approval" value="(.+?)"/.exec(page)[1]}`
    const approved = await send(origin, {
      method: 'POST',
      target: `${target}approve`,
      headers: { origin },
      body,
    })
    expect(approved.status).toBe(303)
    expect(outcome(await charge('200'))).toBe('allowed')
    expect(await stop()).toBe(0)
  })
})
