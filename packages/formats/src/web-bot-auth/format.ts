import type { Format } from '@trustlatch/core'
import {
  assertOption,
  checkSignatureBytes,
  credentialHeader,
  defineFormat,
  type FormatContext,
  type GuardedRequest,
  invalidSignature,
  isCount,
  type MessageSignature,
  type Presentation,
  refuse,
  sha256,
  taggedSignatures,
} from '@trustlatch/core/internal'
import { type FormatOptions, readFormatOptions } from '../common/format-options.js'
import { type KnownOperator, type Operator, readOperators } from './operators.js'
import { checkCoveredDigest, checkProfile, coversWholeRequest, isVisa, NAME, TAGS } from './profile.js'
import { coveredUrl, HEADER, operatorName, parseSignatureAgent } from './signature-agent.js'

export interface WebBotAuthOptions extends FormatOptions {
  /** Keys are fetched from these only, whatever a caller names. */
  operators: readonly Operator[]
  /** The most seconds from a signature's `created` to its `expires`. Default 86400. */
  maxLifetime?: number
}

/** Of several signatures, such as an agent's and its browser's, the first by a known operator decides. */
function pickSignature(
  request: GuardedRequest,
  operators: Map<unknown, KnownOperator>,
): KnownOperator & { signature: MessageSignature } {
  const agents = parseSignatureAgent(credentialHeader(request, HEADER) ?? '')
  let named = false
  for (const [label, signature] of taggedSignatures(request, TAGS)) {
    const url = coveredUrl(agents, label, signature)
    const operator = url !== undefined && operators.get(operatorName(url))
    if (operator) return { ...operator, signature }
    named ||= url !== undefined
  }
  throw named
    ? refuse('issuer_unknown', 'This API does not accept the operator in Signature-Agent.')
    : invalidSignature(
        "The request needs a Signature-Agent with the operator's URL, covered by the signature.",
      )
}

async function read(
  request: GuardedRequest,
  operators: Map<unknown, KnownOperator>,
  maxLifetime: number,
  context: FormatContext,
): Promise<Presentation> {
  const { credential, directory, signature } = pickSignature(request, operators)
  const { components, parameters } = signature
  const freshUntil = checkProfile(signature, maxLifetime, context)

  const now = context.now()
  const found = await directory.find(
    ({ key, thumbprint, notBefore, notAfter }) =>
      (thumbprint === parameters.keyid || (isVisa(signature) && key.kid === parameters.keyid)) &&
      now >= notBefore - context.tolerance &&
      now < notAfter + context.tolerance,
  )
  if (!found)
    throw invalidSignature(`The "keyid" is not the thumbprint of any of the operator's current keys.`)
  const signedText = await checkSignatureBytes(request, signature, found.key, context)
  await checkCoveredDigest(request, signature)

  // The nonce is optional. Without one, it is what was signed that may be used once.
  const once = (parameters.nonce as string | undefined) ?? signedText
  return {
    credential,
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
 * signature is good for one request. `agent.proof` is `'signature'` only if the whole request is covered.
 */
export function webBotAuth(options: WebBotAuthOptions): Format {
  const common = readFormatOptions(options, ['operators', 'maxLifetime'], 'webBotAuth')
  const { maxLifetime = 86_400 } = options
  assertOption(
    isCount(maxLifetime, 1) || maxLifetime === Number.POSITIVE_INFINITY,
    'maxLifetime must be a whole number of seconds above 0',
  )
  const openOperators = readOperators(options.operators)
  return defineFormat({
    name: NAME,
    ...common,
    open(context) {
      const operators = openOperators(context)
      return {
        detect: (request) => taggedSignatures(request, TAGS).size > 0,
        read: (request) => read(request, operators, maxLifetime, context),
      }
    },
  })
}
