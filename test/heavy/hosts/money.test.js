// Approvals, retries, commit, cancel, a monthly limit and a freeze together, on each host and with a slow store.
import { setTimeout as sleep } from 'node:timers/promises'
import { memoryStore } from 'trustlatch'
import { getTrust } from 'trustlatch/extend'
import { expect, it, vi } from 'vitest'
import { jsonOf, serveApp } from '../../support/apps.js'
import { describeHeavy } from '../../support/heavy.js'
import { SERVERLESS_HOSTS } from '../../support/hosts.js'
import { send } from '../../support/http.js'
import { createWorld, ISSUER } from '../../support/world.js'

function slowStore() {
  const memory = memoryStore()
  const slowly =
    (name) =>
    async (...args) =>
      sleep(3, await sleep(3).then(() => memory[name](...args)))
  return new Proxy(memory, {
    get: (_, name) => (typeof memory[name] === 'function' ? slowly(name) : memory[name]),
  })
}

async function openBank(host) {
  const world = await createWorld()
  const onDecision = vi.fn()
  const verifier = world.verifier({ store: slowStore(), rebuiltQuery: true, onDecision })
  const rule = {
    amount: async (native) => ({ currency: 'USD', value: (await jsonOf(native)).value }),
    idempotentHandler: true,
    limits: { name: 'payouts', currency: 'USD', monthlyAmount: '100', approvalAbove: '50' },
  }
  async function reply({ body: { status, spent, cancel }, native }) {
    if (spent) await getTrust(native).commit({ spent })
    if (cancel) await getTrust(native).cancel()
    return { status }
  }
  const routes = [{ method: 'POST', path: '/charges', rules: [rule], reply }]
  const { url } = await serveApp(host, { guard: { verifier }, routes })
  const agent = await world.agent()
  async function charge(key, fields) {
    const headers = { 'content-type': 'application/json', 'idempotency-key': key }
    const init = { method: 'POST', headers, body: JSON.stringify({ status: 201, ...fields }) }
    const target = '/charges?at=10:00&note=a+b'
    const { headers: signed } = await agent.request(target, init)
    const response = await send(url, { ...init, target, headers: Object.fromEntries(signed) })
    return { status: response.status, ...(await response.json()) }
  }
  return { verifier, onDecision, charge }
}

async function keepsTheBooks(host) {
  const { verifier, onDecision, charge } = await openBank(host)
  let sent = 0
  async function together(count, key, fields) {
    const replies = await Promise.all(Array.from({ length: count }, () => charge(key, fields)))
    sent += count
    await vi.waitFor(() => expect(onDecision).toHaveBeenCalledTimes(sent), { interval: 2, timeout: 20_000 })
    return replies
  }
  const one = async (key, fields) => (await together(1, key, fields))[0]

  for (const { code } of await together(3, 'a', { value: '60' }))
    expect(code).toMatch(/^(approval_required|request_in_progress)$/)
  const pending = await verifier.approvals()
  expect(pending).toHaveLength(1)
  await verifier.approve(pending[0].id)
  expect((await together(3, 'a', { value: '60' })).map(({ status }) => status)).toContain(201)
  expect(await one('a', { value: '60' })).toMatchObject({ status: 201 })
  expect(await one('a', { value: '6' })).toMatchObject({ code: 'idempotency_conflict' })
  expect(await one('b', { value: '40', cancel: true })).toMatchObject({ status: 201 })
  expect(await one('c', { value: '40', status: 422 })).toMatchObject({ status: 422 })
  expect(await one('d', { value: '40', status: 422, spent: '15' })).toMatchObject({ status: 422 })
  expect(await one('e', { value: '26' })).toMatchObject({ limit: 'monthlyAmount', remaining: '25' })
  await verifier.freeze({ issuer: ISSUER, id: 'bot' })
  expect(await one('a', { value: '60' })).toMatchObject({ code: 'agent_frozen' })
  expect(onDecision.mock.calls.flatMap(([{ spends }]) => spends.map(({ value }) => value))).toEqual([
    '60',
    '15',
  ])
}

describeHeavy('hosts', 'money on serverless hosts', () => {
  it.each(SERVERLESS_HOSTS.map(({ name }) => name))('%s counts only what was paid', keepsTheBooks)
})

describeHeavy('nest', 'money on NestJS', () => {
  it.each(['NestJS with Express', 'NestJS with Fastify'])('%s counts only what was paid', keepsTheBooks)
})
