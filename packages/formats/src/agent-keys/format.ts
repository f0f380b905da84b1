import type { Async, Format } from '@trustlatch/core'
import {
  defineFormat,
  type FormatContext,
  type FormatReader,
  type GuardedRequest,
  type Presentation,
  type Refusal,
  refuse,
} from '@trustlatch/core/extend'
import {
  andThen,
  checkTypes,
  credentialHeader,
  findAgentSignature,
  invalidSignature,
  isThenable,
  TOKEN_HEADER,
} from '@trustlatch/core/internal'
import { type FormatOptions, readFormatOptions } from '../common/format-options.js'
import { type Enrolment, indexPins, NAME, type PinIndex, type PinnedAgent, readAgents } from './pins.js'
import { parseTimestampSignature, verifyTimestampSignature } from './timestamp-signature.js'

/** The options of {@link agentKeys}. */
export interface AgentKeysOptions extends FormatOptions {
  agents: readonly PinnedAgent[]
  /**
   * Also accepts `keyid="…",alg="ES256",ts="…",sig="…"`. That form signs no host, so a request made for another
   * API that pins the same key can be played here once.
   */
  allowTimestampSignatures?: boolean
}

const unknownKey = (): Refusal =>
  refuse('issuer_unknown', "This API does not know the signing key. Ask the API's owner to enrol it.")

class AgentKeysReader implements FormatReader {
  readonly #context: FormatContext
  readonly #allowTimestamps: boolean
  #index: Async<PinIndex>

  constructor(enrolments: readonly Enrolment[], allowTimestamps: boolean, context: FormatContext) {
    this.#context = context
    this.#allowTimestamps = allowTimestamps
    this.#index = indexPins(enrolments)
    // A failure stays in the promise, and is thrown at first use.
    if (isThenable(this.#index)) this.#index.then((index) => (this.#index = index)).catch(() => {})
  }

  detect(request: GuardedRequest): boolean {
    if (request.headers.get(TOKEN_HEADER) !== null) return false
    return parseTimestampSignature(credentialHeader(request, 'agent-signature')) !== undefined
  }

  /** A signature that comes with some other format's credential is that format's proof. */
  detectLast(request: GuardedRequest): boolean {
    return findAgentSignature(request) !== undefined
  }

  read(request: GuardedRequest): Async<Presentation> {
    return andThen(this.#index, ({ byThumbprint, byLabel }) => {
      const stamped = parseTimestampSignature(credentialHeader(request, 'agent-signature'))
      if (!stamped) {
        const pin = byThumbprint.get(findAgentSignature(request)?.parameters.keyid)
        if (!pin) throw unknownKey()
        return { credential: pin.credential, proof: { kind: 'signature', key: pin.key, headers: [] } }
      }
      if (!this.#allowTimestamps) {
        throw invalidSignature('This API does not accept timestamp signatures. Send an RFC 9421 signature.')
      }
      const pin = byThumbprint.get(stamped.keyid)
      const pins = pin ? [pin] : byLabel.get(stamped.keyid)
      if (!pins) throw unknownKey()
      return verifyTimestampSignature(request, stamped, pins, this.#context.now())
    })
  }
}

/**
 * Admits agents whose public keys are listed here, with no issuer and no token. Each request carries an
 * `Agent-Signature`, as `new AgentIdentity({ privateJwk })` makes it. `agent.issuer` is `'agent-keys'`.
 *
 * ```ts
 * const format = agentKeys({ agents: [{ id: 'billing-bot', key: publicJwk, trustLevel: 'L2' }] })
 * app.use(verifyAgentTrust({ origin, formats: [format] }))
 * ```
 */
export function agentKeys(options: AgentKeysOptions): Format {
  const common = readFormatOptions(options, ['agents', 'allowTimestampSignatures'], 'agentKeys')
  checkTypes(options, 'boolean', ['allowTimestampSignatures'])
  const { allowTimestampSignatures = false } = options
  const enrolments = readAgents(options.agents)
  return defineFormat({
    name: NAME,
    ...common,
    issuers: [NAME],
    open: (context) => new AgentKeysReader(enrolments, allowTimestampSignatures, context),
  })
}
