import type { Exchange, GuardedRequest, PolicyEndpoint, Router } from '../exchange.js'
import { bodyTooLarge, DEFAULT_MAX_BODY_BYTES } from '../http/body.js'
import { findEndpoint } from '../http/endpoints.js'
import { NO_BYTES } from '../lib/encoding.js'
import { assertOption } from '../lib/setup.js'
import { pathOf } from '../lib/url.js'
import { isObject } from '../lib/values.js'
import type { Origin } from '../origin.js'
import type { Settings } from '../settings.js'
import type { Client } from '../types.js'

/** The exchange that the first guard was given and the one that the latest was, and the body that all guards share. */
export class Wire {
  readonly first: Exchange
  latest: Exchange
  isReadingBody = false
  #body: { limit: number; bytes: Promise<Uint8Array> } | undefined

  constructor(exchange: Exchange) {
    this.first = exchange
    this.latest = exchange
  }

  bodyLimit({ maxBodyBytes }: Settings): number {
    return maxBodyBytes ?? this.first.bodyLimit ?? DEFAULT_MAX_BODY_BYTES
  }

  /** Reads the body once, or again if it was too large for an earlier, lower limit. */
  readBody(limit: number): Promise<Uint8Array> {
    if (!this.#body || limit > this.#body.limit) {
      const read = (): Promise<Uint8Array> => {
        this.isReadingBody = true
        return this.first.readBody(limit).finally(() => {
          this.isReadingBody = false
        })
      }
      this.#body = { limit, bytes: this.#body ? this.#body.bytes.catch(read) : read() }
    }
    return this.#body.bytes
  }
}

/** A request as one verifier's checks and policies see it: with the method and headers that it has at this moment. */
export class CurrentRequest implements GuardedRequest {
  readonly target: string
  readonly native: unknown
  readonly #wire: Wire
  readonly #settings: Settings
  #origin: Origin | undefined

  constructor(wire: Wire, settings: Settings) {
    this.target = wire.first.target
    this.native = wire.first.native
    this.#wire = wire
    this.#settings = settings
  }

  get method(): string {
    const { router, method } = this.#wire.latest
    return router ? router.method : method
  }

  get headers(): GuardedRequest['headers'] {
    return this.#wire.latest.headers
  }

  get router(): Router {
    const { router, method } = this.#wire.latest
    return router ?? { method, path: pathOf(this.target) }
  }

  get hasBody(): boolean {
    return this.#wire.first.hasBody
  }

  get socket(): unknown {
    return this.#wire.first.socket
  }

  get origin(): Origin {
    this.#origin ??= this.#settings.pickOrigin(this.#wire.first)
    return this.#origin
  }

  get endpoint(): PolicyEndpoint | undefined {
    return findEndpoint(this.#settings.policyEndpoints, this)
  }

  async body(): Promise<Uint8Array> {
    if (!this.hasBody) return NO_BYTES
    const limit = this.#wire.bodyLimit(this.#settings)
    if (Number(this.headers.get('content-length')) > limit) throw bodyTooLarge(limit)
    const bytes = await this.#wire.readBody(limit)
    if (bytes.length > limit) throw bodyTooLarge(limit)
    return bytes
  }

  client(): Client {
    const { client, call } = this.#settings
    return call('client', () => {
      const found = client?.(this.native) ?? {}
      assertOption(
        isObject(found) && !('then' in found),
        'client must return { ip, country } at once, not a promise',
      )
      return found
    }) as Client
  }
}

/** Gives each header as it was when it was first read, so that a credential can be judged again after an app removed it. */
class RememberedHeaders {
  readonly #source: GuardedRequest['headers']
  readonly #seen = new Map<string, string | null>()

  constructor(source: GuardedRequest['headers']) {
    this.#source = source
  }

  get(name: string): string | null {
    let value = this.#seen.get(name)
    if (value === undefined) {
      value = this.#source.get(name)
      this.#seen.set(name, value)
    }
    return value
  }
}

/** A request as a verifier's formats see it: as it arrived, which is how it was signed. */
export class ArrivedRequest extends CurrentRequest {
  readonly #method: string
  readonly #headers: RememberedHeaders

  constructor(wire: Wire, settings: Settings) {
    super(wire, settings)
    this.#method = wire.first.method
    this.#headers = new RememberedHeaders(wire.first.headers)
  }

  override get method(): string {
    return this.#method
  }

  override get headers(): GuardedRequest['headers'] {
    return this.#headers
  }
}
