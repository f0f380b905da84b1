// Times the authority's token endpoint and directory at 1,000 and 100,000 agents. `--quick` is a brief run.
// Both sizes run at once and are asked in turn, so that whatever else the machine does slows them alike.
import { execFileSync, spawn } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { cpus, tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { AgentIdentity, generateKey } from 'trustlatch/agent'
import { freePort, POSTGRES, query, startPostgres } from '../packages/authority/test/postgres.js'
import { root } from '../scripts/workspace.js'

const quick = process.argv.includes('--quick')
const SIZES = quick ? [1000, 10_000] : [1000, 100_000]
const SAMPLES = quick ? 30 : 500
const OWNERS = 10
const CAPABILITIES = 2

const folder = join(root, 'packages/authority')
const Database = createRequire(join(folder, 'package.json'))('libsql')
const { privateJwk, publicJwk } = await generateKey()
const signer = new AgentIdentity({ privateJwk })

const idOf = (prefix, number) => `${prefix}_${number.toString(16).padStart(32, '0')}`
const random = (below) => Math.floor(Math.random() * below)

function* insert(table, count, row) {
  for (let from = 0; from < count; from += 1000) {
    const rows = Array.from({ length: Math.min(1000, count - from) }, (_, index) => row(from + index))
    const values = rows.map((cells) => `(${Object.values(cells).map((cell) => `'${cell}'`)})`)
    yield `insert into ${table} (${Object.keys(rows[0])}) values ${values}`
  }
}

/** Every agent is listed, endorsed and holds a status index, and a tenth as many indexes are retired. */
function fleet(size) {
  const created = { created_at: Date.now() }
  const agent = (n) => ({ agent_id: idOf('agt', n), owner_id: idOf('own', n % OWNERS) })
  const capability = (n) => `skill${Math.floor(n / OWNERS) % CAPABILITIES}`
  return [
    'begin',
    ...insert('owners', OWNERS, (n) => ({
      ...{ id: idOf('own', n), name: `Owner ${n}`, scopes: '["read"]', max_agents: size },
      ...{ vouched: 1, suspended: 0, index_count: 0, index_day: 0, ...created },
    })),
    ...insert('agents', size, (n) => ({
      ...{
        id: idOf('agt', n),
        owner_id: agent(n).owner_id,
        name: `Agent ${n}`,
        scopes: '["read"]',
        max_depth: 0,
      },
      ...{
        capabilities: `["${capability(n)}"]`,
        listed: 1,
        public_jwk: JSON.stringify(publicJwk),
        key_proved: 1,
      },
      ...{ wallets: '[]', certified: 0, status: 'active', held: 0, status_index: n, ...created },
    })),
    ...insert('listings', size, (n) => ({ ...agent(n), capability: '' })),
    ...insert('listings', size, (n) => ({ ...agent(n), capability: capability(n) })),
    ...insert('endorsements', size, (n) => ({ ...agent(n), owner_id: agent(n + 1).owner_id })),
    ...insert('retired_indexes', size / 10, (n) => ({ idx: size + n, seq: 1 })),
    `update counters set value = ${size + size / 10} where name = 'status_index'`,
    'commit',
  ].join(';\n')
}

async function start(size, postgres, cleanups) {
  const url = `http://127.0.0.1:${await freePort()}`
  const cwd = mkdtempSync(join(tmpdir(), 'trustlatch-bench-'))
  const databaseUrl = await postgres?.database()
  const env = { DATABASE_URL: databaseUrl, TRUSTLATCH_ADMIN_KEY: randomBytes(32).toString('hex') }
  const args = [join(folder, 'dist/bin.js'), '--issuer', url, '--rate-limit', '1000000']
  const child = spawn(process.execPath, args, { cwd, env, stdio: ['ignore', 'ignore', 'inherit'] })
  cleanups.push(async () => {
    if (child.kill()) await once(child, 'exit')
    rmSync(cwd, { recursive: true })
  })
  // Filling SQLite blocks this process for so long that it would not notice the server close a kept connection.
  const askIfReady = () => fetch(`${url}/readyz`, { headers: { connection: 'close' } }).catch(() => {})
  for (let tries = 0; !(await askIfReady())?.ok; tries++) {
    if (tries === 300) throw new Error('The authority did not start')
    await sleep(100)
  }
  if (databaseUrl) await query(databaseUrl, `${fleet(size)}; analyze`)
  else {
    const database = new Database(join(cwd, 'trustlatch-data/authority.db'))
    database.exec(`pragma busy_timeout = 5000; ${fleet(size)}; pragma wal_checkpoint(truncate)`)
    database.close()
  }
  return { url, size }
}

const isFullPage = ({ items }) => items.length === 50

/** It reads every listed agent, so it gets a twentieth of the samples. */
const SLOW_CASE = 'directory, by a text that nothing matches'

/** Each gives a request for a fleet, and what its reply must look like. */
const CASES = {
  async 'token, for a random agent'({ url, size }) {
    const target = `${url}/v1/agents/${idOf('agt', random(size))}/token`
    const headers = await signer.sign({ method: 'POST', url: target })
    return [target, ({ token }) => token, { method: 'POST', headers }]
  },
  'directory, 50 from a random cursor': ({ url, size }) => [
    `${url}/v1/directory?cursor=${idOf('agt', 50 + random(size - 50))}`,
    isFullPage,
  ],
  'directory, 50 by capability and owner': ({ url }) => [
    `${url}/v1/directory?capability=skill${random(CAPABILITIES)}&owner=${idOf('own', random(OWNERS))}`,
    isFullPage,
  ],
  [SLOW_CASE]: ({ url }) => [`${url}/v1/directory?q=nothing`, ({ items }) => items.length === 0],
}

/** For each server, the median and the fastest time. Other work on the machine hardly touches the fastest. */
async function measure(servers, prepare, samples) {
  const times = servers.map(() => [])
  for (let sample = -Math.ceil(samples / 5); sample < samples; sample++) {
    for (const [index, server] of servers.entries()) {
      const [url, isRight, init] = await prepare(server)
      const started = performance.now()
      const reply = await (await fetch(url, init)).json()
      if (sample >= 0) times[index].push(performance.now() - started)
      if (!isRight(reply)) throw new Error(`Unexpected reply: ${JSON.stringify(reply)}`)
    }
  }
  return times.map((list) => list.sort((a, b) => a - b)).map((list) => [list[list.length >> 1], list[0]])
}

execFileSync(join(root, 'node_modules/.bin/tsc'), ['-b', folder], { stdio: 'inherit' })
console.log(
  `Node ${process.version}, ${cpus().length} x ${cpus()[0].model}. Median (fastest) of ${SAMPLES} requests, in ms.\n`,
)
console.log(
  `| Database | Request | ${SIZES.map((size) => `${size.toLocaleString('en-US')} agents`).join(' | ')} | Ratio |`,
)
console.log('| --- | --- | --- | --- | --- |')
for (const name of POSTGRES ? ['SQLite', 'PostgreSQL'] : ['SQLite']) {
  const cleanups = []
  try {
    const postgres = name === 'PostgreSQL' ? await startPostgres() : undefined
    if (postgres) cleanups.push(postgres.stop)
    const servers = []
    for (const size of SIZES) servers.push(await start(size, postgres, cleanups))
    for (const [title, prepare] of Object.entries(CASES)) {
      const [small, large] = await measure(
        servers,
        prepare,
        title === SLOW_CASE ? Math.ceil(SAMPLES / 20) : SAMPLES,
      )
      const ratios = large.map((time, index) => time / small[index])
      const cells = [small, large, ratios].map(
        ([median, fastest]) => `${median.toFixed(2)} (${fastest.toFixed(2)})`,
      )
      console.log(`| ${name} | ${title} | ${cells.join(' | ')} |`)
    }
  } finally {
    for (const cleanup of cleanups.reverse()) await cleanup()
  }
}
if (!POSTGRES) console.log('\nPostgreSQL is not installed, so it was not measured.')
