// The seam for adapters: what only a framework knows about a request, in a shape that every framework can give.
import type { Origin } from './origin.js'
import type { AgentRequest, Async, Client, ResponseSummary } from './types.js'

/** A route that matches the request. */
export interface Route {
  /** The paths that it may stand for, with `{}` for each parameter, or `undefined` if they cannot be known. */
  templates: readonly string[] | undefined
  /** Whether it ends in a wildcard, which may serve one operation or stand in front of many. */
  wildcard: boolean
  /** Whether it may leave the request to a later route. */
  passesOn: boolean
}

/** What the framework's router makes of a request. Each member is read anew whenever it is needed. */
export interface Router {
  /** The method now, which middleware may have changed. */
  readonly method: string
  /** The whole path now, after any rewrite, with no query. */
  readonly path: string
  /** Set if it takes `/A` for `/a`. */
  readonly ignoresCase?: boolean
  /** Set if it may end a path at a semicolon, or let a parameter be empty. */
  readonly isLenient?: boolean
  /** Set if `routes` has to search, so that it should be asked only where there is doubt. */
  readonly isSlow?: boolean
  /** The pattern of the route, if the router has chosen one before any guard runs. */
  readonly chosenPattern?: string | undefined
  /** The routes that match, in the order in which they will be tried. */
  routes?(): Iterable<Route>
  /** The pattern of the route that the request is for, such as `/orders/:id`. It becomes `decision.route`. */
  pattern?(): string | undefined
}

/** One request and its response, as an adapter hands them to a guard. `fromNode` and `fromFetch` make one. */
export interface Exchange {
  /** What the callbacks of rules are given. Guards that get the same object are at work on the same request. */
  readonly native: object
  /** The method as it arrived. */
  readonly method: string
  /** The path and query as they arrived, neither decoded nor normalised. */
  readonly target: string
  /** The `Host` header, or HTTP/2's `:authority`. */
  readonly host: string
  readonly headers: Pick<Headers, 'get'>
  /** False only if there is certainly no body. */
  readonly hasBody: boolean
  /** The framework's own limit on this route's body, in bytes. */
  readonly bodyLimit?: number | undefined
  /** Node's socket, where there is one. */
  readonly socket?: unknown
  readonly router?: Router | undefined
  /** Whether something has begun to answer, so that a refusal now undoes nothing and the response still decides. */
  readonly hasResponded?: boolean
  /** Gives the exact bytes, and refuses past `limit`. Whatever happens, the handler can still read the whole body. */
  readBody(limit: number): Promise<Uint8Array>
  /** Arranges that `readBody` still works after a parser has read up to `limit` bytes. */
  keepBody?(limit: number): void
  /**
   * Calls `listener` when the response has ended, with no argument if the caller went away, and at once if that has
   * happened already. An adapter that has no `onEnd` must call the outcome's `finish`.
   */
  onEnd?(listener: (response?: ResponseSummary) => Promise<void>): void
  /** Is called after `onEnd` for a request that carries a payment. It arranges that the listener is given `bodyText`. */
  keepResponseText?(): void
  /** Calls `listener` when the response's status and headers are written. */
  onHead?(listener: (head: ResponseSummary) => void): void
  /**
   * Is given work that may outlive a refusal, such as `onDecision`. For a host that stops once it has answered, return
   * the work, and the refusal waits for it.
   */
  keepAlive?(work: Promise<void>): Async<void>
}

/** A part of the API that is an OAuth resource of its own, such as an MCP endpoint. Its URL is the origin and `path`. */
export interface PolicyEndpoint {
  /** The literal path, as the app receives it. */
  path: string
  /** Set if every path below `path` belongs to it too. */
  includesBelow?: boolean | undefined
  /** What a caller needs to begin with. A 401 names them, although the body that chooses the rule was not read. */
  scopes?: readonly string[] | undefined
}

/** A request as formats and policies see it. A format's `method` is the one that arrived, since that was signed. */
export interface GuardedRequest extends AgentRequest {
  /** The configured origin that the request is for. Reading it refuses a `Host` that picks none. */
  readonly origin: Origin
  /** False only if there is certainly no body. */
  readonly hasBody: boolean
  /** Node's socket, where there is one. */
  readonly socket: unknown
  /** Where there is no router, this has the method and path as they arrived. */
  readonly router: Router
  /** The endpoint of one of the verifier's policies that the request is for, if there is one. */
  readonly endpoint?: PolicyEndpoint | undefined
  /** What the `client` option says. It is empty without that. */
  client(): Client
}
