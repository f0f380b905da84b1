import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { createServer } from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { getRequestListener } from '@hono/node-server'
import { secp256k1 } from '@noble/curves/secp256k1.js'
import { base58 } from '@scure/base'
import { createAuthority } from '@trustlatch/authority'
import Database from 'libsql'
import { createVerifier, memoryStore } from 'trustlatch'
import { AgentIdentity, generateKey } from 'trustlatch/agent'
import { afterAll, beforeAll, describe, expect, onTestFinished, vi } from 'vitest'
import { listen } from '../../../test/support/http.js'
import { describeFull, describeWith, FULL } from '../../../test/support/needs.js'
import { createClock, ORIGIN, outcome } from '../../../test/support/world.js'
import { POSTGRES, query, startPostgres } from './postgres.js'

export const ADMIN_KEY = 'an-admin-key-for-these-tests-only-0123456789'
export const BIN = fileURLToPath(new URL('../dist/bin.js', import.meta.url))

export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'trustlatch-authority-'))
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }))
  return folder
}

/** `suite` gets a function that gives the options of a new database, and one that gives the server. */
export function describePostgres(title, suite) {
  const run = () => {
    let postgres
    beforeAll(async () => {
      postgres = await startPostgres()
    })
    afterAll(() => postgres?.stop())
    suite(
      async () => ({ databaseUrl: await postgres.database() }),
      () => postgres,
    )
  }
  if (FULL) describeWith(POSTGRES, 'PostgreSQL', `${title}, on PostgreSQL`, run)
  else describeFull(`${title}, on PostgreSQL`, run)
}

export function describeDatabases(title, suite) {
  describe(`${title}, on SQLite`, () => suite(async () => ({ data: scratch() })))
  describePostgres(title, suite)
}

/** Runs statements on a database of {@link describeDatabases}, behind the authority's back. */
export async function executeSql({ data, databaseUrl }, text) {
  if (databaseUrl) return void (await query(databaseUrl, text))
  const database = new Database(join(data, 'authority.db'))
  database.exec(text)
  database.close()
}

async function toReply(response) {
  const text = await response.text()
  const isJson = response.headers.get('content-type')?.includes('json')
  return { status: response.status, headers: response.headers, body: isJson ? JSON.parse(text) : text }
}

/** The body of a reply that must be a success. */
export async function ok(pending) {
  const { status, body } = await pending
  expect(status, JSON.stringify(body)).toBeLessThan(300)
  return body
}

export async function refused(pending, status, code) {
  const reply = await pending
  expect({ status: reply.status, code: reply.body.code }).toEqual({ status, code })
  expect(reply.headers.get('content-type')).toBe('application/problem+json')
  return reply.body
}

/** Calls the authority at `url`. That may be one replica of `issuer`, for which requests are signed. */
export function clientOf(url, { issuer = url, now } = {}) {
  const as = (key) => async (method, path, json) => {
    const headers = key ? { authorization: `Bearer ${key}` } : {}
    return toReply(
      await fetch(url + path, { method, headers, body: json && JSON.stringify(json), redirect: 'manual' }),
    )
  }
  const admin = as(ADMIN_KEY)

  /** Gives a function that sends one signed request, as often as it is called and to any replica. */
  async function prepare(privateJwk, path, json) {
    const body = json && JSON.stringify(json)
    const headers = await new AgentIdentity({ privateJwk, now }).sign({
      method: 'POST',
      url: issuer + path,
      body,
    })
    return async (to = url, sent = body) =>
      toReply(await fetch(to + path, { method: 'POST', headers, body: sent }))
  }
  const signed = async (...args) => (await prepare(...args))()

  function agentOf(view, keys) {
    const path = `/v1/agents/${view.id}`
    const call = (tail, json) => signed(keys.privateJwk, `${path}/${tail}`, json)
    return {
      ...view,
      ...keys,
      path,
      call,
      token: async () => (await ok(call('token'))).token,
      async prove({ account, sign }) {
        const { message } = await ok(call('wallet-challenge', { account }))
        return call('wallets', { signature: await sign(message) })
      },
    }
  }

  async function owner(terms) {
    const view = await ok(
      admin('POST', '/v1/owners', { name: 'Billing', scopes: ['pay:*', 'read'], ...terms }),
    )
    const call = as(view.apiKey)
    const code = (profile) => ok(call('POST', '/v1/codes', { name: 'bot', scopes: ['read'], ...profile }))
    async function agent(profile) {
      const keys = await generateKey()
      const body = { code: (await code(profile)).code, publicJwk: keys.publicJwk }
      return agentOf(await ok(signed(keys.privateJwk, '/v1/enrol', body)), keys)
    }
    return { ...view, path: `/v1/owners/${view.id}`, call, code, agent }
  }

  /** Applies with a new key, and gives the future agent. */
  async function apply(applicant) {
    const keys = await generateKey()
    const body = { name: 'Acme', contact: 'ops@acme.example', publicJwk: keys.publicJwk, ...applicant }
    return agentOf(await ok(signed(keys.privateJwk, '/v1/applications', body)), keys)
  }

  return { url, as, admin, anyone: as(), prepare, signed, owner, agentOf, apply }
}

/** An authority on a loopback port, with a clock, a DNS table and a log that the test holds. */
export async function startAuthority(options = {}, clock = createClock()) {
  const server = createServer()
  const url = await listen(server)
  const dns = new Map()
  const logs = []
  const log = (fields, message) => logs.push({ ...fields, message })
  const issuer = options.issuer ?? url
  const authority = await createAuthority({
    issuer,
    data: options.databaseUrl ? undefined : (options.data ?? scratch()),
    adminKey: ADMIN_KEY,
    now: clock.now,
    logger: { info: log, warn: log, error: log },
    async resolveTxt(name) {
      const answer = dns.get(name) ?? Object.assign(new Error('no record'), { code: 'ENOTFOUND' })
      if (answer instanceof Error) throw answer
      return answer
    },
    ...options,
  })
  onTestFinished(() => authority.close())
  server.on('request', getRequestListener(authority.fetch, { overrideGlobalObjects: false }))

  /** What an API with nothing cached makes of a token. */
  async function judge(trustToken, { privateJwk }, rule) {
    const { now } = clock
    const verifier = createVerifier({ issuers: [{ issuer }], origin: ORIGIN, now, store: memoryStore() })
    const headers = await new AgentIdentity({ trustToken, privateJwk, now }).sign({ url: `${ORIGIN}/` })
    return outcome(await verifier.verify(new Request(`${ORIGIN}/`, { headers }), rule))
  }
  return { ...clientOf(url, { issuer, now: clock.now }), authority, server, clock, dns, logs, judge }
}

/** Runs the built command. `listening()` gives its URL, and `exited` its exit code or signal. */
export function runCommand(args, env = {}, { bin = BIN, cwd = scratch() } = {}) {
  const child = spawn(process.execPath, [bin, ...args], { cwd, env: { PATH: process.env.PATH, ...env } })
  const output = { stdout: '', stderr: '' }
  for (const name of Object.keys(output)) {
    child[name].on('data', (chunk) => {
      output[name] += chunk
    })
  }
  const exited = once(child, 'close').then(([code, signal]) => code ?? signal)
  onTestFinished(() => child.kill('SIGKILL') && exited)
  const listening = () =>
    vi.waitFor(
      () => {
        expect(output.stdout, output.stderr).toContain('"listening"')
        return `http://127.0.0.1:${/"port":(\d+)/.exec(output.stdout)[1]}`
      },
      { timeout: 40_000 },
    )
  return { child, output, exited, listening }
}

export const claimsOf = (token) => JSON.parse(Buffer.from(token.split('.')[1], 'base64url'))

/** Signs with viem, as a real wallet would. */
export async function evmWallet(key = `0x${Buffer.from(secp256k1.utils.randomSecretKey()).toString('hex')}`) {
  const { privateKeyToAccount } = await import('viem/accounts')
  const wallet = privateKeyToAccount(key)
  return { account: `eip155:8453:${wallet.address}`, sign: (message) => wallet.signMessage({ message }) }
}

export const SOLANA = 'solana:5eykt4UsFv8P8NJdTREpY1vzqKqZKvdp'

export async function solanaWallet() {
  const { publicKey, privateKey } = await crypto.subtle.generateKey('Ed25519', true, ['sign', 'verify'])
  const encode = async (pending) => base58.encode(new Uint8Array(await pending))
  return {
    account: `${SOLANA}:${await encode(crypto.subtle.exportKey('raw', publicKey))}`,
    sign: (message) => encode(crypto.subtle.sign('Ed25519', privateKey, Buffer.from(message))),
  }
}

/** A route's or page's path with its ids filled in. */
export const fill = (path, { id, keyId }) => path.replace('{id}', id).replace('{keyId}', keyId)
