// Some payment middleware says only in the body of its 402 whether the money may have moved.
import { withTimeout } from '../lib/async.js'
import { concatBytes, utf8 } from '../lib/encoding.js'
import { readCapped } from '../lib/streams.js'
import type { ResponseSummary } from '../types.js'

const MAX_BYTES = 16 * 1024
/** Such a body is ready at once, and on some hosts the response waits for it to be read. */
const TIMEOUT_MS = 1000

interface Sender {
  statusCode: number
  write(...args: never[]): unknown
  end(...args: never[]): unknown
}

interface Copy {
  chunks: Uint8Array[]
  size: number
}

const copies = new WeakMap<object, Copy>()

const decode = (bytes: Uint8Array): string => new TextDecoder().decode(bytes)

/** From now on, keeps a copy of what is written to a Node response whose status is 402. */
export function tapResponseText(response: Sender): void {
  if (copies.has(response)) return
  const copy: Copy = { chunks: [], size: 0 }
  copies.set(response, copy)
  for (const name of ['write', 'end'] as const) {
    const send = response[name]
    response[name] = (...args) => {
      if (response.statusCode === 402 && copy.size <= MAX_BYTES) addChunk(copy, args[0])
      return send.apply(response, args)
    }
  }
}

function addChunk(copy: Copy, chunk: unknown): void {
  const bytes = typeof chunk === 'string' ? utf8(chunk) : chunk
  if (!(bytes instanceof Uint8Array)) return
  copy.size += bytes.length
  if (copy.size <= MAX_BYTES) copy.chunks.push(Uint8Array.from(bytes))
}

/** What {@link tapResponseText} has kept, if that is all of it. */
export function tappedText(response: Sender): string | undefined {
  const copy = response.statusCode === 402 ? copies.get(response) : undefined
  return copy && copy.size <= MAX_BYTES ? decode(concatBytes(copy.chunks)) : undefined
}

/** Adds `bodyText` to a Fetch `Response` with the status 402. It reads a clone, which it takes at once, and never rejects. */
export async function withBodyText(response: ResponseSummary): Promise<ResponseSummary> {
  const { status, headers } = response
  try {
    const clone = status === 402 ? (response as Partial<Response>).clone?.() : undefined
    // In whatever is built on @whatwg-node, the clone is the response itself.
    if (!clone?.body || clone === response) return response
    const bytes = await withTimeout(readCapped(clone.body, MAX_BYTES), TIMEOUT_MS)
    return bytes ? { status, headers, bodyText: decode(bytes) } : response
  } catch {
    return response
  }
}
