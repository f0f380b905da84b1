// The report against the books of real handlers, behind real guards.
import { auditLog } from 'trustlatch/audit'
import * as forExpress from 'trustlatch/express'
import * as forFastify from 'trustlatch/fastify'
import * as forHono from 'trustlatch/hono'
import { describe, expect, it, vi } from 'vitest'
import { jsonOf, serveApp } from '../../../test/support/apps.js'
import { send } from '../../../test/support/http.js'
import { createWorld, ISSUER, ORIGIN } from '../../../test/support/world.js'
import { reportOn } from './report-support.js'
import { linesOf, privateJwk, tempFile } from './support.js'

const ADAPTERS = { 'Express 5': forExpress, Hono: forHono, Fastify: forFastify }

/** A shop whose handler writes down each charge that it makes. `outcome` in the body says how the call goes. */
async function openShop(framework, mode) {
  const world = await createWorld()
  const file = tempFile()
  const log = auditLog({ file, privateJwk, now: world.clock.now })
  const charges = []
  const seenKeys = new Set()
  let sent = 0

  async function reply({ agent, body: { value, currency, outcome, key }, native }) {
    const trust = ADAPTERS[framework].getTrust(native)
    const charge = (value) => charges.push({ by: agent?.id, value: Number(value), currency })
    if (key && seenKeys.has(key)) return {}
    seenKeys.add(key)
    if (outcome === 'declined') return { status: 400 }
    if (outcome === 'cancelled') return trust.cancel().then(() => ({}))
    if (outcome === 'partial') {
      charge('2.5')
      return trust.commit({ spent: '2.5' }).then(() => ({}))
    }
    charge(value)
    if (outcome === 'paid, then 409') return trust.commit().then(() => ({ status: 409 }))
    if (
      outcome === 'with a tip' &&
      (await trust.verify({ amount: () => ({ value: '1.25', currency }) })).allowed
    ) {
      charge('1.25')
    }
    return { status: outcome === 'paid, then 500' ? 500 : 200 }
  }

  const rule = { minTrust: 'L3', amount: jsonOf, idempotentHandler: true }
  const app = await serveApp(framework, {
    guard: { ...world.options, mode, onDecision: log },
    routes: [{ method: 'POST', path: '/accounts/:account/charges', rules: [rule], reply }],
  })

  return {
    world,
    charges,
    async pay(agent, value, { origin = ORIGIN, ...more } = {}) {
      const request = { method: 'POST', body: JSON.stringify({ value, currency: 'USD', ...more }) }
      const target = '/accounts/main/charges'
      const plain = { 'content-type': 'application/json', ...(more.key && { 'idempotency-key': more.key }) }
      const headers = agent ? await agent.sign({ ...request, url: origin + target, headers: plain }) : plain
      await send(app.url, { ...request, target, headers })
      sent++
      // A request is settled after its response, and the next one may depend on that.
      await vi.waitFor(
        async () => {
          await log.flush()
          expect(linesOf(file, 'decision')).toHaveLength(sent)
        },
        { timeout: 20_000, interval: 5 },
      )
    },
    report: () => log.close().then(() => reportOn(file)),
  }
}

function sumOf(charges, currency) {
  const sum = charges.reduce((sum, charge) => sum + (charge.currency === currency ? charge.value : 0), 0)
  return `${sum.toLocaleString('en-US', { minimumFractionDigits: 2 })} ${currency}`
}

describe.each(Object.keys(ADAPTERS))('the report of a shop on %s', (framework) => {
  it.each([
    ['enforce', '343.75 USD'],
    ['observe', '5,716.25 USD'],
  ])('has the totals that its handler charged, in %s mode', async (mode, dollars) => {
    const { world, pay, charges, report } = await openShop(framework, mode)
    const low = await world.agent({ subject: 'low', trustLevel: 'L2' })
    const good = await world.agent({ subject: 'good', trustLevel: 'L3' })
    const limits = { currency: 'USD', dailyAmount: '100' }
    const capped = await world.agent({ subject: 'capped', trustLevel: 'L3', limits })

    for (let count = 0; count < 10; count++) await pay(low, '500').then(() => pay(good, '20'))
    for (const outcome of [
      'declined',
      'cancelled',
      'partial',
      'paid, then 409',
      'paid, then 500',
      'with a tip',
    ]) {
      await pay(good, '10', { outcome })
    }
    for (const outcome of ['declined', 'cancelled', 'partial', 'paid, then 409'])
      await pay(low, '10', { outcome })
    for (const _ of [1, 2, 3]) await pay(good, '50', { key: 'order-1' })
    for (const _ of [1, 2]) await pay(capped, '60')
    await pay(good, '7.5', { currency: 'EUR' })
    await pay(good, '300', { origin: 'https://staging.example.com' })

    const { totals, rows, bars, answer, section } = await report()
    expect(totals).toEqual([sumOf(charges, 'USD'), sumOf(charges, 'EUR')])
    expect(totals[0]).toBe(dollars)
    expect(section('spend')).not.toContain('More may have been spent')
    for (const id of new Set(charges.map(({ by }) => by).filter(Boolean))) {
      const spent = sumOf(
        charges.filter(({ by }) => by === id),
        'USD',
      )
      expect(bars('spenders')).toContainEqual(expect.stringContaining(`${id} ${ISSUER} ${spent}`))
    }
    if (mode === 'enforce') return expect(answer).toContain('Every call was already enforced')
    expect(answer).toContain('Enforcing would break 3 agents on 1 route')
    expect(rows('breaking-agents')).toEqual([
      expect.stringMatching(/^low .* POST \/accounts\/:account\/charges trust_too_low .*L3.*L2.* 14$/),
      expect.stringMatching(/^capped .* limit_exceeded .*100 USD/),
      expect.stringMatching(/^good claimed .* signature_invalid /),
    ])
  })
})

it.each(Object.keys(ADAPTERS))(
  'has what a caller with no credential paid in observe mode on %s',
  async (framework) => {
    const { pay, charges, report } = await openShop(framework, 'observe')
    await pay(undefined, '500')
    expect(sumOf(charges, 'USD')).toBe('500.00 USD')
    expect((await report()).bars('spenders')).toEqual(['Callers who were not identified 500.00 USD 1 call'])
  },
)
