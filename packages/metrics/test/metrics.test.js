import { metrics } from '@opentelemetry/api'
import { MeterProvider, MetricReader } from '@opentelemetry/sdk-metrics'
import { decisionMetrics } from 'trustlatch/metrics'
import { expect, it, onTestFinished } from 'vitest'
import { bearing, createWorld, ORIGIN } from '../../../test/support/world.js'

class Reader extends MetricReader {
  async onForceFlush() {}
  async onShutdown() {}
}

function createSdk() {
  const reader = new Reader()
  const meterProvider = new MeterProvider({ readers: [reader] })
  onTestFinished(() => meterProvider.shutdown())
  async function collect(name) {
    const { scopeMetrics } = (await reader.collect()).resourceMetrics
    return scopeMetrics.flatMap((scope) => scope.metrics).find(({ descriptor }) => descriptor.name === name)
  }
  /** Each series as "outcome code level format", with its count. */
  async function counts() {
    const { dataPoints } = await collect('trustlatch.decisions')
    return Object.fromEntries(
      dataPoints.map(({ attributes, value }) => [Object.values(attributes).join(' '), value]),
    )
  }
  return { meterProvider, collect, counts }
}

async function run(verifier, request, rule) {
  const verdict = await verifier.verify(request, rule)
  await verdict.finish?.(new Response())
}

it('counts by outcome, code, level and format', async () => {
  const [world, { meterProvider, counts }] = [await createWorld(), createSdk()]
  const verifier = world.verifier({ onDecision: decisionMetrics({ meterProvider }) })
  const agent = await world.agent()
  await run(verifier, await agent.request())
  await run(verifier, await agent.request())
  await run(verifier, await agent.request(), { minTrust: 'L3' })
  await run(verifier, await agent.request(), { minTrust: 'L3', mode: 'observe' })
  await run(verifier, new Request(ORIGIN))
  await run(verifier, new Request(ORIGIN), { optional: true })

  expect(await counts()).toEqual({
    'allowed none L2 agent-trust': 2,
    'refused trust_too_low L2 agent-trust': 1,
    'would_refuse trust_too_low L2 agent-trust': 1,
    'refused credential_missing none none': 1,
    'allowed none none none': 1,
  })
})

it('times requests in seconds, under the documented names', async () => {
  const [world, { meterProvider, collect }] = [await createWorld(), createSdk()]
  const decisions = []
  const onDecision = [decisionMetrics({ meterProvider }), (decision) => decisions.push(decision)]
  await run(world.verifier({ onDecision }), bearing(await world.token()))

  const { descriptor, dataPoints } = await collect('trustlatch.request.duration')
  expect(descriptor.unit).toBe('s')
  expect(dataPoints).toMatchObject([{ value: { count: 1, sum: decisions[0].durationMs / 1000 } }])
  expect(dataPoints[0].value.buckets.boundaries[0]).toBe(0.0005)
  expect(dataPoints[0].attributes).toEqual({
    'trustlatch.outcome': 'allowed',
    'trustlatch.code': 'none',
    'trustlatch.level': 'L2',
    'trustlatch.format': 'agent-trust',
  })
})

it("lets no caller's text into a label, even through a check's code", async () => {
  const [world, { meterProvider, counts }] = [await createWorld(), createSdk()]
  const verifier = world.verifier({
    onDecision: decisionMetrics({ meterProvider, codes: ['out_of_stock'] }),
    checks: [({ request }) => ({ code: request.target.slice(1), detail: 'No.' })],
  })
  for (let index = 0; index < 20; index++) {
    await run(verifier, bearing(await world.token({ sub: `bot-${index}` }), `/code-${index}`))
    await run(verifier, bearing(await world.token({ iss: `https://${index}.example.com` })))
  }
  await run(verifier, bearing(await world.token(), '/out_of_stock'))

  expect(await counts()).toEqual({
    'refused other L2 agent-trust': 20,
    'refused issuer_unknown none none': 20,
    'refused out_of_stock L2 agent-trust': 1,
  })
})

it('uses a global provider that is registered after the guard was made', async () => {
  const [world, { meterProvider, counts }] = [await createWorld(), createSdk()]
  const verifier = world.verifier({ onDecision: decisionMetrics() })
  await run(verifier, new Request(ORIGIN))
  metrics.setGlobalMeterProvider(meterProvider)
  onTestFinished(() => metrics.disable())
  await run(verifier, new Request(ORIGIN))
  expect(await counts()).toEqual({ 'refused credential_missing none none': 1 })
})

it.each([
  [{ meter: {} }, 'Did you mean "meterProvider"'],
  [{ meterProvider: {} }, 'must be an OpenTelemetry MeterProvider'],
  [{ meterProvider: null }, 'must be an OpenTelemetry MeterProvider'],
  [{ codes: 'out_of_stock' }, 'codes must be a list'],
])('refuses the options %o', (options, message) => {
  expect(() => decisionMetrics(options)).toThrow(message)
})
