import type { Readable } from 'node:stream'
import type { Context } from '../io/context.js'
import { Bridge } from './bridge.js'
import { Endpoint } from './endpoint.js'
import { MAX_MESSAGE_BYTES } from './json-rpc.js'
import { readLines } from './lines.js'

interface BridgeOptions {
  stdin: Readable
  url: URL
  fetch: typeof fetch
  headers: Headers
  timeoutSeconds: number
}

/** Bridges until the client closes standard input and has its answers, or until the process is told to stop. */
export async function runBridge({ out, host }: Context, options: BridgeOptions): Promise<void> {
  const { stdin, url, fetch, headers, timeoutSeconds } = options
  const bridge = new Bridge(new Endpoint(url, fetch, headers), out, timeoutSeconds)

  async function serve(): Promise<void> {
    for await (const line of readLines(stdin, MAX_MESSAGE_BYTES)) await bridge.receive(line)
    await bridge.drain()
  }

  try {
    await Promise.race([serve(), host.interrupted()])
  } finally {
    stdin.destroy()
    await bridge.close()
  }
}
