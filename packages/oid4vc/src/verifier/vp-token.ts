// Finds the credentials in a wallet's reply, and which query each claims to answer.

import { refuse } from '@trustlatch/core/extend'
import { isObject, type Jws, parseJsonObject, toList } from '@trustlatch/core/internal'
import { splitKeyBinding } from '@trustlatch/formats/internal'
import { unwrapPresentation } from '../credential.js'
import { type CredentialQuery, MAX_CREDENTIALS, type Query } from '../query.js'

/** One credential of a reply. Nothing in it is verified. */
export interface Answer {
  query: CredentialQuery
  credential: unknown
  /** The holder's proof: a key binding JWT, or the JWT presentation around the credential. */
  proof: string | Jws | undefined
}

function assertReply(condition: unknown, detail: string): asserts condition {
  if (!condition) throw refuse('malformed_request', detail)
}

function open(presentation: unknown): Omit<Answer, 'query'>[] {
  assertReply(typeof presentation === 'string', 'Each presentation in "vp_token" must be a string.')
  const [sdJwt, keyBinding] = splitKeyBinding(presentation)
  if (sdJwt) return [{ credential: sdJwt, proof: keyBinding || undefined }]
  const wrapped = unwrapPresentation(presentation)
  if (!wrapped) return [{ credential: presentation, proof: undefined }]
  assertReply(
    toList(wrapped.credentials).length <= MAX_CREDENTIALS,
    'A presentation holds too many credentials.',
  )
  return toList(wrapped.credentials).map((credential) => ({ credential, proof: wrapped.envelope }))
}

function readDcqlReply({ credentials }: Query, token: string): Answer[] {
  const byId = parseJsonObject(token)
  assertReply(byId, '"vp_token" must be a JSON object, from query ids to lists of presentations.')
  return Object.entries(byId).flatMap(([id, presentations]) => {
    const query = credentials.find((candidate) => candidate.id === id)
    assertReply(query, '"vp_token" has an id that the query does not.')
    assertReply(toList(presentations).length <= MAX_CREDENTIALS, '"vp_token" holds too many presentations.')
    return toList(presentations)
      .flatMap(open)
      .map((found) => ({ query, ...found }))
  })
}

function indexIn(path: unknown, shape: RegExp): number {
  const match = typeof path === 'string' && shape.exec(path)
  assertReply(match, 'A path in "presentation_submission" does not lead to a presentation or its credential.')
  return Number(match[1] ?? 0)
}

function readSubmission({ id, credentials }: Query, token: string, submission: string | undefined): Answer[] {
  const isJson = /^\s*["[]/.test(token)
  const presentations = toList(isJson ? parseJsonObject(`{"token":${token}}`)?.token : token)
  const { definition_id: answered, descriptor_map: entries } = parseJsonObject(submission) ?? {}
  assertReply(
    answered === id && Array.isArray(entries) && entries.length <= MAX_CREDENTIALS && entries.every(isObject),
    '"presentation_submission" needs the "definition_id" of the request, and a "descriptor_map".',
  )
  // Several entries may point into one presentation, which is decoded only once.
  const opened = new Map<number, ReturnType<typeof open>>()
  return entries.map(({ id, path, path_nested: nested }) => {
    const query = credentials.find((candidate) => candidate.id === id)
    assertReply(query, '"descriptor_map" has an id that the definition does not.')
    const index = indexIn(path, /^\$(?:\[(\d+)\])?$/)
    const answers = opened.get(index) ?? open(presentations[index])
    opened.set(index, answers)
    const inner = /^\$(?:\[\d+\])?(?:\.vp)?\.verifiableCredential\[(\d+)\]$/
    const answer = answers[isObject(nested) ? indexIn(nested.path, inner) : 0]
    assertReply(answer, '"descriptor_map" points at a credential that is not there.')
    return { query, ...answer }
  })
}

export function readAnswers(query: Query, fields: ReadonlyMap<string, string>): Answer[] {
  const token = fields.get('vp_token')
  assertReply(token, 'The reply has no "vp_token".')
  const answers =
    query.language === 'dcql'
      ? readDcqlReply(query, token)
      : readSubmission(query, token, fields.get('presentation_submission'))
  assertReply(
    answers.length > 0 && answers.length <= MAX_CREDENTIALS,
    `A reply must hold 1 to ${MAX_CREDENTIALS} credentials.`,
  )
  const single = answers.filter((answer) => !answer.query.multiple).map((answer) => answer.query)
  assertReply(new Set(single).size === single.length, 'A query without "multiple" takes one credential.')
  return answers
}
