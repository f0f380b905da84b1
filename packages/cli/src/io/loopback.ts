// What the small servers of `dev` and `admin` share.
import { once } from 'node:events'
import type { IncomingMessage, Server } from 'node:http'
import { errorCode, Failure } from './failure.js'

const MAX_BODY_BYTES = 1024 * 1024

/** Without `port`, it takes `defaultPort`, or any if that is in use. */
export async function listenOnLoopback(
  server: Server,
  port: number | undefined,
  defaultPort: number,
): Promise<void> {
  try {
    await once(server.listen(port ?? defaultPort, '127.0.0.1'), 'listening')
  } catch (error) {
    if (port === undefined) return listenOnLoopback(server, 0, defaultPort)
    const cause = errorCode(error) === 'EADDRINUSE' ? 'is in use' : 'cannot be opened'
    throw new Failure('port', `Port ${port} ${cause}. Choose another with --port.`)
  }
}

/** Stops listening, and drops the connections that are still open. */
export async function closeServer(server: Server): Promise<void> {
  const closed = once(server.close(), 'close')
  server.closeAllConnections()
  await closed
}

/** Gives `undefined` past 1 MiB. It reads to the end even then, so that the client is still there for the answer. */
export async function readBody(message: IncomingMessage): Promise<Buffer | undefined> {
  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of message) {
    size += chunk.length
    if (size <= MAX_BODY_BYTES) chunks.push(chunk)
  }
  return size <= MAX_BODY_BYTES ? Buffer.concat(chunks) : undefined
}

/** Call it only once `Host` has been checked. */
export function toRequest({ method, url, headers }: IncomingMessage, body: Buffer): Request {
  if (!url?.startsWith('/')) throw new TypeError('the target is no path')
  const init = { method, headers, body: method === 'GET' || method === 'HEAD' ? undefined : body }
  return new Request(`http://${headers.host}${url}`, init as RequestInit)
}
