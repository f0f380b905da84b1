// Runs the recipes of docs/reverse-proxies.md on the real programs.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, it, onTestFinished, vi } from 'vitest'
import { serveApp } from './support/apps.js'
import { expectRefusal, listen, send } from './support/http.js'
import { describeWith, findProgram } from './support/needs.js'
import { codeBlocks } from './support/pages.js'
import { createWorld } from './support/world.js'

const PAGE = 'docs/reverse-proxies.md'
const TARGETS = [
  '/users/ana%40example.com',
  '/users/ana@example.com',
  '/files/a%2Fb',
  '/files/a%2fb%20c%25%3F%7C%5E',
  '/caf%C3%A9/a:b,c;d=e+f/',
  '/find?ids=1,2&q=a+b%20c%2F&all&z=1&a=2',
]

const world = await createWorld()
// Its token is longer than the 8 KiB that nginx allows a header by default.
const agent = await world.agent({
  scopes: Array.from({ length: 600 }, (_, index) => `scope:${index + 1000}`),
})

/** Each gives a whole configuration for a recipe, and the arguments that run it from the folder that holds it. */
const PROXIES = {
  nginx: {
    program: findProgram('nginx', '../sbin/nginx'),
    language: 'nginx',
    configure(recipe, port) {
      const folders = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
        (name) => `${name}_temp_path ${name};`,
      )
      const server = recipe.replace('listen 8080', `listen 127.0.0.1:${port}`)
      return `daemon off; master_process off; pid pid; events {} http { access_log off; ${folders.join(' ')}\n${server}}`
    },
    args: (folder) => ['-p', folder, '-c', 'config', '-e', 'stderr'],
  },
  caddy: {
    program: findProgram('caddy'),
    language: 'caddyfile',
    configure: (recipe, port) =>
      `{\nadmin off\n}\n${recipe.replace(/^\S+ \{/, `http://127.0.0.1:${port} {\nbind 127.0.0.1`)}`,
    args: () => ['run', '--config', 'config', '--adapter', 'caddyfile'],
  },
}

async function freePort() {
  const server = createServer()
  const { port } = new URL(await listen(server))
  await once(server.close(), 'close')
  return port
}

/** Starts a guarded app, and the proxy in front of it. */
async function serveBehind({ program, configure, args }, recipe, prefix) {
  const port = await freePort()
  const url = `http://127.0.0.1:${port}`
  // With a list, the guard also needs the Host header that the caller sent.
  const guard = { ...world.options, origin: [url + prefix, 'https://other.example.com'] }
  const app = await serveApp('Express 5', { guard, routes: [{ path: '/*rest' }] })
  const folder = mkdtempSync(join(tmpdir(), 'trustlatch-proxy-'))
  writeFileSync(
    join(folder, 'config'),
    configure(recipe.replaceAll('127.0.0.1:3000', new URL(app.url).host), port),
  )
  const env = { HOME: folder }
  const child = spawn(program, args(folder), { cwd: folder, env, stdio: ['ignore', 'ignore', 'pipe'] })
  const exited = once(child, 'exit')
  let log = ''
  child.stderr.on('data', (chunk) => {
    log += chunk
  })
  onTestFinished(async () => {
    child.kill('SIGKILL')
    await exited
    rmSync(folder, { recursive: true, force: true })
  })
  await vi.waitFor(() => send(url, {}).catch(() => expect.fail(`The proxy did not start: ${log}`)), {
    timeout: 30_000,
  })
  return { app, url }
}

for (const [name, proxy] of Object.entries(PROXIES)) {
  const [plain, withPrefix] = codeBlocks(PAGE, proxy.language)

  describeWith(proxy.program, name, `the recipes for ${name}`, () => {
    it.each([
      ['', plain],
      ['/api', withPrefix],
    ])('hand on each target and body as it was signed, under the prefix "%s"', async (prefix, recipe) => {
      const { app, url } = await serveBehind(proxy, recipe, prefix)
      for (const target of TARGETS)
        expect((await agent.fetch(url + prefix + target)).status, target).toBe(200)
      expect(app.calls.map(({ native }) => native.originalUrl)).toEqual(TARGETS)
      await agent.fetch(`${url}${prefix}/files/a%2Fb`, { method: 'POST', body: 'thé' })
      expect(app.calls.at(-1).body).toBe('thé')

      const headers = await agent.sign({ url: `${url}${prefix}/files/a%2Fb` })
      await expectRefusal(app, fetch(`${url}${prefix}/files/a/b`, { headers }), 401, 'signature_invalid')
    })

    if (name === 'nginx') {
      it('are needed, since the usual proxy_pass decodes the path', async () => {
        const { app, url } = await serveBehind(proxy, plain.replace('http://app;', 'http://app/;'), '')
        expect((await agent.fetch(`${url}/orders`)).status).toBe(200)
        await expectRefusal(app, agent.fetch(`${url}/users/ana%40example.com`), 401, 'signature_invalid')
      })

      it('keep another spelling of the prefix from the app', async () => {
        const { url } = await serveBehind(proxy, withPrefix, '/api')
        expect((await agent.fetch(`${url}/%61pi/orders`)).status).toBe(404)
      })
    } else {
      it('change the paths that the page names', async () => {
        const { app, url } = await serveBehind(proxy, withPrefix, '/api')
        for (const path of ['/a|b', '/a//b']) {
          const headers = await agent.sign({ url: `${url}/api${path}` })
          await expectRefusal(app, fetch(`${url}/api${path}`, { headers }), 401, 'signature_invalid')
        }
      })
    }
  })
}
