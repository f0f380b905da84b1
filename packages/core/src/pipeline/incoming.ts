import type { GuardedRequest } from '../extension.js'
import { NO_BYTES } from '../lib/encoding.js'
import { assertOption } from '../lib/setup.js'
import { isObject } from '../lib/values.js'
import type { Client } from '../options.js'
import type { Origin } from '../origin.js'
import { type Refusal, refuse } from '../refusal.js'
import type { Settings } from '../settings.js'
import type { Visit } from './visit.js'

export const DEFAULT_MAX_BODY_BYTES = 1024 * 1024
/** The longest wait for a body: as long as its signature can stay fresh. */
export const BODY_TIMEOUT_MS = 70_000

/** A request as an adapter hands it over. */
export interface Incoming extends Omit<GuardedRequest, 'origin' | 'client' | 'body'> {
  readonly host: string
  /** The framework's own limit for this route, if it has one. */
  readonly bodyLimit?: number | undefined
  /** Refuses past `limit` bytes. Whatever happens, the handler can still read the whole body. */
  readBody(limit: number): Promise<Uint8Array>
}

export function bodyTooLarge(limit: number): Refusal {
  return refuse('too_large', `The body is larger than ${limit} bytes.`)
}

export function bodyCutShort(): Refusal {
  return refuse('malformed_request', 'The body did not arrive whole, or not in time.')
}

/** A request as one verifier sees it: with its origin, its body limit and its `client`. */
export class VerifierRequest implements GuardedRequest {
  readonly method: string
  readonly target: string
  readonly headers: Incoming['headers']
  readonly native: unknown
  readonly #visit: Visit
  readonly #settings: Settings
  #origin: Origin | undefined
  #client: Client | undefined

  constructor(visit: Visit, settings: Settings) {
    const { method, target, headers, native } = visit.incoming
    this.method = method
    this.target = target
    this.headers = headers
    this.native = native
    this.#visit = visit
    this.#settings = settings
  }

  get framework(): Incoming['framework'] {
    return this.#visit.incoming.framework
  }

  get hasBody(): boolean {
    return this.#visit.incoming.hasBody
  }

  get socket(): unknown {
    return this.#visit.incoming.socket
  }

  get origin(): Origin {
    this.#origin ??= this.#settings.pickOrigin(this.#visit.incoming)
    return this.#origin
  }

  async body(): Promise<Uint8Array> {
    if (!this.hasBody) return NO_BYTES
    const limit = this.#settings.maxBodyBytes ?? this.#visit.incoming.bodyLimit ?? DEFAULT_MAX_BODY_BYTES
    if (Number(this.headers.get('content-length')) > limit) throw bodyTooLarge(limit)
    const bytes = await this.#visit.readBody(limit)
    if (bytes.length > limit) throw bodyTooLarge(limit)
    return bytes
  }

  client(): Client {
    const { client, call } = this.#settings
    this.#client ??= call('client', () => {
      const found = client?.(this.native) ?? {}
      assertOption(
        isObject(found) && !('then' in found),
        'client must return { ip, country } at once, not a promise',
      )
      return found
    }) as Client
    return this.#client
  }
}
