// Starts the proxies that are programs of their own, and reads from Linux what a process has used.
import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { ORIGIN, openConnection } from './load.js'

const BIN = fileURLToPath(new URL('../../dist/cli/src/bin.js', import.meta.url))

/** Microseconds on a CPU, on all threads. */
export function cpuOf(pid) {
  const ofThread = (id) => Number(readFileSync(`/proc/${pid}/task/${id}/schedstat`, 'utf8').split(' ')[0])
  return readdirSync(`/proc/${pid}/task`).reduce((sum, id) => sum + ofThread(id), 0) / 1000
}

/** The most megabytes that were ever resident. */
export function peakMemoryOf(pid) {
  return (Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) * 1024) / 1e6
}

function start(program, args) {
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'inherit'] })
  const stop = () => child.kill()
  process.on('exit', stop)
  return { child, stop, pid: child.pid }
}

/** The real command. Like the others, it keeps its connections to the service while it waits for its turn. */
export async function startOurProxy(folder, { issuer, upstream }) {
  const file = join(folder, 'proxy.json')
  const routes = [
    { path: '/open', public: true },
    ...['/data', '/download', '/events'].map((path) => ({ path })),
  ]
  writeFileSync(
    file,
    JSON.stringify({
      upstream,
      origin: ORIGIN,
      port: 0,
      issuers: [{ issuer }],
      routes,
      timeouts: { keepAlive: 3600 },
    }),
  )
  const { child, ...proxy } = start(process.execPath, [BIN, 'proxy', '--config', file])
  for await (const line of createInterface(child.stdout)) {
    const { url } = JSON.parse(line)
    if (!url) continue
    child.stdout.resume()
    return { ...proxy, port: Number(new URL(url).port) }
  }
  throw new Error('The proxy did not start')
}

/** One process that checks nothing and keeps its connections. Gives nothing if nginx is not on PATH. */
export async function startNginx(folder, { upstream }) {
  if (spawnSync('nginx', ['-v']).error) return undefined
  const probe = createServer().listen(0, '127.0.0.1')
  await once(probe, 'listening')
  const { port } = probe.address()
  await once(probe.close(), 'close')
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (name) => `${name}_temp_path ${name};`,
  )
  writeFileSync(
    join(folder, 'nginx.conf'),
    `daemon off; master_process off; pid nginx.pid; events {}
    http {
      access_log off; keepalive_requests 100000000; keepalive_timeout 1h; ${temporary.join(' ')}
      upstream service { server ${new URL(upstream).host}; keepalive 64; }
      server {
        listen 127.0.0.1:${port};
        location / { proxy_pass http://service; proxy_http_version 1.1; proxy_set_header Connection ""; }
      }
    }`,
  )
  const { pid, stop } = start('nginx', ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr'])
  for (let attempt = 0; attempt < 200; attempt++) {
    const connection = await openConnection(port).catch(() => sleep(50))
    connection?.socket.destroy()
    if (connection) return { pid, stop, port }
  }
  throw new Error('nginx did not start')
}
