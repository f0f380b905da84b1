// Charges that are retried, abandoned and broken off, while the proxy reloads and then stops.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { createVerifier } from 'trustlatch'
import { generateKey } from 'trustlatch/agent'
import { verifyAuditLog } from 'trustlatch/audit'
import { expect, it, onTestFinished } from 'vitest'
import { describeWith } from '../../../test/support/needs.js'
import { REDIS, startRedis } from '../../../test/support/redis.js'
import { openRedis } from '../../cli/src/io/redis.ts'
import { ISSUER, JSON_TYPE, ORIGIN, SETTINGS, signer, startProxy } from './support.js'

const CAP = 20

/** How the service treats a charge. All but `decline` pay first. */
const ENDINGS = {
  answer: (response) => response.end('ok'),
  outlastCaller: (_response, caller) => caller.abort(),
  fail: (response) => response.writeHead(500).end(),
  hangUp: (response) => response.destroy(),
  breakOff: (response) => response.write('a', () => response.destroy()),
  decline: (response) => response.writeHead(422).end(),
}

describeWith(REDIS, 'redis-server', 'with Redis', () => {
  it('counts all that was paid, passes no cap, and seals each charge in the audit log', async () => {
    const server = await startRedis()
    onTestFinished(server.stop)
    const paid = new Set()
    const callers = new Map()
    function reply({ headers }, response) {
      if (headers['x-ending'] !== 'decline') paid.add(headers['idempotency-key'])
      ENDINGS[headers['x-ending']](response, callers.get(headers['idempotency-key']))
    }
    const key = await generateKey()
    const amount = { json: '/value', currency: 'USD' }
    const settings = {
      redis: server.url,
      audit: { file: 'audit.jsonl', key: 'audit.key' },
      limits: { currency: 'USD', dailyAmount: String(CAP) },
      routes: [{ path: '/charges', amount, idempotentHandler: true }],
    }
    const proxy = await startProxy(settings, {
      reply,
      files: { 'audit.key': JSON.stringify(key.privateJwk) },
    })
    const agent = await signer()
    const endings = Object.keys(ENDINGS)

    async function charge(order, attempt) {
      const ending = endings[(order + attempt * (order % 5)) % endings.length]
      const request = {
        method: 'POST',
        headers: { ...JSON_TYPE, 'idempotency-key': `order-${order}`, 'x-ending': ending },
        body: '{"value":1}',
      }
      const headers = { ...request.headers, ...(await agent.sign({ ...request, url: `${ORIGIN}/charges` })) }
      const caller = new AbortController()
      callers.set(`order-${order}`, caller)
      await (await fetch(`${proxy.url}/charges`, { ...request, headers, signal: caller.signal })).text()
    }
    let orders = 0
    async function placeOrders() {
      while (orders < 2 * CAP) {
        const order = orders++
        if (order % 10 === 0) await proxy.reload({})
        for (const attempt of [0, 1, 2]) await charge(order, attempt).catch(() => {})
      }
    }
    await Promise.all(Array.from({ length: 6 }, placeOrders))
    expect(await proxy.stop()).toBe(0)

    const { store, close } = await openRedis(server.url)
    onTestFinished(close)
    const operator = createVerifier({ origin: ORIGIN, issuers: SETTINGS.issuers, store })
    const counted = Number((await operator.usage({ issuer: ISSUER, id: 'bot' })).spent[0].today)
    expect(proxy.log).toContainEqual(expect.objectContaining({ code: 'limit_exceeded' }))
    expect(counted).toBeGreaterThanOrEqual(paid.size)
    expect(counted).toBeLessThanOrEqual(CAP)

    const file = join(proxy.folder, 'audit.jsonl')
    expect(await verifyAuditLog({ file, publicJwk: key.publicJwk })).toMatchObject({ valid: true })
    const audit = readFileSync(file, 'utf8')
    expect(audit.match(/"allowed":true/g).length).toBeGreaterThanOrEqual(proxy.calls.length)
    expect(proxy.log.filter(({ msg }) => msg === 'a request could not be handled')).toEqual([])
  }, 120_000)
})
