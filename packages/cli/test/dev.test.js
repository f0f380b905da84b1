import { exec } from 'node:child_process'
import { existsSync } from 'node:fs'
import { promisify } from 'node:util'
import { expect, it, onTestFinished, vi } from 'vitest'
import { serveApp } from '../../../test/support/apps.js'
import { send } from '../../../test/support/http.js'
import { describeWith, findProgram } from '../../../test/support/needs.js'
import { ownCommand } from '../src/io/shell.ts'
import { cli, startDev, tempFolder } from './support.js'

const experiment = (url, form, headers) =>
  send(url, { method: 'POST', target: '/playground/send', headers, body: JSON.stringify(form) })

describeWith(findProgram('curl'), 'curl', 'the curl line of dev', () => {
  it('works as pasted, more than once', async () => {
    const { output } = await startDev('')
    const line = /^curl .*/m.exec(output.stdout)[0]
    for (const _ of [1, 2]) {
      expect(JSON.parse((await promisify(exec)(line)).stdout).agent.id).toBe('dev-agent')
    }
  })
})

it("prints two variables that make the user's app admit its agent, and cleans up when stopped", async () => {
  const dev = await startDev()
  onTestFinished(() => vi.unstubAllEnvs())
  expect(Object.keys(dev.env)).toEqual(['AGENT_TRUST_ISSUERS', 'AGENT_TRUST_ORIGIN'])
  for (const [name, value] of Object.entries(dev.env)) vi.stubEnv(name, value)
  const app = await serveApp('Hono', { guard: { minTrust: 'L2' } })
  const call = await cli(['call', `${app.url}/data`, '--token', `@${dev.tokenFile}`, '--key', dev.keyFile])
  expect(call.stdout).toBe('{"id":"billing-bot"}')
  const headers = { host: 'localhost:3000', 'x-agent-trust': dev.token }
  expect((await send(app.url, { target: '/data', headers })).status).toBe(200)

  expect((await cli(`dev --port ${new URL(dev.url).port}`)).stderr).toContain('is in use')
  expect(await dev.stop()).toBe(0)
  expect(existsSync(dev.keyFile)).toBe(false)
})

it('prints a call line that works as pasted, in another folder', async () => {
  const { call } = await startDev()
  const { stdout } = await promisify(exec)(call, { cwd: tempFolder() })
  expect(JSON.parse(stdout).agent.id).toBe('billing-bot')
})

it.each([
  ['a global install', '/usr/local/bin/trustlatch', '/usr/local/bin/', ['trustlatch']],
  [
    'npx or a package script',
    '/app/node_modules/.bin/trustlatch',
    '/app/node_modules/.bin',
    ['/app/node_modules/.bin/trustlatch'],
  ],
  ['a folder that is not on the PATH', '/opt/bin/trustlatch', '/usr/bin', ['/opt/bin/trustlatch']],
  ['its script', '/clone/dist/cli/src/bin.js', '/usr/bin', ['node', '/clone/dist/cli/src/bin.js']],
])('names itself so that another terminal finds it, when started from %s', (_, script, PATH, words) => {
  expect(ownCommand({ script, env: { PATH } })).toEqual(words)
})

it('answers only to loopback hosts and to its own page', async () => {
  const { url, output } = await startDev()
  const form = { agent: 'billing', call: 'small' }
  for (const headers of [
    { host: 'rebound.test' },
    { host: 'localhost.rebound.test' },
    { host: 'rebound.test@localhost' },
    { origin: 'https://other.test' },
    { origin: 'http://127.0.0.1:1' },
    { origin: 'null' },
    { 'sec-fetch-site': 'same-site' },
    { 'sec-fetch-site': 'cross-site' },
  ]) {
    expect((await experiment(url, form, headers)).status, JSON.stringify(headers)).toBe(403)
    expect((await send(url, { headers })).status).toBe(403)
  }
  expect(output.stderr).not.toContain('/api/')
  expect((await experiment(url, form, { origin: url, 'sec-fetch-site': 'same-origin' })).status).toBe(200)
  const link = { 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'document' }
  expect((await send(url, { headers: link })).status).toBe(200)
})

it("serves the operator's pages, with an approval that waits", async () => {
  const { adminUrl } = await startDev()
  expect(await (await fetch(adminUrl)).text()).toMatch(/95\.00 USD.*billing-bot.*payee.*supplier/s)
  expect(await (await fetch(`${adminUrl}agents`)).text()).toContain('approval_required')
  expect((await send(adminUrl, { target: '/admin/', headers: { host: 'rebound.test' } })).status).toBe(403)
})

it('gives the real verdict for each agent, route and switch', async () => {
  const { url } = await startDev()
  for (const [agent, call, switches, expected] of [
    ['billing', 'large', [], 'billing-bot'],
    ['delegate', 'small', [], 'billing-bot>refunds'],
    ['delegate', 'large', [], 'limit_exceeded'],
    ['delegate', 'order', [], 'scope_missing'],
    ['delegate', 'small', ['expire'], 'credential_expired'],
    ['delegate', 'small', ['revoke'], 'revoked'],
    ['shop', 'small', [], 'trust_too_low'],
    ['shop', 'order', ['tamper'], 'signature_invalid'],
    ['shop', 'whoami', ['tamper'], 'signature_invalid'],
    ['shop', 'order', ['replay'], 'replayed'],
    ['shop', 'order', ['steal'], 'signature_invalid'],
    ['reader', 'whoami', ['steal', 'replay'], 'reader-bot'],
  ]) {
    const { body } = (await (await experiment(url, { agent, call, switches })).json()).response
    expect(body.code ?? body.agent.id, `${agent} ${call} ${switches}`).toBe(expected)
  }
  for (const form of [
    null,
    { agent: 'constructor', call: 'small' },
    { agent: 'shop', call: 'order', switches: 'x' },
  ]) {
    expect((await experiment(url, form)).status).toBe(400)
  }
  expect((await experiment(url, 'x'.repeat(2 ** 20))).status).toBe(413)
})
