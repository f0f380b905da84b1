import { hash } from 'node:crypto'
import type { Agent, Jwk, KeyInput } from '@trustlatch/core'
import {
  assertOption,
  canonicalJson,
  checkKeys,
  checkTypes,
  decodeJws,
  isFiniteNumber,
  isObject,
  PrivateKey,
  SetupError,
  typeOf,
  verifyJws,
} from '@trustlatch/core/internal'
import { type Problem, readPublicKeys } from './keys.js'

const TYPE = 'agent-result+jwt'
const MAX_RECEIPT_LENGTH = 16 * 1024
const CLOCK_TOLERANCE = 5

/** What a receipt is for. Text and bytes count as they are, and JSON data as its RFC 8785 text. */
export type ReceiptContent = {
  agent: Pick<Agent, 'id' | 'issuer'>
  /** Milliseconds since the epoch. */
  now?: () => number
} & (
  | {
      /**
       * Any value by which both sides know the request. Its `Agent-Signature` header is a good choice, because no other
       * request has the same one.
       */
      request: unknown
      result: unknown
    }
  | {
      /** The `params` of an MCP `tools/call`. Its `name` and `arguments` are signed. */
      toolCall: { name: string; arguments?: unknown }
      /** Its `content`, `structuredContent` and `isError` are signed, which leaves `_meta` free for the receipt. */
      toolResult: object
    }
)

/** The options of {@link signResult}. */
export type SignResultOptions = ReceiptContent & { privateJwk: Jwk }

/** The options of {@link verifyResult}. */
export type VerifyResultOptions = ReceiptContent & {
  /** As it was received. Anything but a receipt is invalid. */
  receipt: unknown
  publicJwk: KeyInput
  /** The greatest age of a receipt that is accepted, in seconds. By default a receipt never expires. */
  maxAge?: number
}

const MESSAGES = {
  malformed: 'This is not a receipt for a result.',
  bad_signature: 'The receipt is not signed by this key.',
  wrong_agent: 'The receipt is for another agent.',
  wrong_request: 'The receipt is for another request.',
  wrong_result: 'The receipt is for another result.',
  expired: 'The receipt is older than maxAge, or from the future.',
} as const

/** The result of {@link verifyResult}: when the receipt was signed, or the problem with it. */
export type ResultVerification =
  | { valid: true /** Unix seconds. */; issuedAt: number; problem?: undefined }
  | { valid: false; problem: Problem<keyof typeof MESSAGES> }

const EXCHANGE = ['agent', 'request', 'result', 'toolCall', 'toolResult', 'now']

/** Gives `undefined` for data that is too deep or circular. */
function digest(value: unknown, what: string): string | undefined {
  if (typeof value === 'string' || value instanceof Uint8Array) return hash('sha256', value, 'base64url')
  if (value instanceof ArrayBuffer) return digest(new Uint8Array(value), what)
  try {
    const text = JSON.stringify(value, (_, item: unknown) => {
      // A Request, a Response or a Map would be signed as `{}`, which binds nothing.
      const isOpaque = isObject(item) && Object.prototype.toString.call(item) !== '[object Object]'
      assertOption(!isOpaque, `${what} must be text, bytes or JSON data. Read a body or a Map out first`)
      return item
    })
    return digest(canonicalJson(JSON.parse(text)), what)
  } catch (error) {
    if (error instanceof SetupError) throw error
    return undefined
  }
}

function claimsOf(
  options: ReceiptContent,
): Record<'sub' | 'sub_iss' | 'kind', string> & { req?: string; res?: string } {
  checkTypes(options, 'function', ['now'])
  const { agent, request, result, toolCall, toolResult } = options as Record<string, unknown>
  assertOption(
    isObject(agent) && typeof agent.id === 'string' && typeof agent.issuer === 'string',
    'agent must be the verified agent, or its { issuer, id }',
  )
  const subject = { sub: agent.id, sub_iss: agent.issuer }
  if (toolCall === undefined && toolResult === undefined) {
    assertOption(
      request !== undefined && request !== null && result !== undefined,
      'give request and result, or toolCall and toolResult',
    )
    return { ...subject, kind: 'reply', req: digest(request, 'request'), res: digest(result, 'result') }
  }
  assertOption(
    request === undefined && result === undefined,
    'toolCall and toolResult replace request and result',
  )
  assertOption(
    isObject(toolCall) && typeof toolCall.name === 'string',
    'toolCall must be { name, arguments }',
  )
  assertOption(isObject(toolResult), "toolResult must be the tool's result")
  // The SDKs fill in these defaults on the way, and add members of their own.
  const { content = [], structuredContent, isError = false } = toolResult
  return {
    ...subject,
    kind: 'tool',
    req: digest({ name: toolCall.name, arguments: toolCall.arguments ?? {} }, 'toolCall'),
    res: digest({ content, structuredContent, isError }, 'toolResult'),
  }
}

/** Importing a key costs more than signing with it. */
const signers = new WeakMap<object, PrivateKey>()

/** Signs that this agent got this result for this request. The receipt is a JWT that holds only their digests. */
export async function signResult(options: SignResultOptions): Promise<string> {
  checkKeys(options, ['privateJwk', ...EXCHANGE], 'the options of signResult')
  const { privateJwk, now = Date.now } = options
  const key = signers.get(privateJwk) ?? new PrivateKey(privateJwk)
  signers.set(privateJwk, key)
  const claims = claimsOf(options)
  assertOption(claims.req && claims.res, 'the request and the result must be text, bytes or JSON data')
  const kid = key.publicKey.kid ?? (await key.publicKey.thumbprint())
  return key.signJws({ typ: TYPE, kid }, { v: 1, iat: Math.floor(now() / 1000), ...claims })
}

/** Checks a receipt's signature, and that it is for this agent, request and result. A bad receipt never throws. */
export async function verifyResult(options: VerifyResultOptions): Promise<ResultVerification> {
  checkKeys(options, ['receipt', 'publicJwk', 'maxAge', ...EXCHANGE], 'the options of verifyResult')
  const { receipt, maxAge, now = Date.now } = options
  assertOption(
    maxAge === undefined || (isFiniteNumber(maxAge) && maxAge >= 0),
    'maxAge must be a number of seconds',
  )
  const keys = await readPublicKeys(options.publicJwk)
  const wanted = claimsOf(options)
  const invalid = (code: keyof typeof MESSAGES): ResultVerification => ({
    valid: false,
    problem: { code, message: MESSAGES[code] },
  })

  const jws =
    typeof receipt === 'string' && receipt.length <= MAX_RECEIPT_LENGTH ? decodeJws(receipt) : undefined
  if (!jws || typeOf(jws) !== TYPE || 'crit' in jws.header) return invalid('malformed')
  const { v, iat, sub, sub_iss: issuer, kind, req, res } = jws.payload
  if (v !== 1 || !isFiniteNumber(iat) || !req || !res) return invalid('malformed')
  if (!(await Promise.all(keys.map((key) => verifyJws(jws, key)))).includes(true))
    return invalid('bad_signature')
  if (sub !== wanted.sub || issuer !== wanted.sub_iss) return invalid('wrong_agent')
  if (kind !== wanted.kind || req !== wanted.req) return invalid('wrong_request')
  if (res !== wanted.res) return invalid('wrong_result')
  const age = Math.floor(now() / 1000) - iat
  if (maxAge !== undefined && (age > maxAge || age < -CLOCK_TOLERANCE)) return invalid('expired')
  return { valid: true, issuedAt: iat }
}
