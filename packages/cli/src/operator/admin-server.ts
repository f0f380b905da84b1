import { createHash, randomBytes, timingSafeEqual } from 'node:crypto'
import { createServer, type IncomingMessage } from 'node:http'
import type { AddressInfo } from 'node:net'
import { adminPages } from '@trustlatch/admin'
import type { Verifier } from '@trustlatch/core'
import { closeServer, listenOnLoopback, readBody, toRequest } from '../io/loopback.js'

const DEFAULT_PORT = 4456

const digest = (text: string): Buffer => createHash('sha256').update(text).digest()

const refusal = (status: number, text: string): Response =>
  new Response(`${text}\n`, { status, headers: { 'x-content-type-options': 'nosniff' } })

/** Another name in `Host` gives away DNS rebinding. The port may differ, as it does through an SSH tunnel. */
const isForLoopback = ({ headers }: IncomingMessage): boolean =>
  /^(127\.0\.0\.1|localhost|\[::1\])(:\d{1,5})?$/.test(headers.host ?? '')

/**
 * Serves the operator's pages on loopback. The secret is the first segment of every path. A cookie would not do, since
 * a browser sends it to every other port of this machine too.
 */
export async function startAdminServer(
  verifier: Verifier,
  operator: string,
  port: number | undefined,
): Promise<{ url: string; close(): Promise<void> }> {
  const secret = randomBytes(24).toString('base64url')
  const pages = adminPages({
    verifier,
    basePath: `/${secret}`,
    authorize({ url }) {
      const [, given = ''] = new URL(url).pathname.split('/')
      return timingSafeEqual(digest(given), digest(secret)) ? operator : undefined
    },
  })

  async function answer(message: IncomingMessage): Promise<Response> {
    if (!isForLoopback(message)) return refusal(403, 'trustlatch admin answers only to loopback hosts.')
    const body = await readBody(message)
    return body ? pages(toRequest(message, body)) : refusal(413, 'The body is larger than 1 MiB.')
  }

  const server = createServer({ requestTimeout: 30_000, headersTimeout: 30_000 }, async (message, reply) => {
    const response = await answer(message).catch(() => refusal(400, 'The request could not be read.'))
    reply.writeHead(response.status, Object.fromEntries(response.headers)).end(await response.text())
  })
  await listenOnLoopback(server, port, DEFAULT_PORT)
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/${secret}/`,
    close: () => closeServer(server),
  }
}
