import type { Readable } from 'node:stream'
import { concatBytes } from '../lib/encoding.js'
import { SetupError } from '../lib/setup.js'
import { BODY_TIMEOUT_MS, bodyCutShort, bodyTooLarge } from './body.js'

const TAP = Symbol('trustlatch.tap')

/** A copy of what has arrived, for a guard that runs after the parser. */
interface Tap {
  chunks: Uint8Array[]
  size: number
  limit: number
  complete: boolean
}

type Body = Readable & {
  complete?: boolean
  /** An HTTP/2 request that was cut off still ends as if it were whole. */
  aborted?: boolean
  readableBuffer?: Iterable<Uint8Array>
  _readableState?: { ended: boolean }
  [TAP]?: Tap
}

/** An injected request never sets `complete`, and an aborted HTTP/2 one sets it too early. */
const hasArrived = (stream: Body): boolean => stream._readableState?.ended ?? stream.complete === true

const isUntouched = (stream: Body): boolean => !stream.readableDidRead && !stream.readableEnded

/**
 * The stream that holds a request's body. Vercel drains the request, and sends its `data` and `end` listeners to a
 * stream that plays the body again. Adding a listener then returns that stream.
 */
export function bodyOf(request: Readable): Readable {
  if (!request.readableDidRead || !Object.hasOwn(request, 'on')) return request
  const probe = (): void => {}
  const source: Partial<Readable> | undefined = request.on('end', probe)
  source?.off?.('end', probe)
  return typeof source?.unshift === 'function' ? (source as Readable) : request
}

/** serverless-express marks a request as unreadable after one tick, and a parser behind the guard would then skip it. */
export function reopenBody(stream: Readable): void {
  if (!stream.readable && !stream.readableEnded && !stream.destroyed) stream.readable = true
}

/**
 * From now on, keeps a copy of up to `limit` bytes of the body as it arrives. It reads nothing itself, so it holds
 * no request up. If some of the body is gone already, it does nothing.
 */
export function tapBody(stream: Body, limit: number): void {
  const earlier = stream[TAP]
  if (earlier && earlier.size <= earlier.limit) earlier.limit = Math.max(earlier.limit, limit)
  if (earlier || !isUntouched(stream) || stream.readableEncoding) return
  const tap: Tap = { chunks: [], size: 0, limit, complete: hasArrived(stream) }
  const keep = (chunk: Uint8Array): void => {
    tap.size += chunk.length
    if (tap.size <= tap.limit) tap.chunks.push(chunk)
    else tap.chunks = []
  }
  // Only looked at: after a `read`, Node would no longer discard the body of a request that is refused.
  if (stream.readableLength > 0) {
    if (!stream.readableBuffer) return
    for (const chunk of stream.readableBuffer) keep(chunk)
  }
  const { push } = stream
  stream.push = (chunk, encoding) => {
    if (chunk === null) tap.complete = true
    else if (chunk) keep(typeof chunk === 'string' ? Buffer.from(chunk, encoding) : chunk)
    return push.call(stream, chunk, encoding)
  }
  stream[TAP] = tap
}

/** Reads a Node request's body and puts it back, so that any parser after the guard finds it unread. */
export class NodeBody {
  readonly #stream: Body
  readonly #advice: string
  readonly #kept: () => Uint8Array | undefined
  /** How much an earlier, unfinished read put back. */
  #returned: number | undefined

  /** `advice` names the fix for a body that is gone, and `kept` gives it if its reader kept the bytes. */
  constructor(stream: Readable, advice: string, kept: () => Uint8Array | undefined) {
    this.#stream = stream
    this.#advice = advice
    this.#kept = kept
  }

  async read(limit: number): Promise<Uint8Array> {
    const stream = this.#stream
    const tap = stream[TAP]
    if (stream.aborted) throw bodyCutShort()
    if (tap && tap.size > tap.limit && !this.#isWhole()) throw bodyTooLarge(tap.limit)
    if (tap?.complete && tap.size <= tap.limit) return concatBytes(tap.chunks)
    if (!this.#isWhole()) {
      const kept = this.#kept()
      if (kept) return kept
      if (stream.destroyed && !stream.readableEnded) throw bodyCutShort()
      // A parser that has met an empty body has spent nothing.
      if (stream.readableEnded && !stream.readableDidRead) return concatBytes([])
      throw new SetupError(`the request's body was read before the guard could hash it. ${this.#advice}`)
    }
    // Listening while the HTTP parser is still in the same tick would make an empty body emit `end`.
    if (!hasArrived(stream)) await new Promise(setImmediate)
    return this.#pull(limit)
  }

  /** Whether all that has arrived is still in the stream. */
  #isWhole(): boolean {
    const stream = this.#stream
    if (stream.readableEnded || stream.readableEncoding || stream.readableFlowing) return false
    const tap = stream[TAP]
    if (tap) return stream.readableLength === tap.size
    return this.#returned === undefined ? isUntouched(stream) : stream.readableLength >= this.#returned
  }

  #pull(limit: number): Promise<Uint8Array> {
    const stream = this.#stream
    const chunks: Uint8Array[] = []
    let size = 0
    let timer: ReturnType<typeof setTimeout> | undefined

    return new Promise((resolve, reject) => {
      // The bytes go back in the tick of the last read, before the stream can emit `end`.
      const stop = (refusal?: unknown): true => {
        if (timer) {
          clearTimeout(timer)
          stream.off('readable', drain).off('close', abort).off('error', abort)
        }
        const bytes = chunks.length === 1 ? (chunks[0] as Uint8Array) : Buffer.concat(chunks)
        if (size > 0 && !stream.destroyed) stream.unshift(bytes)
        this.#returned = size
        // Node restores the stream's mode a tick after its `readable` listener goes. No parser may attach before.
        const settle = (): void => (refusal ? reject(refusal) : resolve(bytes))
        if (timer) process.nextTick(settle)
        else settle()
        return true
      }
      const abort = (): true => stop(bodyCutShort())
      const drain = (): boolean => {
        // Asking for the exact length keeps `end` from firing.
        while (stream.readableLength > 0 && size <= limit && !stream.destroyed) {
          const chunk: Uint8Array = stream.read(stream.readableLength)
          chunks.push(chunk)
          size += chunk.length
        }
        if (stream.destroyed || stream.aborted) return abort()
        if (size > limit) return stop(bodyTooLarge(limit))
        return hasArrived(stream) && stop()
      }
      if (drain()) return
      timer = setTimeout(abort, BODY_TIMEOUT_MS)
      stream.on('readable', drain).on('close', abort).on('error', abort)
    })
  }
}
