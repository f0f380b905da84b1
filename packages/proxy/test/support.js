// A proxy that is started from a config file, and a service that records what reaches it.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { connect } from 'node:net'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { AgentIdentity, generateKey } from 'trustlatch/agent'
import { createIssuer } from 'trustlatch/issuer'
import { expect, onTestFinished, vi } from 'vitest'
import { listen, send } from '../../../test/support/http.js'
import { run } from '../../cli/src/run.ts'
import { BIN, tempFolder } from '../../cli/test/support.js'

export const ISSUER = 'https://trust.example.com'
export const ORIGIN = 'https://api.example.com'
export const JSON_TYPE = { 'content-type': 'application/json' }

export const issuerKey = await generateKey()
const issuer = await createIssuer({ issuer: ISSUER, keys: [issuerKey.privateJwk] })
export const SETTINGS = { origin: ORIGIN, port: 0, issuers: [{ issuer: ISSUER, keys: issuer.jwks() }] }

export const eventually = (assertion) => vi.waitFor(assertion, { interval: 5, timeout: 30_000 })

/** The headers of an agent that holds a bearer token. */
export async function bearer(grant) {
  return {
    'x-agent-trust': await issuer.issue({ subject: 'bot', trustLevel: 'L2', audience: ORIGIN, ...grant }),
  }
}

/** An agent that signs its requests. */
export async function signer(grant) {
  const { publicJwk, privateJwk } = await generateKey()
  const trustToken = await issuer.issue({ subject: 'bot', trustLevel: 'L2', publicJwk, ...grant })
  return new AgentIdentity({ trustToken, privateJwk })
}

/** A service that reads each request to its end, records it in `calls`, and then lets `reply` answer. */
export async function startUpstream(reply = (_request, response) => response.end('ok')) {
  const calls = []
  const server = createServer((request, response) => {
    const chunks = []
    request.on('data', (chunk) => chunks.push(chunk))
    request.on('end', () => {
      const { method, url: target, headers, rawHeaders, socket } = request
      calls.push({
        method,
        target,
        headers,
        rawHeaders,
        port: socket.remotePort,
        body: Buffer.concat(chunks),
      })
      reply(request, response)
    })
  })
  return { url: await listen(server), calls, server }
}

function writeConfig(settings, files) {
  const folder = tempFolder()
  const file = join(folder, 'proxy.json')
  const write = (more) => writeFileSync(file, JSON.stringify({ ...SETTINGS, ...settings, ...more }))
  write()
  for (const [name, text] of Object.entries(files ?? {})) writeFileSync(join(folder, name), text)
  return { folder, file, write }
}

async function whenListening(log, failure) {
  const line = await Promise.race([
    eventually(() => log.find(({ msg }) => msg === 'listening') ?? expect.fail('not listening yet')),
    failure,
  ])
  const { url, healthUrl } = line
  const call = (target, options) => send(url, { target, ...options })
  return { url, healthUrl, log, call, status: async (...args) => (await call(...args)).status }
}

/**
 * Runs the command in this process until the test ends. Without `settings.upstream`, it starts one that answers with
 * `reply`, whose `calls` it also gives. `files` are written beside the config file.
 */
export async function startProxy(settings = {}, { reply, files, env = {}, args = [] } = {}) {
  const upstream = settings.upstream ? { calls: [] } : await startUpstream(reply)
  const { folder, file, write } = writeConfig({ upstream: upstream.url, ...settings }, files)
  const log = []
  const signals = {}
  let stderr = ''
  const done = run(['proxy', '--config', file, ...args], {
    cwd: '/',
    env,
    stdout: { write: (line) => log.push(JSON.parse(line)) },
    stderr: { write: (text) => (stderr += text) },
    interrupted: ({ onHangUp }) => new Promise((stop) => Object.assign(signals, { stop, onHangUp })),
  })
  const stop = () => {
    signals.stop()
    return done
  }
  onTestFinished(() => {
    upstream.server?.closeAllConnections()
    return stop()
  })
  const ended = done.then(() => Promise.reject(new Error(stderr)))
  ended.catch(() => {})

  /** Writes the file again with `more`, and gives the line that the reload logs. */
  async function reload(more) {
    const reloads = () => log.filter(({ msg }) => msg.includes('reload'))
    const before = reloads().length
    write(more)
    signals.onHangUp()
    return eventually(() => reloads()[before] ?? expect.fail('not reloaded yet'))
  }
  return { ...(await whenListening(log, ended)), upstream, calls: upstream.calls, folder, reload, stop }
}

/** Starts a program that ends with the test. Each line of its output is JSON, and is added to `lines`. */
export function startProgram(program, args, options) {
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'inherit'], ...options })
  const lines = []
  createInterface(child.stdout).on('line', (line) => lines.push(JSON.parse(line)))
  const exited = once(child, 'close')
  const kill = (signal = 'SIGKILL') => {
    child.kill(signal)
    return exited
  }
  onTestFinished(() => kill())
  return { child, lines, exited, kill }
}

/** Runs the built command in a process of its own. */
export async function spawnProxy(settings) {
  const { file, write } = writeConfig(settings)
  const program = startProgram(process.execPath, [BIN, 'proxy', '--config', file])
  const ended = program.exited.then(() => Promise.reject(new Error('The proxy has exited')))
  ended.catch(() => {})
  return { ...program, ...(await whenListening(program.lines, ended)), write }
}

/** Sends these very bytes, and gives all that comes back before the proxy closes the connection. */
export async function sendRaw(url, bytes) {
  const socket = connect(new URL(url).port, '127.0.0.1')
  const chunks = []
  socket.on('data', (chunk) => chunks.push(chunk)).on('error', () => {})
  socket.write(bytes, 'latin1')
  await new Promise((resolve) => socket.on('close', resolve))
  return Buffer.concat(chunks).toString('latin1')
}

/** The URL of a port that was just free, and on which nothing listens. */
export async function closedPort() {
  const server = createServer()
  const url = await listen(server)
  await once(server.close(), 'close')
  return url
}
