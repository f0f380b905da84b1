import type { Format } from '@trustlatch/core'
import {
  defineFormat,
  type FormatContext,
  type GuardedRequest,
  type Presentation,
  Refusal,
  refuse,
} from '@trustlatch/core/extend'
import {
  assertOption,
  checkSignatureBytes,
  invalidSignature,
  isCount,
  type MessageSignature,
  sha256,
  taggedSignatures,
} from '@trustlatch/core/internal'
import { type FormatOptions, readFormatOptions } from '../common/format-options.js'
import { askForSignature } from './challenge.js'
import { findClaim } from './claimants.js'
import { type KnownOperator, type Operator, readOperators } from './operators.js'
import { checkCoveredDigest, checkProfile, coversWholeRequest, NAME, TAGS } from './profile.js'

/** The options of {@link webBotAuth}. */
export interface WebBotAuthOptions extends FormatOptions {
  /** The operators that are admitted. Keys are fetched only from these, whatever URL a caller names. */
  operators: readonly Operator[]
  /** The most seconds from a signature's `created` to its `expires`. Default 86400. */
  maxLifetime?: number
  /**
   * What a signature by an operator that is not listed counts as. By default it is refused, also on an `optional`
   * route. With `'anonymous'` it counts as no credential, which suits a site that hosted browsers visit.
   */
  unlisted?: 'refuse' | 'anonymous'
}

interface Settings {
  operators: ReadonlyMap<unknown, KnownOperator>
  maxLifetime: number
  context: FormatContext
}

async function read(request: GuardedRequest, settings: Settings): Promise<Presentation> {
  const claim = findClaim(request, settings.operators)
  if (claim === 'unlisted') {
    throw refuse('issuer_unknown', 'This API does not accept the operator in Signature-Agent.')
  }
  if (claim === 'unnamed') {
    throw invalidSignature(
      `The request needs a Signature-Agent with the operator's URL, covered by the signature. Under Visa's tags, the "keyid" of a key that this API lists will do.`,
    )
  }
  let refusal: Refusal | undefined
  for (const operator of claim.operators) {
    try {
      return await verify(request, claim.signature, operator, settings)
    } catch (error) {
      if (!(error instanceof Refusal) || error.code !== 'signature_invalid') throw error
      refusal ??= error
    }
  }
  throw refusal
}

async function verify(
  request: GuardedRequest,
  signature: MessageSignature,
  { credential, directory, reusableSignatures }: KnownOperator,
  { maxLifetime, context }: Settings,
): Promise<Presentation> {
  const { components, parameters } = signature
  const freshUntil = checkProfile(signature, { maxLifetime, reusableSignatures }, context)
  const recheck = async () => {
    const listed = await directory.find(parameters.keyid)
    if (listed) return listed
    throw invalidSignature(
      `The "keyid" is not the thumbprint or "kid" of any of the operator's current keys.`,
    )
  }
  const found = await recheck()
  const signedText = await checkSignatureBytes(request, signature, found.key, context)
  await checkCoveredDigest(request, signature)
  if (reusableSignatures) return { credential, proof: { kind: 'bearer' }, recheck }

  // The nonce is optional. Without one, it is what was signed that may be used once.
  const once = (parameters.nonce as string | undefined) ?? signedText
  return {
    credential,
    recheck,
    proof: {
      kind: 'proved',
      strength: (await coversWholeRequest(request, signature)) ? 'signature' : 'possession',
      keyId: found.thumbprint,
      nonce: { key: `${NAME}:${await sha256(`${found.thumbprint}:${once}`)}`, freshUntil },
      covered: components.filter((component) => typeof component === 'string'),
    },
  }
}

/**
 * Admits requests that a listed operator signed under Web Bot Auth, or under the two tags of Visa's Trusted Agent
 * Protocol. It checks parameters, time, key, signature (RFC 9421) and any covered digest (RFC 9530), and each
 * signature is good for one request, unless its operator has `reusableSignatures`. `agent.proof` is `'signature'` only
 * if the whole request is covered.
 *
 * ```ts
 * const format = webBotAuth({ operators: [{ url: 'https://bot.example.com', trustLevel: 'L1' }] })
 * app.use(verifyAgentTrust({ origin, formats: [format] }))
 * ```
 */
export function webBotAuth(options: WebBotAuthOptions): Format {
  const common = readFormatOptions(options, ['operators', 'maxLifetime', 'unlisted'], 'webBotAuth')
  const { maxLifetime = 86_400, unlisted = 'refuse' } = options
  assertOption(unlisted === 'refuse' || unlisted === 'anonymous', "unlisted must be 'refuse' or 'anonymous'")
  assertOption(
    isCount(maxLifetime, 1) || maxLifetime === Number.POSITIVE_INFINITY,
    'maxLifetime must be a whole number of seconds above 0',
  )
  const openOperators = readOperators(options.operators)
  return defineFormat({
    name: NAME,
    ...common,
    issuers: options.operators.map(({ url }) => url),
    open(context) {
      const operators = openOperators(context)
      return {
        detect: (request) =>
          taggedSignatures(request, TAGS).size > 0 &&
          (unlisted === 'refuse' || typeof findClaim(request, operators) === 'object'),
        read: (request) => read(request, { operators, maxLifetime, context }),
        challenge: askForSignature,
      }
    },
  })
}
