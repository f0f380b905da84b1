// Preloaded into an example from the docs, so that it ends by itself and reaches nothing outside this machine.
import { Server } from 'node:net'

const { listen } = Server.prototype
Server.prototype.listen = function (...args) {
  return listen.call(
    this.unref(),
    { port: 0, host: '127.0.0.1' },
    args.find((arg) => typeof arg === 'function'),
  )
}

const { fetch } = globalThis
globalThis.fetch = (input, init) => {
  const { hostname } = new URL(input.url ?? input)
  if (hostname !== '127.0.0.1' && hostname !== 'localhost')
    throw new Error(`An example tried to reach ${hostname}`)
  return fetch(input, init)
}
