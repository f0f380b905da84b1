import { once } from 'node:events'
import { setImmediate as nextTurn } from 'node:timers/promises'
import fc from 'fast-check'
import { memoryStore } from 'trustlatch'
import { expect, it, vi } from 'vitest'
import { open } from '../support/http.js'
import { createWorld, ISSUER, ORIGIN } from '../support/world.js'
import { predict, VERIFIER_MODES } from './model.js'
import { STACKS } from './stacks.js'

const RUNS = process.env.TRUSTLATCH_FULL ? 600 : 120

const world = await createWorld()
const lasting = { expiresIn: 30 * 86_400 }
const callers = [
  { level: 'L2', agent: await world.agent({ ...lasting, trustLevel: 'L2' }) },
  { level: 'L3', agent: await world.agent({ ...lasting, trustLevel: 'L3' }) },
  { level: 'L3', agent: world.identity(await world.token({ trust_level: 'L3', exp: 4e9 })) },
  { level: undefined },
]

const sometimes = (arbitrary, freq = 2) => fc.option(arbitrary, { nil: undefined, freq })
const rarely = (arbitrary) =>
  fc.oneof({ weight: 5, arbitrary: fc.constant(undefined) }, { weight: 1, arbitrary })
const event = fc.constantFrom('delay', 'freeze', 'hang up')
const rule = {
  mode: rarely(fc.constantFrom('enforce', 'observe')),
  minTrust: fc.constantFrom('L1', 'L1', 'L1', 'L2', 'L2', 'L3'),
  amount: sometimes(fc.constantFrom(1, 10, 100)),
  maxAmount: rarely(fc.constantFrom(5, 50)),
  during: rarely(event),
}
const verifier = fc.nat(VERIFIER_MODES.length - 1)
const entry = fc.record({ ...rule, verifier })
const step = fc.oneof(entry, fc.record(rule), fc.record(rule), fc.record({ event }))
// Random stacks seldom get far, so half of them begin with guards that any agent passes, and may end in one that none does.
const openEntry = fc.record({ verifier, minTrust: fc.constant('L1') })
const stack = fc
  .oneof(
    fc.tuple(entry, fc.array(step, { maxLength: 5 })),
    fc.tuple(
      fc.array(openEntry, { minLength: 2, maxLength: 3 }),
      fc.array(step, { maxLength: 2 }),
      fc.record({ ...rule, minTrust: fc.constantFrom('L1', 'L4') }),
    ),
  )
  .map((parts) => parts.flat())

function toRule({ mode, minTrust, amount, maxAmount, during }, happen) {
  return {
    minTrust,
    ...(mode && { mode }),
    ...(amount && { amount: () => ({ value: amount, currency: 'USD' }) }),
    ...(maxAmount && { limits: { currency: 'USD', maxAmount: String(maxAmount) } }),
    ...(during && { checks: [() => happen(during)] }),
  }
}

/** Sends one request through a real app with these steps, and gives what happened in the model's terms. */
async function observe(build, steps, { agent }, expected) {
  const [decisions, met] = [[], []]
  const store = memoryStore({ now: world.clock.now })
  const shared = (decision) => decisions.push(decision)
  const verifiers = VERIFIER_MODES.map((mode, index) =>
    world.verifier({ mode, store, onDecision: [shared, () => met.push(index)] }),
  )
  let [ran, socket, outgoing] = [false]

  async function happen(what) {
    if (what === 'freeze') await verifiers[0].freeze({ issuer: ISSUER, id: 'bot' })
    if (what !== 'hang up') world.clock.advance(2)
    else if (!socket.closed) await once(outgoing.destroy() && socket, 'close').catch(() => {})
    await nextTurn()
  }
  const layers = steps.map((step) => {
    if (step.event) return { work: () => happen(step.event) }
    if (step.verifier === undefined) return { rule: toRule(step, happen) }
    return { guard: { verifier: verifiers[step.verifier], ...toRule(step, happen) } }
  })
  const server = await build(layers, () => {
    ran = true
  })
  await once(server.on('connection', (opened) => (socket = opened)).listen(0, '127.0.0.1'), 'listening')
  try {
    const headers = await agent?.sign({ url: `${ORIGIN}/data` })
    const call = open(`http://127.0.0.1:${server.address().port}`, { target: '/data', headers })
    outgoing = call.outgoing.end()
    await call.response.catch(() => {})
    // After a hang-up there is no response to wait for. Whatever else is going to happen takes only a few turns more.
    const hasCaughtUp = () => expect(met.length >= expected.met.length && ran >= expected.ran).toBe(true)
    await vi.waitFor(hasCaughtUp, { interval: 1, timeout: 5000 }).catch(() => {})
    for (let turn = 0; turn < steps.length + 2; turn++) await nextTurn()
  } finally {
    server.close()
  }
  expect(decisions).toHaveLength(1)
  const [{ allowed, enforced, code, spends, status }] = decisions
  const heard = {
    allowed,
    refusedWith: enforced ? code : undefined,
    spent: spends.map(({ value }) => Number(value)),
    hasStatus: status !== undefined,
  }
  return { ran, met: met.sort(), heard }
}

it.each(Object.keys(STACKS))('any stack of guards on %s does what the model says', async (framework) => {
  const property = fc.asyncProperty(stack, fc.constantFrom(0, 0, 1, 1, 2, 2, 3), async (steps, index) => {
    const expected = predict(steps, callers[index], { defersAmounts: framework === 'Fastify' })
    expect(await observe(STACKS[framework], steps, callers[index], expected)).toEqual(expected)
  })
  await fc.assert(property, { numRuns: RUNS })
})
