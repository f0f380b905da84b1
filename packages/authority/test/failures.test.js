// Two real processes on one PostgreSQL, which fails over or has a replica hang on it.
import { decodeStatusList, statusAt } from '@trustlatch/core/internal'
import pg from 'pg'
import { expect, it, onTestFinished, vi } from 'vitest'
import { query } from './postgres.js'
import { ADMIN_KEY, claimsOf, clientOf, describePostgres, ok, runCommand } from './support.js'

const issuer = 'http://127.0.0.1:8787'
const DOCUMENTS = ['/.well-known/agent-trust-keys', '/.well-known/agent-trust-status', '/readyz']
const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 50 })

async function startReplica(databaseUrl) {
  const env = { TRUSTLATCH_ADMIN_KEY: ADMIN_KEY, DATABASE_URL: databaseUrl }
  const { child, listening } = runCommand(['--issuer', issuer, '--port', '0'], env)
  return { child, ...clientOf(await listening(), { issuer }) }
}

/** Whether the replica's status list marks each of these tokens as ended. */
async function areEnded({ anyone }, ...tokens) {
  const list = await decodeStatusList(claimsOf(await ok(anyone('GET', DOCUMENTS[1]))).status_list)
  return tokens.map((token) => statusAt(list, claimsOf(token).status.status_list.idx) === 1)
}

describePostgres('a failover that loses the last commits', (storage, server) => {
  it('hides no revocation from any replica, and revives no token', { timeout: 180_000 }, async () => {
    const { databaseUrl } = await storage()
    const replicas = await Promise.all([startReplica(databaseUrl), startReplica(databaseUrl)])
    const [one, two] = replicas
    const owner = await one.owner()
    const [paused, rogue, bystander, late] = await Promise.all([1, 2, 3, 4].map(() => owner.agent()))
    const tokens = [await paused.token(), await rogue.token(), await bystander.token()]

    const failOver = await server().makeStandby()
    await ok(owner.call('POST', `${paused.path}/suspend`))
    const orphan = await late.token()
    for (const replica of replicas)
      expect(await areEnded(replica, ...tokens, orphan)).toEqual([true, false, false, false])
    await failOver()

    await eventually(() => ok(two.admin('POST', `${rogue.path}/revoke`)))
    // The change numbers pass their old height, so that a replica cannot tell by the number alone.
    for (let count = 0; count < 5; count++) await eventually(() => two.owner())
    // The database no longer knows whose index the orphan has, so no revocation could reach it.
    const newcomer = await eventually(async () => (await two.owner()).agent())
    const fresh = await eventually(() => newcomer.token())
    for (const replica of replicas) {
      await eventually(() => ok(replica.anyone('GET', DOCUMENTS[1])))
      expect(await areEnded(replica, ...tokens, orphan, fresh)).toEqual([true, true, false, true, false])
    }

    // What the replicas remembered is written back, so a new one agrees, and the agent gets a token that works.
    const three = await startReplica(databaseUrl)
    await eventually(async () =>
      expect(await areEnded(three, ...tokens, orphan)).toEqual([true, true, false, true]),
    )
    const renewed = await eventually(() => paused.token())
    for (const replica of [...replicas, three]) expect(await areEnded(replica, renewed)).toEqual([false])
    expect(JSON.stringify(await ok(two.admin('GET', '/v1/trail')))).toContain('database.lost_changes')
  })
})

describePostgres('a replica that hangs inside a change', (storage) => {
  it('stops no other from starting, serving its documents or renewing tokens', {
    timeout: 180_000,
  }, async () => {
    const { databaseUrl } = await storage()
    const [healthy, hanging] = await Promise.all([startReplica(databaseUrl), startReplica(databaseUrl)])
    const agent = await (await healthy.owner()).agent()
    await agent.token()

    // The replica takes the write lock and then waits for ours. It is stopped there, and so never commits.
    const blocker = new pg.Client(databaseUrl)
    await blocker.connect()
    onTestFinished(() => blocker.end())
    await blocker.query('begin; lock table owners in share mode')
    hanging.admin('POST', '/v1/owners', { name: 'Never committed' }).catch(() => {})
    const waiting =
      "select 1 from pg_stat_activity where wait_event_type = 'Lock' and datname = current_database()"
    await eventually(async () => expect(await query(databaseUrl, waiting)).toHaveLength(1))
    hanging.child.kill('SIGSTOP')

    // A rotation falls due, which needs the write lock too.
    await query(databaseUrl, 'update signing_keys set signs_from = signs_from - 40 * 86400000::bigint')
    let finished = 0
    const writes = Array.from({ length: 40 }, (_, index) =>
      healthy.admin('POST', '/v1/owners', { name: `Owner ${index}` }).finally(() => finished++),
    )
    await eventually(async () => expect((await query(databaseUrl, waiting)).length).toBeGreaterThan(1))
    for (const path of DOCUMENTS) await ok(healthy.anyone('GET', path))
    await agent.token()
    expect(finished, 'writes that had stopped waiting').toBe(0)
    const newcomer = await startReplica(databaseUrl)
    for (const path of DOCUMENTS) await ok(newcomer.anyone('GET', path))
    expect(await query(databaseUrl, "select 1 from owners where name like 'Owner %'")).toEqual([])

    await blocker.query('rollback')
    // PostgreSQL ends the stopped replica's transaction after 15 seconds, and changes go on.
    for (const { status } of await Promise.all(writes)) expect([201, 503]).toContain(status)
    await eventually(() => healthy.owner())
    await eventually(async () => expect((await ok(healthy.anyone('GET', DOCUMENTS[0]))).keys).toHaveLength(2))
    expect((await ok(healthy.admin('GET', '/v1/owners?q=Never'))).items).toEqual([])
  })
})
