import { execFileSync } from 'node:child_process'
import { readdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { createAuthority } from '@trustlatch/authority'
import { decodeStatusList } from '@trustlatch/core/internal'
import { decodeProtectedHeader } from 'jose'
import { generateKey } from 'trustlatch/agent'
import { describe, expect, it, vi } from 'vitest'
import { POSTGRES } from './postgres.js'
import {
  claimsOf,
  describeDatabases,
  describePostgres,
  executeSql,
  ok,
  refused,
  scratch,
  startAuthority,
} from './support.js'

const issuer = 'https://trust.example.com'
const kidOf = (token) => decodeProtectedHeader(token).kid
const bytesIn = (folder) =>
  readdirSync(folder)
    .map((name) => readFileSync(join(folder, name), 'latin1'))
    .join('')

describePostgres('two replicas', (storage, server) => {
  async function startPair() {
    const shared = { ...(await storage()), rotationDays: 1 }
    const one = await startAuthority(shared)
    return [one, await startAuthority({ ...shared, issuer: one.url }, one.clock)]
  }

  it('start together on an empty database, with one admin key and one signing key', async () => {
    const options = { ...(await storage()), issuer }
    const replicas = await Promise.all([1, 2, 3].map(() => createAuthority(options)))
    const sets = await Promise.all(
      replicas.map(async ({ fetch }) =>
        (await fetch(new Request(`${issuer}/.well-known/agent-trust-keys`))).json(),
      ),
    )
    await Promise.all(replicas.map(({ close }) => close()))
    expect(replicas.filter(({ newAdminKey }) => newAdminKey)).toHaveLength(1)
    expect(sets).toEqual(Array(3).fill({ keys: [sets[0].keys[0]] }))
  })

  it('agree on codes, nonces, indexes, revocations and keys', async () => {
    const pair = await startPair()
    const [one, two] = pair
    const owner = await one.owner()
    const race = async (work) => Promise.all(Array.from({ length: 8 }, (_, index) => work(pair[index % 2])))
    const winners = (replies) => replies.filter(({ status }) => status < 300).length

    const { code } = await owner.code()
    const { privateJwk, publicJwk } = await generateKey()
    expect(
      winners(await race((replica) => replica.signed(privateJwk, '/v1/enrol', { code, publicJwk }))),
    ).toBe(1)

    const agent = await owner.agent()
    const tokenFrom = async (replica, who = agent) =>
      (await ok(replica.signed(who.privateJwk, `${who.path}/token`))).token
    const indexesOf = (tokens) => new Set(tokens.map((token) => claimsOf(token).status.status_list.idx))
    expect(indexesOf(await race((replica) => tokenFrom(replica))).size).toBe(1)
    expect(indexesOf(await race(async (replica) => tokenFrom(replica, await owner.agent()))).size).toBe(8)
    const send = await one.prepare(agent.privateJwk, `${agent.path}/token`)
    expect(winners(await race(({ url }) => send(url)))).toBe(1)

    one.clock.advance(23 * 3600)
    const sets = await race((replica) => ok(replica.anyone('GET', '/.well-known/agent-trust-keys')))
    expect(sets).toEqual(Array(8).fill({ keys: [sets[0].keys[0], sets[0].keys[1]] }))
    one.clock.advance(2 * 3600)
    const token = await tokenFrom(two)
    expect([kidOf(token), kidOf(await tokenFrom(one))]).toEqual(Array(2).fill(sets[0].keys[1].kid))
    expect(await one.judge(token, agent)).toBe('allowed')

    // Tokens that are being made while the revocation lands must all die with it.
    const [replies] = await Promise.all([
      race((replica) => replica.signed(agent.privateJwk, `${agent.path}/token`)),
      ok(two.admin('POST', `${agent.path}/revoke`)),
    ])
    for (const made of [token, ...replies.flatMap(({ body }) => body.token ?? [])])
      expect(await one.judge(made, agent)).toBe('revoked')
    const lists = await race(async (replica) =>
      claimsOf(await ok(replica.anyone('GET', '/.well-known/agent-trust-status'))),
    )
    expect(lists).toEqual(Array(8).fill(lists[0]))
  })

  it('carry on from a dump, where rotating at once ends the tokens that it never knew', async () => {
    const [from, to] = [await storage(), await storage()]
    const first = await startAuthority(from)
    const agent = await (await first.owner()).agent()
    const file = join(scratch(), 'dump')
    execFileSync(join(POSTGRES, 'pg_dump'), ['-Fc', '-f', file, from.databaseUrl])
    const unknown = await agent.token()
    await first.authority.close()
    execFileSync(join(POSTGRES, 'pg_restore'), ['-d', to.databaseUrl, file])
    const second = await startAuthority({ ...to, issuer: first.url }, first.clock)
    first.server.removeAllListeners('request').on('request', second.server.listeners('request')[0])
    await ok(second.admin('POST', '/v1/signing-keys', { immediately: true }))
    expect(await second.judge(unknown, agent)).toBe('credential_invalid')
    expect(await second.judge(await agent.token(), agent)).toBe('allowed')
  })

  it('are not ready while the database is down, and recover by themselves', async () => {
    const [one] = await startPair()
    const agent = await (await one.owner()).agent()
    await server().halt()
    await refused(one.anyone('GET', '/readyz'), 503, 'unavailable')
    await refused(agent.call('token'), 503, 'unavailable')
    await ok(one.anyone('GET', '/healthz'))
    await server().start()
    await vi.waitFor(() => ok(one.anyone('GET', '/readyz')), { timeout: 30_000 })
    expect(await one.judge(await agent.token(), agent)).toBe('allowed')
  })
})

describeDatabases('signing keys', (storage) => {
  it('rotate on request with no refusal, or at once with every token ended', async () => {
    const { owner, admin, judge, clock } = await startAuthority({
      ...(await storage()),
      tokenLifetime: 86_400,
    })
    const agent = await (await owner()).agent()
    const first = await agent.token()
    const rotate = async (body) =>
      (await ok(admin('POST', '/v1/signing-keys', body))).items.map(({ state }) => state)
    expect([await rotate(), await rotate()]).toEqual(Array(2).fill(['signing', 'next']))
    expect(kidOf(await agent.token())).toBe(kidOf(first))
    clock.advance(2 * 3600)
    const second = await agent.token()
    expect(kidOf(second)).not.toBe(kidOf(first))
    expect([await judge(first, agent), await judge(second, agent)]).toEqual(['allowed', 'allowed'])
    expect(await rotate({ immediately: true })).toEqual(['signing'])
    expect([await judge(second, agent), await judge(await agent.token(), agent)]).toEqual([
      'credential_invalid',
      'allowed',
    ])
  })
})

describe('the embedded database', () => {
  it('and the log hold no API key or code, and each change is in the trail', async () => {
    const data = scratch()
    const { authority, as, logs, signed } = await startAuthority({ data, adminKey: undefined })
    const admin = as(authority.newAdminKey)
    const owner = await ok(admin('POST', '/v1/owners', { name: 'a' }))
    const { code } = await ok(as(owner.apiKey)('POST', '/v1/codes', { name: 'b' }))
    const { privateJwk, publicJwk } = await generateKey()
    const agent = await ok(signed(privateJwk, '/v1/enrol', { code, publicJwk }))
    await ok(admin('POST', `/v1/agents/${agent.id}/revoke`, { reason: 'Left' }))
    await admin('GET', `/v1/codes/${code}?key=${owner.apiKey}`)
    const page = await ok(admin('GET', '/v1/trail?limit=4'))
    const trail = [...page.items, ...(await ok(admin('GET', `/v1/trail?cursor=${page.next}`))).items]
    expect(trail.map(({ actor, action }) => `${actor} ${action}`).reverse()).toEqual([
      'system signing_key.added',
      'system admin_key.set',
      'admin owner.created',
      'admin api_key.created',
      `${owner.id} code.created`,
      `${agent.id} agent.enrolled`,
      'admin agent.revoked',
    ])
    expect(statSync(join(data, 'authority.db')).mode & 0o777).toBe(0o600)
    await authority.close()
    const kept = bytesIn(data) + JSON.stringify(logs)
    expect(kept).toContain(agent.id)
    expect([authority.newAdminKey, owner.apiKey, code].filter((secret) => kept.includes(secret))).toEqual([])
  })

  it('encrypts its signing keys with a secret, which can be changed but not left out', async () => {
    const data = scratch()
    const [keySecret, next] = ['a', 'b'].map((letter) => letter.repeat(32))
    async function keysWith(options) {
      const { fetch, close } = await createAuthority({ issuer, data, ...options })
      return (await fetch(new Request(`${issuer}/.well-known/agent-trust-keys`))).json().finally(close)
    }
    const keys = await keysWith()
    expect(bytesIn(data).includes('"d":')).toBe(true)
    expect(await keysWith({ keySecret })).toEqual(keys)
    expect(bytesIn(data).includes('"d":')).toBe(false)
    for (const options of [{}, { keySecret: next }])
      await expect(keysWith(options)).rejects.toThrow('TRUSTLATCH_KEY_SECRET')
    expect(await keysWith({ keySecret: next, oldKeySecret: keySecret })).toEqual(keys)
    expect(await keysWith({ keySecret: next })).toEqual(keys)
  })

  it("refuses a newer release's schema", async () => {
    const data = scratch()
    await (await createAuthority({ issuer, data })).close()
    await executeSql({ data }, 'insert into migrations select max(version) + 1 from migrations')
    await expect(createAuthority({ issuer, data })).rejects.toThrow('Upgrade it, or restore a backup')
  })

  it('grows the status list ahead of need, and lets no owner use it up', async () => {
    const data = scratch()
    const { owner: addOwner, anyone, judge, clock } = await startAuthority({ data })
    const owner = await addOwner({ maxAgents: 1 })
    const agent = await owner.agent()
    await executeSql({ data }, "update counters set value = 200000 where name = 'status_index'")
    expect(await judge(await agent.token(), agent)).toBe('allowed')
    const list = claimsOf(await ok(anyone('GET', '/.well-known/agent-trust-status'))).status_list
    expect((await decodeStatusList(list)).bytes.length * 8).toBe(2 ** 19)
    await executeSql({ data }, 'update owners set index_count = 105')
    await ok(owner.call('PATCH', agent.path, { scopes: [] }))
    await refused(agent.call('token'), 429, 'rate_limited')
    clock.advance(86_400)
    expect(claimsOf(await agent.token()).status.status_list.idx).toBe(200_001)
  })

  it('rolls a failed change back whole, and carries on', async () => {
    const data = scratch()
    const { admin } = await startAuthority({ data })
    await executeSql(
      { data },
      "create trigger fault before insert on api_keys begin select raise(abort, 'disk trouble'); end",
    )
    await refused(admin('POST', '/v1/owners', { name: 'lost' }), 503, 'unavailable')
    await executeSql(
      { data },
      "drop trigger fault; create trigger fault before update on counters begin select raise(abort, 'disk trouble'); end",
    )
    await refused(admin('POST', '/v1/owners', { name: 'lost' }), 503, 'unavailable')
    await executeSql({ data }, 'drop trigger fault')
    await ok(admin('POST', '/v1/owners', { name: 'kept' }))
    expect((await ok(admin('GET', '/v1/owners'))).items).toMatchObject([{ name: 'kept' }])
  })

  it.each([
    [{ issuer: 'http://trust.example.com' }, 'https'],
    [{ issuer: `${issuer}/` }, `Write it as ${issuer}`],
    [{ adminKey: 'short' }, '32 to 256'],
    [{ tokenLifetime: 100_000 }, 'from 10 to 86400'],
    [{ databaseUrl: 'mysql://db' }, 'postgres://'],
    [{ databaseUrl: 'postgres://db', data: 'x' }, 'not both'],
    [{ keysecret: 'x' }, 'keySecret'],
  ])('is not opened with %j', (options, advice) =>
    expect(createAuthority({ issuer, ...options })).rejects.toThrow(advice),
  )
})
