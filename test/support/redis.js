// Real Redis and Valkey servers on free loopback ports.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { connect, createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, vi } from 'vitest'
import { findProgram } from './needs.js'

export const REDIS = findProgram('redis-server')
export const VALKEY = findProgram('valkey-server')

const PATIENCE = { timeout: 30_000, interval: 20 }

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'))
  await Promise.all(servers.map((server) => once(server, 'listening')))
  const ports = servers.map((server) => server.address().port)
  await Promise.all(servers.map((server) => once(server.close(), 'close')))
  return ports
}

/** Sends one inline command, and gives the reply as it is on the wire. */
async function command(port, line, isSentinel) {
  const socket = connect(port, '127.0.0.1')
  // Sentinel has no QUIT.
  if (isSentinel) socket.end(`${line}\r\n`)
  else socket.write(`${line}\r\nQUIT\r\n`)
  return Buffer.concat(await socket.toArray()).toString()
}

/**
 * Starts a server, which the caller must `stop()`. `kill()` ends it without warning, and `start()` brings it back on
 * the same port and folder. `pause()` and `resume()` leave its connections open but unanswered. With `sentinel`,
 * which is the lines of its configuration, it is a Sentinel.
 */
export async function startRedis({ program = REDIS, cluster = false, args = [], sentinel } = {}) {
  const dir = mkdtempSync(join(tmpdir(), 'trustlatch-redis-'))
  const [port, busPort] = await freePorts(2)
  const settings = ['--port', port, '--bind', '127.0.0.1', '--dir', dir, '--save', '', ...args]
  if (cluster) settings.push('--cluster-enabled', 'yes', '--cluster-port', busPort)
  if (sentinel) {
    const file = join(dir, 'sentinel.conf')
    writeFileSync(file, sentinel.join('\n'))
    settings.unshift(file)
    settings.push('--sentinel')
  }
  let child

  const server = {
    port,
    busPort,
    url: `redis://127.0.0.1:${port}`,
    command: (line) => command(port, line, sentinel !== undefined),
    pause: () => child.kill('SIGSTOP'),
    resume: () => child.kill('SIGCONT'),
    async start() {
      child = spawn(program, settings.map(String), { stdio: 'ignore' })
      await vi.waitFor(async () => expect(await server.command('PING')).toContain('PONG'), PATIENCE)
    },
    async kill() {
      if (child.kill('SIGKILL')) await once(child, 'exit')
    },
    async stop() {
      await server.kill()
      rmSync(dir, { recursive: true, force: true })
    },
  }
  try {
    await server.start()
  } catch (error) {
    await server.stop()
    throw error
  }
  return server
}

/** Three primaries that share the slots. The caller must `stop()` them. */
export async function startCluster({ program } = {}) {
  const nodes = []
  const stop = () => Promise.all(nodes.map((node) => node.stop()))
  try {
    for (const slots of ['0 5460', '5461 10922', '10923 16383']) {
      const node = await startRedis({ program, cluster: true })
      nodes.push(node)
      await node.command(`CLUSTER SET-CONFIG-EPOCH ${nodes.length}`)
      await node.command(`CLUSTER ADDSLOTSRANGE ${slots}`)
      for (const { port, busPort } of nodes.slice(0, -1))
        await node.command(`CLUSTER MEET 127.0.0.1 ${port} ${busPort}`)
    }
    for (const node of nodes) {
      await vi.waitFor(
        async () => expect(await node.command('CLUSTER INFO')).toContain('cluster_state:ok'),
        PATIENCE,
      )
    }
  } catch (error) {
    await stop()
    throw error
  }
  return { nodes, port: nodes[0].port, url: nodes[0].url, stop }
}
