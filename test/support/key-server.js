import { generateKey } from 'trustlatch/agent'
import { createIssuer } from 'trustlatch/issuer'
import { listen } from './http.js'
import { createClock, ORIGIN } from './world.js'

/**
 * An issuer on a real socket. A test changes `keys` (what is published), `revoked`, and `fault`: `'stall'`, `'die'`,
 * or a handler that answers instead. `fetches` counts the requests for each document.
 */
export async function startKeyServer() {
  const clock = createClock()
  const server = { clock, keys: [], revoked: [], fault: undefined, fetches: { keys: 0, status: 0 } }

  server.url = await listen(async (req, res) => {
    const document = req.url.replace('/.well-known/agent-trust-', '')
    server.fetches[document]++
    if (server.fault === 'stall') return
    if (server.fault === 'die') return req.socket.destroy()
    if (await server.fault?.(document, res)) return
    res.end(
      document === 'keys'
        ? JSON.stringify({ keys: server.keys })
        : await server.issuer.statusList(server.revoked),
    )
  })

  /** Makes a new signing key, and publishes it beside the old ones unless told not to. */
  server.rotate = async ({ publish = true } = {}) => {
    const { privateJwk } = await generateKey()
    const issuer = await createIssuer({
      issuer: server.url,
      keys: [privateJwk],
      statusSize: 1024,
      now: clock.now,
    })
    if (publish) Object.assign(server, { issuer, privateJwk, keys: [...server.keys, ...issuer.jwks().keys] })
    return issuer
  }
  server.token = (grant, issuer = server.issuer) =>
    issuer.issue({ subject: 'bot', trustLevel: 'L2', audience: ORIGIN, expiresIn: 86_400, ...grant })
  server.options = { origin: ORIGIN, issuers: [{ issuer: server.url }], now: clock.now }

  await server.rotate()
  return server
}
