import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createServer } from 'node:net'
import { createClient } from 'redis'

/** Starts the redis-server on PATH, which ends with this process at the latest, and connects to it. */
export async function startRedis() {
  const probe = createServer().listen(0, '127.0.0.1')
  await once(probe, 'listening')
  const { port } = probe.address()
  await once(probe.close(), 'close')
  const server = spawn('redis-server', ['--port', port, '--bind', '127.0.0.1', '--save', ''], {
    stdio: 'ignore',
  })
  process.on('exit', () => server.kill())
  const url = `redis://127.0.0.1:${port}`
  const client = await createClient({ url })
    .on('error', () => {})
    .connect()
  function stop() {
    client.destroy()
    server.kill()
  }
  return { url, client, stop }
}
