// A load generator that does as little as it can: requests are bytes made ahead, and replies are only delimited.
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { connect } from 'node:net'

export const ORIGIN = 'http://api.test'
const CONNECTIONS = 32

export function toBytes({ method = 'GET', path = '/data', headers, body = '' }) {
  const fields = {
    host: new URL(ORIGIN).host,
    ...headers,
    ...(body && { 'content-length': Buffer.byteLength(body) }),
  }
  const lines = Object.entries(fields).map(([name, value]) => `${name}: ${value}\r\n`)
  return Buffer.from(`${method} ${path} HTTP/1.1\r\n${lines.join('')}\r\n${body}`)
}

/** A keep-alive connection. `send(bytes)` gives the status of the reply. */
export async function openConnection(port) {
  const socket = connect({ port, host: '127.0.0.1', noDelay: true }).setEncoding('latin1')
  await once(socket, 'connect')
  let text = ''
  let waiter
  socket
    .on('error', () => {})
    .on('close', () => waiter?.reject(new Error('The server closed the connection')))
  socket.on('data', (chunk) => {
    text += chunk
    const end = text.indexOf('\r\n\r\n') + 4
    if (end < 4) return
    const length = /^content-length: (\d+)/im.exec(text.slice(0, end))?.[1]
    if (length === undefined ? !text.endsWith('0\r\n\r\n') : text.length < end + Number(length)) return
    const { resolve } = waiter
    waiter = undefined
    resolve(Number(text.slice(9, 12)))
    text = ''
  })
  const send = (bytes) =>
    new Promise((resolve, reject) => {
      waiter = { resolve, reject }
      socket.write(bytes)
    })
  return { socket, send }
}

/** Starts a server process. `ask()` gives its answer to a message. */
export async function startProcess(module, config, execArgv = []) {
  const child = fork(new URL(module, import.meta.url), {
    execArgv,
    env: { ...process.env, NODE_ENV: 'production' },
  })
  const died = once(child, 'exit').then(([code]) =>
    Promise.reject(new Error(`The server exited with ${code}`)),
  )
  died.catch(() => {})
  const ask = async (message = {}) => {
    child.send(message)
    return (await Promise.race([once(child, 'message'), died]))[0]
  }
  const stop = () => {
    if (child.connected) child.disconnect()
    return died.catch(() => {})
  }
  return { ask, stop, ...(await ask(config)) }
}

/** Starts a contender and connects to it. */
export async function startContender(config, execArgv) {
  const { ask, stop, port } = await startProcess('./server.js', { origin: ORIGIN, ...config }, execArgv)
  const connections = await Promise.all(Array.from({ length: CONNECTIONS }, () => openConnection(port)))
  return {
    stop,
    /** Sends the requests, each of which must get `status`. Times are in microseconds. */
    async round(requests, status) {
      const latencies = []
      let next = 0
      const before = await ask()
      const start = performance.now()
      await Promise.all(
        connections.map(async ({ send }) => {
          while (next < requests.length) {
            const sent = performance.now()
            const got = await send(requests[next++])
            if (got !== status)
              throw new Error(`${config.framework} with ${config.guard} answered ${got}, not ${status}`)
            latencies.push((performance.now() - sent) * 1000)
          }
        }),
      )
      const perSecond = (requests.length / (performance.now() - start)) * 1000
      return { cpu: ((await ask()).cpu - before.cpu) / requests.length, perSecond, latencies }
    },
  }
}

export function quantile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.round((values.length - 1) * share)]
}
