// A PostgreSQL of our own, on a free loopback port.
import { execFile, execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { promisify } from 'node:util'
import pg from 'pg'

const DEBIAN = '/usr/lib/postgresql'

/** The folder of PostgreSQL's programs, which Debian keeps off PATH. */
export const POSTGRES = [
  ...(existsSync(DEBIAN) ? readdirSync(DEBIAN).map((version) => join(DEBIAN, version, 'bin')) : []),
  ...(process.env.PATH ?? '').split(':'),
].find((folder) => existsSync(join(folder, 'initdb')))

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await new Promise((resolve) => server.close(resolve))
  return port
}

export async function query(url, text, values) {
  const client = new pg.Client(url)
  await client.connect()
  try {
    return (await client.query(text, values)).rows
  } finally {
    await client.end()
  }
}

export async function startPostgres() {
  const folder = mkdtempSync(join(tmpdir(), 'trustlatch-postgres-'))
  const standby = join(folder, 'standby')
  let data = join(folder, 'primary')
  // It refuses to run as root.
  const [uid, gid] =
    process.getuid() === 0 ? ['-u', '-g'].map((flag) => Number(execFileSync('id', [flag, 'postgres']))) : []
  if (uid) chownSync(folder, uid, gid)
  const as = { uid, gid, cwd: dirname(folder) }
  const init = ['-D', data, '-U', 'postgres', '-A', 'trust', '-E', 'UTF8', '--no-locale', '--no-sync']
  await promisify(execFile)(join(POSTGRES, 'initdb'), init, as)
  const port = await freePort()
  const url = (name) => `postgres://postgres@127.0.0.1:${port}/${name}`
  let server
  let databases = 0

  async function start() {
    const args = ['-D', data, '-p', port, '-h', '127.0.0.1', '-k', folder]
    server = spawn(join(POSTGRES, 'postgres'), args, { ...as, stdio: 'ignore' })
    for (let tries = 0; !(await query(url('postgres'), 'select 1').catch(() => false)); tries++) {
      if (tries === 400) throw new Error('PostgreSQL did not start')
      await sleep(100)
    }
  }

  async function halt() {
    if (server.kill('SIGQUIT')) await once(server, 'exit')
  }

  await start()
  return {
    start,
    halt,
    /** Copies the server as it is now. Gives a function that fails over to the copy, which lacks all later commits. */
    async makeStandby() {
      const args = ['-d', url('postgres'), '-D', standby, '-c', 'fast', '--no-sync']
      await promisify(execFile)(join(POSTGRES, 'pg_basebackup'), args, as)
      return async () => {
        await halt()
        data = standby
        await start()
      }
    },
    /** The URL of a new, empty database. */
    async database() {
      const name = `authority${databases++}`
      await query(url('postgres'), `create database ${name}`)
      return url(name)
    },
    async stop() {
      await halt()
      rmSync(folder, { recursive: true, force: true })
    },
  }
}
