// Two proxies on one Redis, each in a process of its own, while something is killed under load.
import { fileURLToPath } from 'node:url'
import { createVerifier } from 'trustlatch'
import { expect, it, onTestFinished } from 'vitest'
import { describeWith, FULL } from '../../../test/support/needs.js'
import { REDIS, startRedis } from '../../../test/support/redis.js'
import { openRedis } from '../../cli/src/io/redis.ts'
import {
  eventually,
  ISSUER,
  JSON_TYPE,
  ORIGIN,
  SETTINGS,
  signer,
  spawnProxy,
  startProgram,
} from './support.js'

const CAP = 600
const PRICE = 3
const CALLERS = 12

async function startBank(port) {
  const bank = startProgram(process.execPath, [
    fileURLToPath(new URL('upstreams/bank.js', import.meta.url)),
    port,
  ])
  await eventually(() => expect(bank.lines).not.toEqual([]))
  return { ...bank, port: bank.lines.shift().port }
}

async function setUp() {
  const redis = await startRedis()
  onTestFinished(redis.stop)
  const banks = [await startBank(0)]
  const limits = { currency: 'USD', dailyAmount: String(CAP) }
  const routes = [{ path: '/charges', amount: { json: '/value', currency: 'USD' }, limits }]
  const settings = { upstream: `http://127.0.0.1:${banks[0].port}`, redis: redis.url, routes }
  const proxies = await Promise.all([spawnProxy(settings), spawnProxy(settings)])
  const agent = await signer()
  const sent = []
  const answers = []
  const charges = () => banks.flatMap(({ lines }) => lines)

  async function deliver(proxy, request) {
    const answer = await proxy.call('/charges', request).then(
      async (response) => (response.ok ? 'paid' : (await response.json()).code),
      () => 'no answer',
    )
    answers.push(answer)
    return answer
  }

  /** Charges until the cap is reached. Each signed request goes to both proxies at once. */
  async function keepCharging() {
    for (let results = []; !results.includes('limit_exceeded'); ) {
      const request = {
        method: 'POST',
        headers: JSON_TYPE,
        body: JSON.stringify({ id: sent.length, value: PRICE }),
      }
      sent.push(request)
      request.headers = await agent.sign({ ...request, url: `${ORIGIN}/charges` })
      results = await Promise.all(proxies.map((proxy) => deliver(proxy, request)))
    }
  }

  /** Runs `disrupt` once money is moving. Then it sends the latest requests again, and checks the books. */
  async function run(disrupt) {
    const load = Promise.all(Array.from({ length: CALLERS }, keepCharging))
    await eventually(() => expect(charges().length).toBeGreaterThan(20))
    const sentBefore = sent.length
    await disrupt()
    await load
    const { store, close } = await openRedis(redis.url)
    onTestFinished(close)
    const verifier = createVerifier({ origin: ORIGIN, issuers: SETTINGS.issuers, store })

    for (const { id } of charges().filter(({ id }) => id < sentBefore + CALLERS))
      expect(['replayed', 'signature_expired']).toContain(await deliver(proxies[0], sent[id]))
    await banks.at(-1).kill()
    const moved = charges().length * PRICE
    const counted = Number((await verifier.usage({ issuer: ISSUER, id: 'bot' })).spent[0].today)
    expect(new Set(charges().map(({ id }) => id)).size).toBe(charges().length)
    expect(moved).toBeLessThanOrEqual(counted)
    expect(counted).toBeLessThanOrEqual(CAP)
    // Only what was under way at the kill may stay counted without having moved.
    expect(moved).toBeGreaterThanOrEqual(CAP - 3 * CALLERS * PRICE)
    return answers
  }
  return { banks, proxies, answers, run }
}

describeWith(FULL && REDIS, 'TRUSTLATCH_FULL=1 and redis-server', 'two proxies on one Redis', () => {
  it('pass no cap and admit no replay when the upstream is killed', { timeout: 180_000 }, async () => {
    const { banks, answers, run } = await setUp()
    await run(async () => {
      await banks[0].kill()
      // More than the cap's worth, so that the cap is reached only if these amounts come back.
      const failures = () => answers.filter((answer) => answer === 'upstream_unavailable').length
      await eventually(() => expect(failures()).toBeGreaterThan(CAP / PRICE))
      banks.push(await startBank(banks[0].port))
    })
    expect(banks[1].lines.length).toBeGreaterThan(0)
  })

  it('pass no cap and admit no replay when one of them is killed', { timeout: 180_000 }, async () => {
    const { proxies, run } = await setUp()
    expect(await run(() => proxies[1].kill())).toContain('no answer')
  })
})
