import type { ResponseSummary } from '@trustlatch/core'
import { type Exchange, fromFetch, fromNode } from '@trustlatch/core/extend'
import { bodyCutShort, serverlessHost } from '@trustlatch/core/internal'
import type { Context } from 'hono'
import { HonoRouter } from './router.js'

const ADVICE = 'Mount the guard before any middleware or validator that reads the body'

/** Not `formData`, which gets a new boundary each time that it is turned back into bytes. */
const COPIES = ['arrayBuffer', 'text', 'json', 'blob']

/** What `@hono/node-server` puts in `c.env`. */
interface NodeBindings {
  incoming: Parameters<typeof fromNode>[0]
  outgoing: Parameters<typeof fromNode>[1]
}

function nodeBindings({ env }: Context): NodeBindings | undefined {
  return typeof env?.incoming?.url === 'string' && typeof env.outgoing?.once === 'function' ? env : undefined
}

/** Hono's request. On Node, what the Fetch `Request` hides is taken from Node's own. */
export class HonoExchange implements Exchange {
  readonly native: Context
  readonly method: string
  readonly target: string
  readonly headers: Headers
  readonly router: HonoRouter
  readonly #bindings: NodeBindings | undefined
  /** Node's view of the request where there is one, and otherwise the Fetch view. */
  readonly #host: Exchange
  /** Whether this guard came before anything that reads the body. */
  readonly #cameFirst: boolean

  constructor(c: Context) {
    const { raw } = c.req
    this.#bindings = nodeBindings(c)
    this.#host = this.#bindings
      ? fromNode(this.#bindings.incoming, this.#bindings.outgoing, { advice: ADVICE })
      : fromFetch(raw)
    this.#cameFirst = !raw.bodyUsed
    this.native = c
    this.method = raw.method
    // The URL of a Request is normalised, while the agent signed the target as it sent it.
    this.target = this.#host.target
    this.headers = raw.headers
    this.router = new HonoRouter(c)
  }

  get isOnNode(): boolean {
    return this.#bindings !== undefined
  }

  get host(): string {
    return this.#host.host
  }

  get hasBody(): boolean {
    return this.#host.hasBody
  }

  get socket(): unknown {
    return this.#host.socket
  }

  get hasResponded(): boolean {
    return this.native.finalized || this.#host.hasResponded === true
  }

  onEnd(listener: (response?: ResponseSummary) => Promise<void>): void {
    this.#host.onEnd?.(listener)
  }

  keepResponseText(): void {
    this.#host.keepResponseText?.()
  }

  onHead(listener: (head: ResponseSummary) => void): void {
    this.#host.onHead?.(listener)
  }

  /** Lets work outlive the response on runtimes that would otherwise cancel it, or else has the response wait for it. */
  keepAlive(work: Promise<void>): Promise<void> | void {
    if (this.isOnNode) return this.#host.keepAlive?.(work)
    try {
      this.native.executionCtx.waitUntil(work)
    } catch {
      // Hono throws where there is no execution context. On a server the work simply goes on, but Lambda would pause it.
      if (this.native.env?.event || serverlessHost()) return work
    }
  }

  async readBody(limit: number): Promise<Uint8Array> {
    const bytes = await this.#read(limit)
    // An HTTP/2 request that was cut off still ends as if it were whole.
    if (this.#bindings?.incoming.aborted) throw bodyCutShort()
    return bytes
  }

  async #read(limit: number): Promise<Uint8Array> {
    const { req } = this.native
    const replaceRequest = (request: Request): void => {
      req.raw = request
    }
    const current = fromFetch(req.raw, { replaceRequest, advice: ADVICE })
    // The body of a GET is not in the Request, but it was sent and signed all the same.
    if (this.isOnNode && !current.hasBody) return this.#host.readBody(limit)
    // A validator or an `amount` has read a body that no signature needed. Hono's copy is what the handler will get.
    if (this.#cameFirst && COPIES.some((kind) => kind in req.bodyCache)) {
      try {
        return new Uint8Array(await req.arrayBuffer())
      } catch {
        throw bodyCutShort()
      }
    }
    try {
      return await current.readBody(limit)
    } catch (refusal) {
      // A half-read body holds the socket back, so the server could not reuse the connection.
      this.#bindings?.outgoing.once('finish', () =>
        req.raw.body?.pipeTo(new WritableStream()).catch(() => {}),
      )
      throw refusal
    }
  }
}
