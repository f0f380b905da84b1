// Bun's and Deno's own HTTP servers. Prints the port.
import { handle } from './handler.js'

const { Bun, Deno } = globalThis
const address = { hostname: '127.0.0.1', port: 0 }
const port = Bun
  ? Bun.serve({ ...address, fetch: handle }).port
  : Deno.serve({ ...address, onListen() {} }, handle).addr.port
console.log(String(port))
