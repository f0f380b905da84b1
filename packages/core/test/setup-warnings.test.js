import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { describe, expect, it } from 'vitest'
import { root } from '../../../scripts/workspace.js'
import { createWorld, ORIGIN, outcome } from '../../../test/support/world.js'

describe('the default store', () => {
  /** Makes two verifiers in a process of their own, and gives what that printed as warnings. */
  async function warningsOf({ env, store = 'undefined', inWorker = false }) {
    const program = `
      const cluster = require('node:cluster')
      if (${inWorker} && cluster.isPrimary) {
        cluster.setupPrimary({ exec: 'worker', execArgv: process.execArgv })
        cluster.fork()
      } else import('trustlatch').then(({ createVerifier, memoryStore }) => {
        for (const _ of [1, 2]) createVerifier({ origin: 'loopback', issuers: [{ issuer: 'https://a.test' }], store: ${store} })
        cluster.worker?.disconnect()
      })`
    const { stderr } = await promisify(execFile)(process.execPath, ['-e', program], {
      cwd: root,
      env: { ...env },
    })
    return stderr.split('\n').filter(Boolean)
  }
  const env = { AWS_LAMBDA_FUNCTION_NAME: 'api' }

  it('is warned of once on a serverless host', async () => {
    expect(await warningsOf({ env })).toEqual([
      expect.stringContaining('default memory store is used on AWS Lambda'),
    ])
  })

  it('is warned of once in a cluster worker', async () => {
    expect(await warningsOf({ inWorker: true })).toEqual([expect.stringContaining('in a cluster worker')])
  })

  it('is not warned of in a single process, nor is a memory store that was chosen', async () => {
    expect(await Promise.all([warningsOf({}), warningsOf({ env, store: 'memoryStore()' })])).toEqual([[], []])
  })
})

describe('a set-up that can never work', () => {
  /** Verifies two requests, and gives the last verdict and the warnings that are not about one refusal. */
  async function tryTwice(options, limits, target) {
    const world = await createWorld()
    const warnings = []
    const warn = (fields, message) => fields.code || warnings.push(message)
    const verifier = world.verifier({ ...options, logger: { info() {}, warn, error() {} } })
    const agent = await world.agent({ limits })
    await verifier.verify(await agent.request(target))
    return { verdict: await verifier.verify(await agent.request(target)), warnings }
  }
  const networks = ['192.0.2.0/24']

  it.each([
    ['no client', {}, { networks }, 'must return { ip }'],
    [
      'a client that gives a list',
      { client: () => ({ ip: '192.0.2.1, 10.0.0.1' }) },
      { networks },
      'must return { ip }',
    ],
    [
      "a client that gives a country's name",
      { client: () => ({ country: 'Germany' }) },
      { countries: ['DE'] },
      'two-letter',
    ],
    ["the origin 'loopback' on a public host", { origin: 'loopback' }, undefined, 'public URL'],
    ['a clock in seconds', { now: () => 1.8e9 }, undefined, 'milliseconds'],
  ])('is named once in the log: %s', async (_, options, limits, cause) => {
    const { verdict, warnings } = await tryTwice(options, limits)
    expect([verdict.allowed, warnings]).toEqual([false, [expect.stringContaining(cause)]])
  })

  it('is not suspected where a caller is merely outside the networks', async () => {
    const { verdict, warnings } = await tryTwice({ client: () => ({ ip: '198.51.100.1' }) }, { networks })
    expect([verdict.code, warnings]).toEqual(['limit_exceeded', []])
  })

  it('is named in the refusal: an origin with a prefix that nothing strips', async () => {
    const { verdict } = await tryTwice({ origin: `${ORIGIN}/v1` }, undefined, '/v1/data')
    expect(verdict.detail).toContain('leave it out of its origin')
  })
})

describe("the option native of a verifier's verify", () => {
  it("is given to client and to the rule's callbacks", async () => {
    const world = await createWorld()
    const verifier = world.verifier({ client: ({ ip }) => ({ ip }) })
    const agent = await world.agent({
      limits: { networks: ['192.0.2.0/24'], currency: 'USD', maxAmount: '5' },
    })
    const rule = { amount: ({ value }) => ({ value, currency: 'USD' }) }
    const limitFor = async (native) =>
      (await verifier.verify(await agent.request(), rule, { native })).problem?.limit
    expect(await limitFor({ ip: '192.0.2.1', value: '5' })).toBeUndefined()
    expect(await limitFor({ ip: '192.0.2.1', value: '6' })).toBe('maxAmount')
    expect(await limitFor({ ip: '198.51.100.1', value: '5' })).toBe('networks')
  })

  it('throws if it comes with a second request, which would pass as the first', async () => {
    const world = await createWorld()
    const verifier = world.verifier()
    const options = { native: {} }
    expect(outcome(await verifier.verify(await (await world.agent()).request(), {}, options))).toBe('allowed')
    await expect(verifier.verify(new Request(ORIGIN), {}, options)).rejects.toThrow('one request')
  })
})
