// Installs the project outside the checkout, in each way that the README offers.
import { execFile } from 'node:child_process'
import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { promisify } from 'node:util'
import { afterAll, beforeAll, expect, it, vi } from 'vitest'
import { readManifest, root } from '../scripts/workspace.js'
import { describeFull } from './support/needs.js'
import { codeBlocks } from './support/pages.js'

describeFull('installed outside the checkout', () => {
  vi.setConfig({ testTimeout: 600_000, hookTimeout: 600_000 })
  const { devDependencies, exports } = readManifest('.')
  const pinned = (...names) => names.map((name) => `${name}@${devDependencies[name]}`)
  const TOOLS = pinned('express', '@types/express', '@types/node', 'typescript')
  let scratch

  async function run(cwd, command, ...args) {
    // What the package manager of this run put in the environment would steer the inner one.
    const env = Object.fromEntries(
      Object.entries(process.env).filter(
        ([name]) => !/^(npm_(package|lifecycle|config_(call|package))|NODE_PATH)/.test(name),
      ),
    )
    try {
      return (await promisify(execFile)(command, args, { cwd, env })).stdout
    } catch (error) {
      throw new Error(`${error.message}\n${error.stdout}`)
    }
  }

  async function project(name, ...specs) {
    const folder = join(scratch, name)
    mkdirSync(folder)
    writeFileSync(join(folder, 'package.json'), '{ "private": true }')
    await run(
      folder,
      'npm',
      'install',
      '--no-audit',
      '--no-fund',
      '--prefer-offline',
      '--allow-git=root',
      ...specs,
    )
    return folder
  }

  const typeCheck = (folder, ...files) =>
    run(
      folder,
      'npx',
      'tsc',
      '--noEmit',
      '--strict',
      '--skipLibCheck',
      '--module',
      'nodenext',
      '--types',
      'node',
      ...files,
    )

  /** Runs and type-checks the README's first example, by import and by require. */
  async function tryReadme(folder, rename = (text) => text) {
    const example = rename(codeBlocks('README.md')[0])
    const probe = `
      import('node:http').then(({ createServer }) => {
        const server = createServer(app).listen(0, '127.0.0.1', async () => {
          const { port } = server.address()
          console.log((await (await fetch('http://127.0.0.1:' + port + '/api/data')).json()).code)
          process.exit()
        })
      })`
    const required = example.replace(/^import (.*) from (.*)$/gm, 'const $1 = require($2)')
    const sources = {
      'a.mjs': `${example};${probe}`,
      'b.cjs': `${required};${probe}`,
      'c.mts': example,
      'd.cts': example,
    }
    for (const [name, text] of Object.entries(sources)) writeFileSync(join(folder, name), text)
    const preload = pathToFileURL(join(root, 'test/support/loopback-only.js')).href
    for (const file of ['a.mjs', 'b.cjs']) {
      expect(await run(folder, process.execPath, '--import', preload, file)).toBe('credential_missing\n')
    }
    await typeCheck(folder, 'c.mts', 'd.cts')
  }

  beforeAll(() => {
    scratch = mkdtempSync(join(tmpdir(), 'trustlatch-install-'))
  })
  afterAll(() => rmSync(scratch, { recursive: true, force: true }))

  it('from npm pack: the README, every entry point, the types and Jest', async () => {
    // Packing builds `dist` anew, which other tests are reading, so a clone is packed.
    await run(scratch, 'git', 'clone', '--quiet', root, 'clone')
    await run(join(scratch, 'clone'), 'pnpm', 'install', '--frozen-lockfile', '--filter', 'trustlatch')
    await run(join(scratch, 'clone'), 'npm', 'pack', '--pack-destination', scratch)
    const tarball = join(
      scratch,
      readdirSync(scratch).find((name) => name.endsWith('.tgz')),
    )
    const peers = pinned(...Object.keys(readManifest('.').peerDependencies))
    const folder = await project('packed', tarball, ...new Set([...TOOLS, ...peers]), 'jest@30')
    await tryReadme(folder)

    const names = Object.keys(exports)
      .filter((path) => path !== './package.json')
      .map((path) => `trustlatch${path.slice(1)}`)
    const load = `console.log(${JSON.stringify(names)}.filter((name) => Object.keys(require(name)).length > 0).length)`
    expect(await run(folder, process.execPath, '-e', load)).toBe(`${names.length}\n`)

    copyFileSync(join(root, 'test/types/usage.ts'), join(folder, 'usage.mts'))
    await typeCheck(folder, 'usage.mts')

    writeFileSync(
      join(folder, 'guard.test.js'),
      `test('admits', async () => {
        const { createVerifier } = await import('trustlatch')
        const issuer = await (await import('trustlatch/testing')).createTestIssuer()
        const init = { method: 'POST', body: 'text' }
        const headers = await (await issuer.agent()).sign({ ...init, url: '/' })
        expect((await createVerifier(issuer.options).verify(new Request('https://api.test/', { ...init, headers }))).allowed).toBe(true)
      })`,
    )
    await run(folder, process.execPath, '--experimental-vm-modules', 'node_modules/jest/bin/jest.js')
  })

  it.runIf(Number.parseInt(process.versions.node, 10) >= 22)('with Hono 5, which needs Node 22', async () => {
    const tarball = join(
      scratch,
      readdirSync(scratch).find((name) => name.endsWith('.tgz')),
    )
    const folder = await project('hono-5', tarball, 'hono@5')
    const program = `
      import { Hono } from 'hono'
      import { requireTrust, verifyAgentTrust } from 'trustlatch/hono'
      import { createTestIssuer } from 'trustlatch/testing'
      const issuer = await createTestIssuer()
      const app = new Hono().use(verifyAgentTrust(issuer.options))
      app.post('/', requireTrust({ minTrust: 'L2' }), async (c) => c.text(await c.req.text()))
      for (const trustLevel of ['L1', 'L2']) {
        const init = { method: 'POST', body: 'echo' }
        const headers = await (await issuer.agent({ trustLevel })).sign({ ...init, url: '/' })
        const response = await app.request('/', { ...init, headers })
        console.log(response.ok ? await response.text() : response.status)
      }`
    expect(await run(folder, process.execPath, '--input-type=module', '-e', program)).toBe('403\necho\n')
  })

  it('from a git URL', async () => {
    await tryReadme(await project('from-git', `git+${pathToFileURL(root).href}`, ...TOOLS))
  })

  it("from one adapter's tarball with the core's", async () => {
    const packs = join(scratch, 'packs')
    await run(root, 'pnpm', '--filter', '@trustlatch/express...', 'pack', '--pack-destination', packs)
    const folder = await project('scoped', ...readdirSync(packs).map((name) => join(packs, name)), ...TOOLS)
    await tryReadme(folder, (text) => text.replace('trustlatch/express', '@trustlatch/express'))
  })
})
