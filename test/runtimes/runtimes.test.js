import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { getRequestListener } from '@hono/node-server'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { listen } from '../support/http.js'
import { describeFull } from '../support/needs.js'
import { cases } from './cases.js'
import { handle } from './handler.js'
import { INSTALL_TIMEOUT, installTools } from './tools.js'

const folder = fileURLToPath(new URL('.', import.meta.url))

/** Bun and Deno load the built package from node_modules, as an app would. */
async function startProcess(tools, program, args) {
  const quiet = { DO_NOT_TRACK: '1', DENO_NO_UPDATE_CHECK: '1', BUN_RUNTIME_TRANSPILER_CACHE_PATH: '0' }
  const child = spawn(program, [...args, 'serve.js'], {
    cwd: folder,
    env: { ...quiet, DENO_DIR: join(tools.folder, 'deno') },
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  const exited = once(child, 'exit')
  const [port] = await Promise.race([once(child.stdout, 'data'), exited.then(() => [])])
  if (!port) throw new Error(`${program} ended before it listened`)
  return { url: `http://127.0.0.1:${Number(port)}`, stop: () => child.kill() && exited }
}

async function startWorkerd(tools, compatibilityFlags) {
  const script = await tools.bundle(
    folder,
    "import { handle } from './handler.js'; export default { fetch: handle }",
  )
  const workerd = tools.startWorkerd({
    script,
    modules: true,
    compatibilityDate: '2026-04-01',
    compatibilityFlags,
  })
  return { url: (await workerd.ready).origin, stop: () => workerd.dispose() }
}

const RUNTIMES = {
  Bun: (tools) => startProcess(tools, tools.program('@oven', 'bin/bun'), ['--no-install']),
  Deno: (tools) =>
    startProcess(tools, tools.program('@deno', 'deno'), [
      'run',
      '--no-lock',
      '--no-prompt',
      '--allow-net=127.0.0.1',
    ]),
  workerd: (tools) => startWorkerd(tools, []),
  'workerd with nodejs_compat': (tools) => startWorkerd(tools, ['nodejs_compat']),
}

async function runCase(url, name) {
  const response = await fetch(`${url}/run?${new URLSearchParams({ name })}`)
  expect(await response.text()).toBe('passed')
}

describe('the cases for other runtimes, on Node', () => {
  it.each(Object.keys(cases))('%s', async (name) => {
    await runCase(await listen(getRequestListener(handle, { overrideGlobalObjects: false })), name)
  })
})

describeFull('the core, the Hono adapter and the agent on other runtimes', () => {
  let tools
  beforeAll(async () => {
    tools = await installTools('bun', 'deno', 'miniflare', 'esbuild')
  }, INSTALL_TIMEOUT)
  afterAll(() => tools?.remove())

  describe.each(Object.keys(RUNTIMES))('%s', (runtime) => {
    let server
    beforeAll(async () => {
      server = await RUNTIMES[runtime](tools)
    })
    afterAll(() => server?.stop())

    it.each(Object.keys(cases))('%s', (name) => runCase(server.url, name))
  })
})
