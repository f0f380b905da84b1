import {
  assertOption,
  bodyCutShort,
  hasNodeBody,
  hostOf,
  type Incoming,
  isUnread,
  mayHaveBody,
  NodeIncoming,
  type NodeRequest,
  type NodeResponse,
  takeBody,
  targetOf,
} from '@trustlatch/core/internal'
import type { Context } from 'hono'

const ADVICE = 'Mount the guard before any middleware or validator that reads the body'

/** Not `formData`, which gets a new boundary each time that it is turned back into bytes. */
const COPIES = ['arrayBuffer', 'text', 'json', 'blob']

/** What `@hono/node-server` puts in `c.env`. */
export interface NodeBindings {
  incoming: NodeRequest
  outgoing: NodeResponse
}

export function nodeBindings({ env }: Context): NodeBindings | undefined {
  return typeof env?.incoming?.url === 'string' && typeof env.outgoing?.once === 'function' ? env : undefined
}

export class HonoIncoming implements Incoming {
  readonly framework = 'hono'
  readonly method: string
  readonly target: string
  readonly headers: Headers
  readonly #node: NodeBindings | undefined
  /** Whether the first guard came before anything that reads the body. */
  readonly #cameFirst: boolean

  constructor(readonly native: Context) {
    const { raw } = native.req
    this.#node = nodeBindings(native)
    this.method = raw.method
    // The URL of a Request is normalised, while the agent signed the target as it sent it.
    this.target = this.#node?.incoming.url ?? targetOf(raw.url)
    this.headers = raw.headers
    this.#cameFirst = !raw.bodyUsed
  }

  get host(): string {
    return hostOf(this.native.req.raw)
  }

  get hasBody(): boolean {
    return this.#node ? hasNodeBody(this.#node.incoming) : mayHaveBody(this.native.req.raw)
  }

  get socket(): unknown {
    return this.#node?.incoming.socket
  }

  async readBody(limit: number): Promise<Uint8Array> {
    const bytes = await this.#read(limit)
    // An HTTP/2 request that was cut off still ends as if it were whole.
    if (this.#node?.incoming.aborted) throw bodyCutShort()
    return bytes
  }

  async #read(limit: number): Promise<Uint8Array> {
    const { req } = this.native
    if (this.#node && !mayHaveBody(req.raw)) {
      // The body of a GET is not in the Request, but it was sent and signed all the same.
      const { incoming: request, outgoing: response } = this.#node
      const { framework, native, target } = this
      return new NodeIncoming({ framework, native, request, response, target, advice: ADVICE }).readBody(
        limit,
      )
    }
    // A validator or an `amount` has read a body that no signature needed. Hono's copy is what the handler will get.
    if (this.#cameFirst && COPIES.some((kind) => kind in req.bodyCache)) {
      try {
        return new Uint8Array(await req.arrayBuffer())
      } catch {
        throw bodyCutShort()
      }
    }
    assertOption(isUnread(req.raw), `the request's body was read before the guard could hash it. ${ADVICE}`)
    try {
      return await takeBody(req.raw, limit, (request) => {
        req.raw = request
      })
    } catch (refusal) {
      // A half-read body holds the socket back, so the server could not reuse the connection.
      this.#node?.outgoing.once('finish', () => req.raw.body?.pipeTo(new WritableStream()).catch(() => {}))
      throw refusal
    }
  }
}
