import type { Exchange, Router } from '../exchange.js'
import { withTimeout } from '../lib/async.js'
import { assertOption } from '../lib/setup.js'
import { readCapped, readChunks } from '../lib/streams.js'
import { BODY_TIMEOUT_MS, bodyCutShort, bodyTooLarge } from './body.js'
import { adoptBody } from './reread.js'

/**
 * The path and query of an absolute URL, cut out as they stand. GraphQL Yoga for one reads parameters from the first `?`
 * on, also where that is in a fragment or came in with the `Host` header. So all that follows the host stays in the
 * target, where no signature matches it, except for a plain anchor.
 */
function targetOf(url: string): string {
  const target = url.replace(/^[a-z][\w+.-]*:\/\/[^/?#\\]*/i, '')
  return target.includes('#') ? target.replace(/^([^#]*)#[\w-]*$/, '$1') : target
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

/** Copied by member, since a server's own kind of request may not pass for a `Request`. `cf` is Cloudflare's. */
function withBody(request: Request, body: Uint8Array | ReadableStream): Request {
  const { url, method, headers, signal, cf } = request as Request & { cf?: unknown }
  return new Request(url, { method, headers, signal, cf, body, duplex: 'half' } as RequestInit)
}

/** The requests of @whatwg-node never set `bodyUsed`, but their body is also a stream of Node's. */
function isBodySpent({ body, bodyUsed }: Request): boolean {
  return Boolean(bodyUsed || body?.locked || (body as { readableDidRead?: boolean } | null)?.readableDidRead)
}

/** Reads the body, and gives `replace` one from which all of it can be read again, even after a refusal. */
async function takeBody(
  request: Request,
  limit: number,
  replace: (body: Uint8Array | ReadableStream) => void,
): Promise<Uint8Array> {
  const reader = (request.body as ReadableStream<Uint8Array>).getReader()
  const chunks: Uint8Array[] = []
  const reading = readChunks(reader, limit, chunks)
  try {
    const bytes = await awaitBody(reading, limit)
    replace(bytes)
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
    replace(rest)
    throw refusal
  }
}

/** What {@link fromFetch} may be told besides the request. */
export interface FetchOptions extends Pick<Exchange, 'keepAlive'> {
  /** What the callbacks of rules are given. Default: the request. */
  native?: object
  router?: Router
  /** Takes a request with the same body, in place of the one that the guard has read. Without it, a clone is read. */
  replaceRequest?(request: Request): void
  /** Names the fix for a body that was read before the guard. */
  advice?: string
}

class FetchExchange implements Exchange {
  readonly native: object
  readonly method: string
  readonly target: string
  readonly headers: Headers
  readonly router: Router | undefined
  readonly #request: Request
  readonly #options: FetchOptions

  constructor(request: Request, options: FetchOptions) {
    this.native = options.native ?? request
    this.method = request.method
    this.target = targetOf(request.url)
    this.headers = request.headers
    this.router = options.router
    this.#request = request
    this.#options = options
  }

  get host(): string {
    return this.headers.get('host') ?? new URL(this.#request.url).host
  }

  /** A `Request` cannot hold a body for these methods, and on some runtimes asking for it is costly. */
  get hasBody(): boolean {
    return this.method !== 'GET' && this.method !== 'HEAD' && this.#request.body !== null
  }

  async readBody(limit: number): Promise<Uint8Array> {
    const request = this.#request
    const { replaceRequest, advice = 'Verify first, or read a clone' } = this.#options
    assertOption(
      !isBodySpent(request),
      `the request's body was read before the guard could hash it. ${advice}`,
    )
    if (replaceRequest) return takeBody(request, limit, (body) => replaceRequest(withBody(request, body)))
    const copy = request.clone()
    // In GraphQL Yoga and whatever else is built on @whatwg-node, the clone is the request itself.
    if (copy === request) return takeBody(request, limit, (body) => adoptBody(request, body))
    return awaitBody(readCapped(copy.body as ReadableStream<Uint8Array>, limit), limit)
  }

  keepAlive(work: Promise<void>): Promise<void> | void {
    return this.#options.keepAlive ? this.#options.keepAlive(work) : work
  }
}

/**
 * Hands a Fetch `Request` to a guard. Nothing here can see the response, so call the outcome's `finish` with it.
 * A refusal waits for `onDecision`, unless `keepAlive` takes that work over.
 */
export function fromFetch(request: Request, options: FetchOptions = {}): Exchange {
  assertOption(
    typeof request?.url === 'string' && typeof request.headers?.get === 'function',
    'verify and fromFetch take a Fetch Request',
  )
  return new FetchExchange(request, options)
}
