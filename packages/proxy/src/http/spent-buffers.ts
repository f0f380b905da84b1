// Node gives each chunk of a body a buffer of its own, and V8 lets 64 MB of spent buffers pile up before it frees any.
// One fast download would thus double the proxy's memory. A collection of the young generation frees them at little cost.
import type { Readable } from 'node:stream'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'

const BYTES_BETWEEN_COLLECTIONS = 8 * 2 ** 20

type Collect = (options: { type: 'minor' }) => void

let collect: Collect | undefined
let bytesSinceCollection = 0

/** V8 offers its collector only to contexts that are made after the flag is set. Without it, the buffers are freed later. */
function loadCollector(): Collect {
  setFlagsFromString('--expose-gc')
  return runInNewContext('globalThis.gc') ?? (() => {})
}

function count(chunk: Buffer): void {
  bytesSinceCollection += chunk.length
  if (bytesSinceCollection < BYTES_BETWEEN_COLLECTIONS) return
  bytesSinceCollection = 0
  collect ??= loadCollector()
  collect({ type: 'minor' })
}

/** Frees the chunks of a body soon after they have passed. Call it once the body is piped, since it makes a stream flow. */
export function freeSpentBuffers(body: Readable): void {
  body.on('data', count)
}
