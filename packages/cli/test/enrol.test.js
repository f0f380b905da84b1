import { readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { memoryStore } from 'trustlatch'
import { expect, it, vi } from 'vitest'
import { serveApp } from '../../../test/support/apps.js'
import { startAuthority } from '../../authority/test/support.js'
import { cli, tempFolder } from './support.js'

async function setUp() {
  const authority = await startAuthority({}, { now: Date.now })
  const owner = await authority.owner()
  const cwd = tempFolder()
  const run = (line, options) => cli(`${line} --authority ${authority.url}`, { cwd, ...options })
  return { authority, owner, cwd, run, code: (await owner.code()).code }
}

it('joins with a new key, after which call needs no token, until the agent is revoked', async () => {
  const { authority, owner, cwd, run, code } = await setUp()
  const { stdout, stderr } = await run('enrol --code - --key agent.key', { input: `CODE="${code}"\r\n` })
  const id = stdout.trim()
  expect(stderr).toMatch(/new private key.*level +L1.*next step +L2/s)
  expect(stderr).not.toContain(code)
  if (process.platform !== 'win32') expect(statSync(join(cwd, 'agent.key')).mode & 0o777).toBe(0o600)

  const guard = { origin: 'loopback', issuers: [{ issuer: authority.url }], store: memoryStore() }
  const app = await serveApp('Hono', { guard })
  const call = () => run(`call ${app.url}/data --id ${id} --key agent.key`)
  expect(await call()).toMatchObject({ code: 0, stdout: JSON.stringify({ id }) })
  await owner.call('POST', `/v1/agents/${id}/revoke`)
  expect(await call()).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^error: The authority .*revoked/),
  })
  expect(app.calls).toHaveLength(1)
})

it('keeps its key through a failure, and spends a code once', async () => {
  const { cwd, run, code } = await setUp()
  const enrol = (options) => run(`enrol --code ${code} --key agent.key --json`, options)
  const down = await enrol({ fetch: () => Promise.reject(new Error('no route')) })
  expect([down.code, JSON.parse(down.stdout).error.code]).toEqual([1, 'unreachable'])
  const key = readFileSync(join(cwd, 'agent.key'), 'utf8')
  expect(JSON.parse((await enrol()).stdout)).toMatchObject({
    name: 'bot',
    trustLevel: 'L1',
    scopes: ['read'],
  })
  const again = await enrol()
  expect([again.code, JSON.parse(again.stdout).error.code]).toEqual([1, 'code_invalid'])
  expect(readFileSync(join(cwd, 'agent.key'), 'utf8')).toBe(key)
})

it('sends nothing after a misuse, and repeats no secret', async () => {
  const fetch = vi.fn()
  for (const line of [
    'enrol --authority https://authority.test --code tlo_secret --key agent.key',
    'enrol --authority http://authority.test --code tlc_secret --key agent.key',
    'call https://api.test --authority https://authority.test --key agent.key',
  ]) {
    const { code, stderr } = await cli(line, { cwd: tempFolder(), fetch })
    expect([code, stderr.includes('secret')], line).toEqual([2, false])
  }
  expect(fetch).not.toHaveBeenCalled()
})
