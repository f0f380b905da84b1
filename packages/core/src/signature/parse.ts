import {
  type InnerList,
  type Item,
  isInnerList,
  parseDictionary,
  serializeInnerList,
} from 'structured-headers'
import { credentialHeader } from '../http/credential-header.js'
import { fromBase64 } from '../lib/encoding.js'
import { type Refusal, refuse } from '../refusal.js'
import type { AgentRequest } from '../types.js'
import type { Component } from './base.js'
import type { Dictionary } from './field-types.js'

export const SIGNATURE_TAG = 'agent-trust'
const MAX_COMPONENTS = 64

/** An RFC 9421 signature, parsed and not yet trusted. */
export interface MessageSignature {
  components: readonly Component[]
  /** The value of `@signature-params`. */
  input: string
  parameters: Record<string, unknown>
  bytes: Uint8Array
}

const malformed = (detail: string): Refusal => refuse('malformed_request', detail)

/** Parses an RFC 8941 dictionary. A repeated key is refused, where the RFC would keep the last. */
export function parseUniqueDictionary(field: string, name: string): Dictionary {
  let dictionary: Dictionary
  try {
    dictionary = parseDictionary(field)
  } catch {
    throw malformed(`${name} is not a structured dictionary (RFC 8941).`)
  }
  // Outside strings, a comma can only separate members. A display string has no backslash escapes.
  const members = field.replace(/%"[^"]*"|"(?:[^"\\]|\\.)*"/g, '').split(',').length
  if (members > Math.max(dictionary.size, 1)) throw malformed(`${name} repeats a key. Send the header once.`)
  return dictionary
}

function toSignature(input?: Item | InnerList, signature?: Item | InnerList): MessageSignature {
  const bytes = signature?.[0]
  if (!input || !isInnerList(input) || !(bytes instanceof ArrayBuffer)) {
    throw malformed('A signature needs a list of covered components and a byte sequence.')
  }
  if (input[0].length > MAX_COMPONENTS)
    throw malformed(`A signature covers at most ${MAX_COMPONENTS} components.`)
  const components = input[0].map(([name, parameters]): Component => {
    if (typeof name !== 'string') throw malformed('Each covered component must be a quoted string.')
    return parameters.size === 0 ? name : [name, parameters]
  })
  return {
    components,
    input: serializeInnerList(input),
    parameters: Object.fromEntries(input[1]),
    bytes: new Uint8Array(bytes),
  }
}

/** Parses any spelling of `Agent-Signature`. */
export function parseFolded(field: string): MessageSignature {
  const dictionary = parseUniqueDictionary(field, 'Agent-Signature')
  return toSignature(dictionary.get('input'), dictionary.get('sig'))
}

const CANONICAL =
  /^input=(\("([@a-z-]+(?:" "[@a-z-]+){0,15})"\);created=([1-9]\d{0,14});nonce="([\w-]+)";keyid="([\w-]+)";tag="agent-trust"), sig=:([A-Za-z0-9+/]{85}[AQgw]==):$/

/** A short cut for the spelling that our own signer writes. `undefined` for any other. */
export function parseCanonical(field: string): MessageSignature | undefined {
  const match = CANONICAL.exec(field)
  if (!match) return undefined
  const [, input = '', names = '', created, nonce, keyid, bytes = ''] = match
  return {
    components: names.split('" "'),
    input,
    parameters: { created: Number(created), nonce, keyid, tag: SIGNATURE_TAG },
    bytes: fromBase64(bytes),
  }
}

/** The signatures in `Signature-Input` and `Signature` that carry one of `tags`, by label. */
export function taggedSignatures(
  request: Pick<AgentRequest, 'headers'>,
  tags: readonly string[],
): Map<string, MessageSignature> {
  const found = new Map<string, MessageSignature>()
  const field = credentialHeader(request, 'signature-input')
  // Other parties' signatures are not ours to judge, however they are spelled.
  if (field === undefined || !tags.some((tag) => field.includes(`"${tag}"`))) return found
  const signatures = parseUniqueDictionary(credentialHeader(request, 'signature') ?? '', 'Signature')
  for (const [label, input] of parseUniqueDictionary(field, 'Signature-Input')) {
    if (tags.includes(input[1].get('tag') as string))
      found.set(label, toSignature(input, signatures.get(label)))
  }
  return found
}

/** The request's one agent signature, folded or in the standard pair of headers. */
export function findAgentSignature(request: Pick<AgentRequest, 'headers'>): MessageSignature | undefined {
  const folded = credentialHeader(request, 'agent-signature')
  const found = request.headers.get('signature-input')
    ? [...taggedSignatures(request, [SIGNATURE_TAG]).values()]
    : []
  if (folded !== undefined) found.push(parseCanonical(folded) ?? parseFolded(folded))
  if (found.length > 1) throw malformed(`The request has two signatures tagged "${SIGNATURE_TAG}". Send one.`)
  return found[0]
}
