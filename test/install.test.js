// Installs the project outside the checkout, in each way that the README offers.
import { execFile } from 'node:child_process'
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { promisify } from 'node:util'
import { afterAll, beforeAll, expect, it, vi } from 'vitest'
import { packages, readManifest, root } from '../scripts/workspace.js'
import { describeFull } from './support/needs.js'
import { codeBlocks, manualPages, readPage } from './support/pages.js'
import { parseErrors } from './support/typescript.js'

describeFull('installed outside the checkout', () => {
  vi.setConfig({ testTimeout: 600_000, hookTimeout: 600_000 })
  const { devDependencies, exports, version } = readManifest('.')
  const versions = { ...readManifest('test/heavy/nest').dependencies, ...devDependencies }
  const pinned = (...names) => names.map((name) => `${name}@${versions[name]}`)
  const TOOLS = pinned('express', '@types/express', '@types/node', 'typescript')
  const ENTRIES = Object.keys(exports)
    .filter((path) => path !== './package.json')
    .map((path) => `trustlatch${path.slice(1)}`)
  const PEERS = pinned(...Object.keys(readManifest('.').peerDependencies), 'rxjs', 'reflect-metadata')
  let scratch

  const tarballOf = (name) =>
    join(scratch, 'tarballs', `${name.replace('@', '').replace('/', '-')}-${version}.tgz`)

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

  async function expectToLoad(folder, names) {
    const load = `console.log(${JSON.stringify(names)}.filter((name) => Object.keys(require(name)).length > 0).length)`
    expect(await run(folder, process.execPath, '-e', load)).toBe(`${names.length}\n`)
  }

  beforeAll(async () => {
    scratch = mkdtempSync(join(tmpdir(), 'trustlatch-install-'))
    await run(root, process.execPath, 'scripts/pack.js', join(scratch, 'tarballs'))
  })
  afterAll(() => rmSync(scratch, { recursive: true, force: true }))

  it('every package has a tarball with its README, its licence and exact versions of its siblings', async () => {
    for (const name of ['trustlatch', ...packages.map(({ manifest }) => manifest.name)]) {
      const files = (await run(scratch, 'tar', '-tf', tarballOf(name))).split('\n')
      expect(files, name).toEqual(expect.arrayContaining(['package/README.md', 'package/LICENSE']))
      const manifest = JSON.parse(await run(scratch, 'tar', '-xOf', tarballOf(name), 'package/package.json'))
      const siblings = Object.entries(manifest.dependencies ?? {}).filter(([key]) =>
        key.startsWith('@trustlatch/'),
      )
      for (const [sibling, range] of siblings) expect(range, `${sibling} in ${name}`).toBe(version)
    }
  })

  it('from the tarball: the README, every entry point, the docs, the types and Jest', async () => {
    const folder = await project(
      'packed',
      tarballOf('trustlatch'),
      ...new Set([...TOOLS, ...PEERS]),
      'jest@30',
    )
    await tryReadme(folder)
    await expectToLoad(folder, ENTRIES)
    for (const path of [...manualPages, 'examples/python/agent_trust.py']) {
      expect(readFileSync(join(folder, 'node_modules/trustlatch', path), 'utf8')).toBe(readPage(path))
    }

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
    const folder = await project('hono-5', tarballOf('trustlatch'), 'hono@5')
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

  // These two install no peer that a package does not declare as a dependency.
  it('with Yarn 1, whole', async () => {
    const folder = await project('yarn')
    // Yarn 1 does not read npm's settings from the environment.
    const registry = (await run(folder, 'npm', 'config', 'get', 'registry')).trim()
    const flags = [
      '--non-interactive',
      '--ignore-engines',
      '--cache-folder',
      join(scratch, 'yarn-cache'),
      '--registry',
      registry,
    ]
    await run(
      folder,
      'npx',
      '--yes',
      'yarn@1.22.22',
      'add',
      ...flags,
      `file:${tarballOf('trustlatch')}`,
      ...PEERS,
    )
    await expectToLoad(folder, ENTRIES)
  })

  it("with --legacy-peer-deps, whole, and with types for TypeScript 5's node10 resolution", async () => {
    const types = pinned('@types/express', '@types/node')
    const folder = await project(
      'legacy',
      '--legacy-peer-deps',
      tarballOf('trustlatch'),
      ...PEERS,
      ...types,
      'typescript@5',
    )
    await expectToLoad(folder, ENTRIES)
    const source = ENTRIES.map((name, index) => `export * as entry${index} from '${name}'`).join('\n')
    writeFileSync(join(folder, 'app.ts'), source)
    const options =
      '--noEmit --strict --exactOptionalPropertyTypes --esModuleInterop --target es2022 --module commonjs'
    const output = await run(folder, 'npx', 'tsc', ...options.split(' '), 'app.ts').catch(
      ({ message }) => message,
    )
    const isOurs = ({ file }) => !/node_modules\/(?!trustlatch\/dist)/.test(file)
    expect(parseErrors(output).filter(isOurs)).toEqual([])
    expect(output === '' || parseErrors(output).length > 0, output).toBe(true)
  })

  it("from the core's tarball and Express's adapter", async () => {
    const folder = await project(
      'small',
      tarballOf('@trustlatch/core'),
      tarballOf('@trustlatch/express'),
      ...TOOLS,
    )
    await tryReadme(folder, (text) => text.replace('trustlatch/express', '@trustlatch/express'))
  })

  it.each(['hono', 'fastify'])("from the core's tarball and the adapter for %s", async (name) => {
    const adapter = `@trustlatch/${name}`
    const folder = await project(
      `small-${name}`,
      tarballOf('@trustlatch/core'),
      tarballOf(adapter),
      ...pinned(name),
    )
    await expectToLoad(folder, ['@trustlatch/core', adapter])
  })
})
