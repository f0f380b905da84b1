import { once } from 'node:events'
import { connect, createServer } from 'node:net'
import { onTestFinished } from 'vitest'

/**
 * Stands between a client and a test's server until the test ends. `sent` is what the client has written. After
 * `hold()` replies are kept back, until `release()` passes them on or `cut()` drops them with the connection.
 */
export async function startProxy(server) {
  const links = new Set()
  const listener = createServer((client) => {
    const link = { client, upstream: connect(server.port, '127.0.0.1') }
    links.add(link)
    client.on('data', (chunk) => {
      proxy.sent += chunk
      link.upstream.write(chunk)
    })
    link.upstream.on('data', (chunk) => client.write(chunk))
    for (const socket of [client, link.upstream]) socket.on('error', () => {})
  })
  await once(listener.listen(0, '127.0.0.1'), 'listening')
  const { port } = listener.address()
  const proxy = {
    port,
    url: `redis://127.0.0.1:${port}`,
    sent: '',
    hold() {
      for (const { upstream } of links) upstream.pause()
    },
    release() {
      for (const { upstream } of links) upstream.resume()
    },
    cut() {
      for (const { client, upstream } of links) for (const socket of [client, upstream]) socket.destroy()
      links.clear()
    },
  }
  onTestFinished(() => {
    proxy.cut()
    listener.close()
  })
  return proxy
}
