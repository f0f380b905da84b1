import { execFile } from 'node:child_process'
import { readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { decodeStatusList, statusAt } from '@trustlatch/core/internal'
import { generateKey } from 'trustlatch/agent'
import { describe, expect, it, vi } from 'vitest'
import { root } from '../../../scripts/workspace.js'
import { open } from '../../../test/support/http.js'
import { describeFull } from '../../../test/support/needs.js'
import { runPage } from '../../../test/support/pages.js'
import { freePort } from './postgres.js'
import {
  ADMIN_KEY,
  claimsOf,
  clientOf,
  describeDatabases,
  ok,
  refused,
  runCommand,
  scratch,
} from './support.js'

const issuer = 'http://127.0.0.1:8787'
const SERVE = ['--issuer', issuer, '--port', '0']
const ENV = { TRUSTLATCH_ADMIN_KEY: ADMIN_KEY }

describe('the command', () => {
  it('starts with nothing else, prints the admin key once, backs up while running and stops cleanly', async () => {
    const cwd = scratch()
    const first = runCommand(SERVE, {}, { cwd })
    const url = await first.listening()
    const key = /tla_\S+/.exec(first.output.stderr)[0]
    await ok(clientOf(url).as(key)('POST', '/v1/owners', { name: 'before' }))
    expect(await runCommand(['backup', 'copy/authority.db'], {}, { cwd }).exited).toBe(0)

    const headers = { authorization: `Bearer ${key}`, expect: '100-continue' }
    const { outgoing, response } = open(url, { method: 'POST', target: '/v1/owners', headers })
    await new Promise((resolve) => outgoing.on('continue', resolve))
    first.child.kill('SIGTERM')
    await vi.waitFor(() => expect(first.output.stdout).toContain('stopping'), { timeout: 30_000 })
    outgoing.end('{ "name": "under way" }')
    expect([(await response).status, await first.exited]).toEqual([201, 0])
    expect(first.output.stdout).not.toContain(key)
    expect(
      first.output.stdout
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line).msg),
    ).toEqual(['listening', 'request', 'stopping', 'request', 'stopped'])

    const restored = runCommand([...SERVE, '--data', 'copy'], {}, { cwd })
    const { items } = await ok(clientOf(await restored.listening()).as(key)('GET', '/v1/owners'))
    expect([items.map(({ name }) => name), restored.output.stderr]).toEqual([['before'], ''])
  })

  it("runs the manual's example", async () => {
    const url = await runCommand(
      ['--issuer', `http://127.0.0.1:${await freePort()}`, '--signup', 'review'],
      ENV,
    ).listening()
    await runPage('docs/authority.md', { env: { ...ENV, AUTHORITY: url } })
  })
})

describeFull('the command, at length', () => {
  it.each([
    [[], '--issuer'],
    [['--isuer', issuer], 'See --help'],
    [[...SERVE, '--port', 'x'], '--port'],
    [[...SERVE, '--token-lifetime', '1h'], 'whole number'],
    [['backup', 'copy.db'], 'no database'],
  ])('names the fix for %j', async (args, advice) => {
    const { exited, output } = runCommand(args)
    expect([await exited, output.stderr]).toEqual([2, expect.stringContaining(advice)])
  })

  it('replaces a lost admin key with the one in the environment', async () => {
    const cwd = scratch()
    const first = runCommand(SERVE, {}, { cwd })
    await first.listening()
    const second = runCommand(SERVE, { TRUSTLATCH_ADMIN_KEY: `${ADMIN_KEY}\r\n` }, { cwd })
    const { admin, as } = clientOf(await second.listening())
    await ok(admin('GET', '/v1/owners'))
    await refused(as(/tla_\S+/.exec(first.output.stderr)[0])('GET', '/v1/owners'), 401, 'credential_invalid')
    expect(second.output.stderr).toBe('')
  })

  it('runs from its packed tarballs outside the checkout, with no install script', {
    timeout: 600_000,
  }, async () => {
    const cwd = scratch()
    const env = Object.fromEntries(
      Object.entries(process.env).filter(
        ([name]) => !/^(npm_(package|lifecycle|config_(call|package))|NODE_PATH)/.test(name),
      ),
    )
    const run = (folder, command, ...args) => promisify(execFile)(command, args, { cwd: folder, env })
    await run(root, 'pnpm', '--filter', '@trustlatch/authority...', 'pack', '--pack-destination', cwd)
    const tarballs = readdirSync(cwd).map((name) => `./${name}`)
    writeFileSync(join(cwd, 'package.json'), '{ "private": true }')
    await run(
      cwd,
      'npm',
      'install',
      '--ignore-scripts',
      '--engine-strict',
      '--no-audit',
      '--no-fund',
      '--prefer-offline',
      ...tarballs,
    )
    const url = await runCommand(SERVE, ENV, {
      cwd,
      bin: join(cwd, 'node_modules/.bin/trustlatch-authority'),
    }).listening()
    const { owner, anyone } = clientOf(url, { issuer })
    expect(claimsOf(await (await (await owner()).agent()).token())).toMatchObject({
      iss: issuer,
      trust_level: 'L1',
    })
    expect(await ok(anyone('GET', '/console/sign-in'))).toContain('Sign in')
  })
})

function survivesKills(storage) {
  it('loses nothing acknowledged, and reuses no index and no code', { timeout: 180_000 }, async () => {
    const { data, databaseUrl } = await storage()
    const args = [...SERVE, '--rate-limit', '100000', ...(data ? ['--data', data] : [])]
    const start = async () => {
      const process = runCommand(args, { ...ENV, DATABASE_URL: databaseUrl })
      return { ...process, ...clientOf(await process.listening(), { issuer }) }
    }
    const made = { codes: [], joined: new Map(), indexes: [], revoked: [] }
    let server = await start()
    const { apiKey } = await server.owner()

    async function write({ as, signed }) {
      for (;;) {
        const { privateJwk, publicJwk } = await generateKey()
        const { id: codeId, code } = await ok(as(apiKey)('POST', '/v1/codes', { name: 'bot' }))
        made.codes.push({ codeId, code })
        const { id } = await ok(signed(privateJwk, '/v1/enrol', { code, publicJwk }))
        made.joined.set(code, id)
        const { idx } = claimsOf((await ok(signed(privateJwk, `/v1/agents/${id}/token`))).token).status
          .status_list
        made.indexes.push(idx)
        await ok(as(apiKey)('POST', `/v1/agents/${id}/revoke`))
        made.revoked.push({ id, idx })
      }
    }

    for (let round = 1; round <= 5; round++) {
      const writers = Array.from({ length: 8 }, () => write(server).catch((error) => error.name))
      await vi.waitFor(() => expect(made.revoked.length).toBeGreaterThan(round * 12), {
        timeout: 60_000,
        interval: 7,
      })
      server.child.kill('SIGKILL')
      // Each writer ended on a lost connection, and none on a refusal.
      expect(await Promise.all(writers)).toEqual(Array(8).fill('TypeError'))
      await server.exited
      server = await start()
    }

    const { admin, anyone, signed } = server
    const { privateJwk, publicJwk } = await generateKey()
    for (const { code } of made.codes) {
      const again = await signed(privateJwk, '/v1/enrol', { code, publicJwk })
      if (made.joined.has(code)) await refused(again, 401, 'code_invalid')
    }
    const trail = []
    for (let cursor = '999999'; cursor; ) {
      const page = await ok(admin('GET', `/v1/trail?limit=100&cursor=${cursor}`))
      trail.push(...page.items)
      cursor = page.next
    }
    // Whether or not its reply was lost, each code made exactly one agent.
    const uses = trail.filter(({ action }) => action === 'agent.enrolled').map(({ detail }) => detail.codeId)
    expect(uses.sort()).toEqual(made.codes.map(({ codeId }) => codeId).sort())
    for (const id of made.joined.values()) await ok(admin('GET', `/v1/agents/${id}`))
    const list = await decodeStatusList(
      claimsOf(await ok(anyone('GET', '/.well-known/agent-trust-status'))).status_list,
    )
    for (const { id, idx } of made.revoked) {
      expect([(await ok(admin('GET', `/v1/agents/${id}`))).status, statusAt(list, idx)]).toEqual([
        'revoked',
        1,
      ])
    }
    made.indexes.push(claimsOf(await (await (await server.owner()).agent()).token()).status.status_list.idx)
    expect(new Set(made.indexes).size).toBe(made.indexes.length)
  })
}

describeFull('SIGKILL', () => describeDatabases('under concurrent writes', survivesKills))
