import type { GuardedRequest } from '../exchange.js'
import type { FormatDefinition, FormatReader, Reply } from '../extension.js'
import { credentialHeader, TOKEN_HEADER } from '../http/credential-header.js'
import { pathOf } from '../lib/url.js'
import type { NativeFormat } from '../token/native-format.js'
import type { Async } from '../types.js'

export interface OpenFormat {
  definition: Omit<FormatDefinition, 'open'>
  reader: FormatReader
}

const NATIVE = { name: 'agent-trust' }

/** A verifier's formats, and the choice of the one that decides a request. */
export class Readers {
  readonly #native: NativeFormat
  readonly #token: OpenFormat
  readonly formats: readonly OpenFormat[]
  readonly #all: readonly OpenFormat[]
  readonly #endpoints: Map<string, (request: GuardedRequest) => Async<Reply>>

  constructor(native: NativeFormat, formats: readonly OpenFormat[], documents: FormatReader['endpoints']) {
    this.#native = native
    this.formats = formats
    this.#token = {
      definition: NATIVE,
      reader: { read: (request) => native.readToken(request.headers.get(TOKEN_HEADER) as string, request) },
    }
    this.#all = [{ definition: NATIVE, reader: native }, ...formats]
    this.#endpoints = new Map(
      [documents, ...formats.toReversed().map(({ reader }) => reader.endpoints)].flatMap((endpoints) =>
        Object.entries(endpoints ?? {}),
      ),
    )
  }

  /**
   * The first format that finds its credential: the native one, then the configured ones in order. An
   * `X-Agent-Trust` that no format claims goes to the native one, which refuses what it does not know.
   */
  detect(request: GuardedRequest): OpenFormat | undefined {
    const token = credentialHeader(request, TOKEN_HEADER)
    if (token === undefined) {
      return (
        this.#all.find(({ reader }) => reader.detect?.(request)) ??
        this.formats.find(({ reader }) => reader.detectLast?.(request))
      )
    }
    if (this.formats.length === 0 || this.#native.knows(token)) return this.#token
    const claimant = this.formats.find(({ reader }) => reader.claims?.(token))
    if (!claimant) return this.#token
    return this.#all.find((format) => format === claimant || format.reader.detect?.(request))
  }

  endpoint({ method, target }: GuardedRequest): ((request: GuardedRequest) => Async<Reply>) | undefined {
    return this.#endpoints.size === 0 ? undefined : this.#endpoints.get(`${method} ${pathOf(target)}`)
  }
}
