// A WebSocket server for verified agents. Node hands an upgrade to no middleware, so the verifier is called here.
import { createServer, STATUS_CODES } from 'node:http'
import { createVerifier } from 'trustlatch'
import { WebSocketServer } from 'ws'

/** A freeze or a revocation closes no open socket. So each is closed after this long, and its agent must connect again. */
const MAX_CONNECTION_MS = 5 * 60_000

async function refuse(socket, verdict) {
  const body = await verdict.toResponse().text()
  const headers = { ...verdict.headers, connection: 'close', 'content-length': Buffer.byteLength(body) }
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`)
  socket.end(
    `HTTP/1.1 ${verdict.status} ${STATUS_CODES[verdict.status]}\r\n${lines.join('')}\r\n${body}`,
    () => socket.destroy(),
  )
}

function chat(connection, agent) {
  const timer = setTimeout(() => connection.close(1001, 'Connect again'), MAX_CONNECTION_MS)
  connection.on('close', () => clearTimeout(timer))
  connection.on('error', () => connection.terminate())
  connection.on('message', (text) => connection.send(`${agent.id} said ${text}`))
}

/** `options` are the verifier's. */
export function createChatServer(options) {
  const verifier = createVerifier({ ...options, client: (req) => ({ ip: req.socket.remoteAddress }) })
  const sockets = new WebSocketServer({ noServer: true, maxPayload: 64 * 1024 })

  async function upgrade(req, socket, head) {
    // Only the path and query of this URL are used. The agent signs for the verifier's `origin`.
    const request = new Request(`http://localhost${req.url}`, { method: req.method, headers: req.headers })
    const verdict = await verifier.verify(request, { scopes: ['chat'] }, { native: req })
    if (!verdict.allowed) return refuse(socket, verdict)
    let response
    sockets.handleUpgrade(req, socket, head, (connection) => {
      response = { status: 101, headers: new Headers() }
      chat(connection, verdict.agent)
    })
    await verdict.finish(response)
  }

  return createServer((_req, res) => res.writeHead(426).end()).on('upgrade', (req, socket, head) => {
    socket.on('error', () => socket.destroy())
    upgrade(req, socket, head).catch(() => socket.destroy())
  })
}
