import { withTimeout } from '../lib/async.js'
import { assertOption } from '../lib/setup.js'
import { readCapped, readChunks } from '../lib/streams.js'
import { BODY_TIMEOUT_MS, bodyCutShort, bodyTooLarge, type Incoming } from '../pipeline/incoming.js'

/** The path and query of an absolute URL, cut out as they stand. */
export function targetOf(url: string): string {
  const end = url.indexOf('#')
  return url.slice(url.indexOf('/', url.indexOf('//') + 2), end < 0 ? undefined : end)
}

export function hostOf(request: Request): string {
  return request.headers.get('host') ?? new URL(request.url).host
}

/** A `Request` cannot hold a body for these methods, and on some runtimes asking for it is costly. */
export function mayHaveBody(request: Request): boolean {
  return request.method !== 'GET' && request.method !== 'HEAD' && request.body !== null
}

async function awaitBody(reading: Promise<Uint8Array | undefined>, limit: number): Promise<Uint8Array> {
  let bytes: Uint8Array | undefined
  try {
    bytes = await withTimeout(reading, BODY_TIMEOUT_MS)
  } catch {
    throw bodyCutShort()
  }
  if (!bytes) throw bodyTooLarge(limit)
  return bytes
}

export function isUnread(request: Request): boolean {
  return !request.bodyUsed && !request.body?.locked
}

/** Reads the body, and gives `replace` a request from which all of it can be read again, even after a refusal. */
export async function takeBody(
  request: Request,
  limit: number,
  replace: (request: Request) => void,
): Promise<Uint8Array> {
  const reader = (request.body as ReadableStream<Uint8Array>).getReader()
  const chunks: Uint8Array[] = []
  const reading = readChunks(reader, limit, chunks)
  // Copied by member, since a server's own kind of request may not pass for a `Request`. `cf` is Cloudflare's.
  const { url, method, headers, signal, cf } = request as Request & { cf?: unknown }
  const withBody = (body: Uint8Array | ReadableStream): Request =>
    new Request(url, { method, headers, signal, cf, body, duplex: 'half' } as RequestInit)
  try {
    const bytes = await awaitBody(reading, limit)
    replace(withBody(bytes))
    return bytes
  } catch (refusal) {
    const rest = new ReadableStream<Uint8Array>(
      {
        async pull(controller) {
          await reading
          const chunk = chunks.shift() ?? (await reader.read()).value
          if (chunk) controller.enqueue(chunk)
          else controller.close()
        },
        cancel: (reason) => reader.cancel(reason),
      },
      { highWaterMark: 0 },
    )
    replace(withBody(rest))
    throw refusal
  }
}

/** A Fetch `Request` that stays in the caller's hands, so its body is read from a clone. */
export class FetchIncoming implements Incoming {
  readonly framework = 'fetch'
  readonly socket = undefined
  readonly method: string
  readonly target: string
  readonly headers: Headers

  constructor(readonly native: Request) {
    this.method = native.method
    this.target = targetOf(native.url)
    this.headers = native.headers
  }

  get host(): string {
    return hostOf(this.native)
  }

  get hasBody(): boolean {
    return mayHaveBody(this.native)
  }

  async readBody(limit: number): Promise<Uint8Array> {
    assertOption(
      isUnread(this.native),
      "the request's body was read before verify(). Verify first, or read a clone",
    )
    return awaitBody(readCapped(this.native.clone().body as ReadableStream<Uint8Array>, limit), limit)
  }
}
