import type { GuardedRequest } from '../exchange.js'
import type { FormatDefinition, FormatReader, Reply } from '../extension.js'
import { credentialHeader, TOKEN_HEADER } from '../http/credential-header.js'
import { pathOf } from '../lib/url.js'
import { type Refusal, refuse } from '../refusal.js'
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
  readonly #missing: Refusal
  readonly #endpoints: Map<string, (request: GuardedRequest) => Async<Reply>>

  constructor(native: NativeFormat, formats: readonly OpenFormat[], documents: FormatReader['endpoints']) {
    this.#native = native
    this.formats = formats
    this.#token = {
      definition: NATIVE,
      reader: { read: (request) => native.readToken(request.headers.get(TOKEN_HEADER) as string, request) },
    }
    this.#all = [{ definition: NATIVE, reader: native }, ...formats]
    const ways = new Set(formats.flatMap(({ definition }) => definition.sentAs ?? []))
    const choices = native.hasIssuers || ways.size === 0 ? ['a token in X-Agent-Trust', ...ways] : [...ways]
    this.#missing = refuse(
      'credential_missing',
      `This route needs an agent credential. Send ${choices.join(', or ')}.`,
    )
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

  /** The refusal for a request that needs a credential, and in which no format has found one. */
  missing(request: GuardedRequest): Refusal {
    const explanations = this.formats.map(({ reader }) => reader.explainMissing?.(request))
    return explanations.find(Boolean) ?? this.#missing
  }

  endpoint({ method, target }: GuardedRequest): ((request: GuardedRequest) => Async<Reply>) | undefined {
    return this.#endpoints.size === 0 ? undefined : this.#endpoints.get(`${method} ${pathOf(target)}`)
  }
}
