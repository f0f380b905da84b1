import { ALGORITHMS } from '../keys/algorithms.js'
import type { PublicKey } from '../keys/public-key.js'
import { utf8 } from '../lib/encoding.js'
import { pathOf } from '../lib/url.js'
import { refuse } from '../refusal.js'
import { invalidSignature, type Message, queryOf, redactedSignatureBase, signatureBase } from './base.js'
import { readDerSignature } from './der.js'
import type { MessageSignature } from './parse.js'
import { isSameQuery, QUERY_HEADER } from './query.js'

/** The verifier's options that bear on whether a signature matches, and on what a refusal says. */
export interface MatchOptions {
  rebuiltQuery?: boolean | undefined
  debug?: boolean | undefined
}

const DER_DETAIL =
  'The signature is DER-encoded. Send the 64 bytes of r and s side by side, as RFC 9421 section 3.3.4 says (IEEE P1363).'

/** The query that the signer says it signed, if another one arrived. */
function respelledQuery({ headers, target }: Message): string | undefined {
  const signed = headers.get(QUERY_HEADER)
  return signed === null || signed === queryOf(target) ? undefined : signed
}

/** The message with the query as it was signed, if the query that arrived is only another spelling of that. */
export function withSignedQuery(message: Message): Message | undefined {
  const { method, target, headers, origin } = message
  const signed = respelledQuery(message)
  if (signed === undefined || !isSameQuery(signed, queryOf(target))) return undefined
  return { method, target: pathOf(target) + signed, headers, origin }
}

function describeMismatch(message: Message, { rebuiltQuery }: MatchOptions): string {
  const mismatch = 'The signature does not match the request.'
  if (respelledQuery(message) !== undefined) {
    if (!withSignedQuery(message)) {
      return `${mismatch} The query that arrived does not have the names and values of Agent-Signature-Query. The verifier option rebuiltQuery can only accept another spelling of the same ones.`
    }
    if (!rebuiltQuery) {
      return `${mismatch} The query arrived in another spelling than the one that was signed. Send it exactly as it was signed. If the API's host rebuilds queries, the API must set the verifier option rebuiltQuery.`
    }
  }
  const { prefix, href } = message.origin
  if (prefix && message.target.startsWith(`${prefix}/`)) {
    return `${mismatch} The API's origin is ${href}, and the path that arrived begins with ${prefix} again. Unless a proxy strips that prefix, the API must leave it out of its origin.`
  }
  return `${mismatch} Sign the method, path, query and headers as sent to ${message.origin.href}. The command "trustlatch explain" finds the usual mistakes.`
}

/**
 * Checks the signature's bytes against the request (RFC 9421 section 3.2), and nothing else. Gives the text that was
 * signed, which is the same however the query was spelled on arrival.
 */
export async function checkSignatureBytes(
  message: Message,
  signature: MessageSignature,
  key: PublicKey,
  options: MatchOptions = {},
): Promise<string> {
  const { components, input, parameters, bytes } = signature
  const { alg } = parameters
  const algorithm = key.algorithms.find((name) => alg === undefined || ALGORITHMS[name].http === alg)
  if (!algorithm) throw invalidSignature(`The signature's "alg" does not fit the key.`)
  const base = signatureBase(message, components, input)
  if (await key.verify(algorithm, utf8(base), bytes)) return base

  const asSigned = options.rebuiltQuery ? withSignedQuery(message) : undefined
  if (asSigned) {
    const signedBase = signatureBase(asSigned, components, input)
    if (await key.verify(algorithm, utf8(signedBase), bytes)) return signedBase
  }
  throw refuse(
    'signature_invalid',
    readDerSignature(bytes) ? DER_DETAIL : describeMismatch(message, options),
    options.debug
      ? { signatureBase: redactedSignatureBase(asSigned ?? message, components, input) }
      : undefined,
  )
}
