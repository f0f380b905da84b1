import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { memoryStore } from 'trustlatch'
import { expect, onTestFinished, vi } from 'vitest'
import { root } from '../../../scripts/workspace.js'
import { listen } from '../../../test/support/http.js'
import { run } from '../src/run.ts'

/** The built command, for what only a real process can show. */
export const BIN = join(root, 'dist/cli/src/bin.js')

export const claimsOf = (token) => JSON.parse(Buffer.from(token.split('.')[1], 'base64url'))

export function tempFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'trustlatch-test-'))
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }))
  return folder
}

/** Starts a command in this process. `line` is a list of arguments, or text to split at spaces. */
function start(line, { input = '', tty = false, ...host } = {}) {
  const output = { stdout: '', stderr: '' }
  const sink = (name) => ({ isTTY: tty, write: (data) => (output[name] += Buffer.from(data)) })
  const done = run(Array.isArray(line) ? line : line.split(' ').filter(Boolean), {
    cwd: tmpdir(),
    env: {},
    script: BIN,
    stdin: Object.assign(Readable.from([Buffer.from(input)]), { isTTY: tty }),
    stdout: sink('stdout'),
    stderr: sink('stderr'),
    now: () => Date.now(),
    fetch,
    interrupted: () => new Promise(() => {}),
    ...host,
  })
  return { output, done }
}

export async function cli(line, options) {
  const { output, done } = start(line, options)
  return { code: await done, ...output }
}

export const startDev = (flags = '--json', env = {}) => startServing(`dev --port 0 ${flags}`, env)

/** Runs a command that serves, until the test ends or until `stop()`. Gives what it printed. */
export async function startServing(line, env = {}) {
  let interrupt
  const interrupted = new Promise((resolve) => {
    interrupt = resolve
  })
  const { output, done } = start(line, { env, interrupted: () => interrupted })
  const stop = () => {
    interrupt()
    return done
  }
  onTestFinished(stop)
  await vi.waitFor(() => expect(output.stdout).not.toBe(''), { timeout: 30_000, interval: 5 })
  return { output, stop, ...(line.includes('--json') && JSON.parse(output.stdout)) }
}

/** Serves a folder as a static host would, until the test ends. */
export function serveFolder(folder) {
  return listen((request, reply) => {
    try {
      reply.end(readFileSync(join(folder, request.url)))
    } catch {
      reply.writeHead(404).end()
    }
  })
}

/** A folder with a published issuer, whose `public` is served, and an `agent.key`. Its clock can be moved. */
export async function createProject({ init = '', env = {} } = {}) {
  const cwd = tempFolder()
  const issuer = await serveFolder(join(cwd, 'public'))
  let ahead = 0
  const now = () => Date.now() + ahead
  const project = {
    cwd,
    issuer,
    path: (name) => join(cwd, name),
    read: (name) => readFileSync(join(cwd, name), 'utf8'),
    write: (name, data) => writeFileSync(join(cwd, name), data),
    state: () => JSON.parse(project.read('.trustlatch/state.json')),
    advance(seconds) {
      ahead += seconds * 1000
    },
    run: (line, options) => cli(line, { cwd, env, now, ...options }),
    async ok(line, options) {
      const { code, stdout, stderr } = await project.run(line, options)
      expect(code, stderr).toBe(0)
      return stdout.trim()
    },
    json: async (line, options) => JSON.parse((await project.run(`${line} --json`, options)).stdout),
    issue: (flags = '') => project.ok(`issue --subject bot --level L2 --key agent.key ${flags}`),
    guard: (rule) => ({ origin: 'loopback', issuers: [{ issuer }], store: memoryStore(), now, ...rule }),
  }
  await project.ok(`init --issuer ${issuer} ${init}`)
  await project.ok('keygen --out agent.key')
  await project.ok('publish --out public')
  return project
}
