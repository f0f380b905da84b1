import { fileURLToPath } from 'node:url'
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest'
import { readJson } from '../../scripts/workspace.js'
import { INSTALL_TIMEOUT, installTools } from '../../test/runtimes/tools.js'
import { describeFull } from '../../test/support/needs.js'
import { storeSuite } from '../../test/support/store-suite.js'
import { createWorld } from '../../test/support/world.js'

const folder = fileURLToPath(new URL('.', import.meta.url))
const config = readJson('examples/workers/wrangler.json')

/** Lets the store suite, which runs in Node, call the store inside workerd. JSON turns `undefined` into `null`. */
const BRIDGE = `
  import { durableStore } from './durable-store.js'
  export default {
    async fetch(request, env) {
      const [method, ...args] = await request.json()
      return Response.json([await durableStore(env.AGENT_STATE)[method](...args.map((arg) => arg ?? undefined))])
    },
  }`

/** Rings the object's alarm at once, and tells which rows are left and whether another alarm is set. */
const SWEEPER = `
  import { AgentState as Base } from './durable-store.js'
  export class AgentState extends Base {
    async sweep() {
      const wasSet = (await this.ctx.storage.getAlarm()) !== null
      await this.ctx.storage.deleteAlarm()
      await this.alarm()
      const rows = [...this.ctx.storage.sql.exec('SELECT key FROM entries_v1 ORDER BY key').raw()].flat()
      return { wasSet, rows, isSet: (await this.ctx.storage.getAlarm()) !== null }
    }
  }
  export default {
    async fetch(request, env) {
      const state = env.AGENT_STATE.getByName('swept')
      await state.set('lasting', '1')
      await state.claim('expired', 'owner', 0)
      await state.set('live', '1', 600000)
      const first = await state.sweep()
      await state.set('live', undefined)
      return Response.json([first, await state.sweep()])
    },
  }`

describeFull('the Workers example on workerd', () => {
  let tools
  let workerd
  let world
  let urls

  beforeAll(async () => {
    tools = await installTools('miniflare', 'esbuild')
    // The Worker runs on the real clock.
    world = await createWorld()
    world.clock.advance((Date.now() - world.clock.now()) / 1000)
    const script = await tools.bundle(
      folder,
      `export * from './${config.main}'; export { default } from './${config.main}'`,
    )
    const [{ name: binding, class_name: className }] = config.durable_objects.bindings
    // Each Worker is an isolate of its own, and is bound to the objects of `scriptName`.
    const worker = (name, script, scriptName = 'first') => ({
      name,
      script,
      modules: true,
      compatibilityDate: config.compatibility_date,
      bindings: config.vars,
      durableObjects: {
        [binding]: { className, useSQLite: true, ...(name !== scriptName && { scriptName }) },
      },
      outboundService: () => Response.json(world.issuer.jwks()),
      unsafeDirectSockets: [{ host: '127.0.0.1' }],
    })
    workerd = tools.startWorkerd({
      workers: [
        worker('first', script),
        worker('second', script),
        worker('bridge', await tools.bundle(folder, BRIDGE)),
        worker('sweeper', await tools.bundle(folder, SWEEPER), 'sweeper'),
      ],
    })
    urls = await Promise.all(
      ['first', 'second', 'bridge', 'sweeper'].map((name) => workerd.unsafeGetDirectURL(name)),
    )
  }, INSTALL_TIMEOUT)

  afterAll(async () => {
    await workerd?.dispose()
    await tools?.remove()
  })

  async function sign(agent, charge) {
    world.clock.advance((Date.now() - world.clock.now()) / 1000)
    const init = {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(charge),
    }
    return { ...init, headers: await agent.sign({ ...init, url: `${config.vars.ORIGIN}/charges` }) }
  }

  async function send(isolate, init) {
    const response = await fetch(new URL('/charges', urls[isolate % 2]), init)
    return (await response.json()).code ?? response.status
  }

  const payer = (subject) => world.agent({ subject, trustLevel: 'L3', scopes: ['payments:write'] })
  const times = (length, call) => Promise.all(Array.from({ length }, (_, index) => call(index)))

  it('runs one of many copies of a request, across isolates', async () => {
    const init = await sign(await payer('copied'), { amount: '1', payee: 'acme' })
    const results = await times(10, (index) => send(index, init))
    expect(results.sort()).toEqual([201, ...Array(9).fill('replayed')])
  })

  it('holds the daily cap across isolates', async () => {
    const agent = await payer('spender')
    const results = await times(10, async (index) =>
      send(index, await sign(agent, { amount: '25', payee: 'acme' })),
    )
    expect(results.sort()).toEqual([...Array(4).fill(201), ...Array(6).fill('limit_exceeded')])
  })

  it('returns the amount after a 4xx, once the response has left', async () => {
    const agent = await payer('careless')
    expect(await send(0, await sign(agent, { amount: '100' }))).toBe('payee_missing')
    await vi.waitFor(
      async () => expect(await send(1, await sign(agent, { amount: '100', payee: 'acme' }))).toBe(201),
      {
        timeout: 30_000,
      },
    )
  })

  it('sweeps expired rows, for as long as any can still expire', async () => {
    expect(await (await fetch(urls[3])).json()).toEqual([
      { wasSet: true, rows: ['v:lasting', 'v:live'], isSet: true },
      { wasSet: true, rows: ['v:lasting'], isSet: false },
    ])
  })

  describe('its store', () => {
    async function call(...message) {
      const [result] = await (await fetch(urls[2], { method: 'POST', body: JSON.stringify(message) })).json()
      return Array.isArray(result) ? result.map((value) => value ?? undefined) : (result ?? undefined)
    }
    const methods = ['claim', 'add', 'get', 'set', 'count', 'redeem', 'claimUnless', 'record', 'list'].map(
      (method) => [method, (...args) => call(method, ...args)],
    )
    storeSuite(() => Object.fromEntries(methods))
  })
})
