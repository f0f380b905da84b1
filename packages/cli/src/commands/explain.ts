import { PublicKey, Refusal } from '@trustlatch/core/extend'
import {
  decodeJws,
  findAgentSignature,
  isLoopback,
  isObject,
  type Origin,
  parseUrl,
  type ReceivedMessage,
  TOKEN_HEADER,
  toList,
  toOrigin,
  trimSlash,
} from '@trustlatch/core/internal'
import { defineCommand } from '../define.js'
import { findMistakes, findRefusal, type SignedRequest } from '../explain/diagnose.js'
import type { Mistake } from '../explain/mistakes.js'
import { parseRawRequest, type RawRequest, unreadable } from '../explain/raw-request.js'
import { readKey } from '../input/key.js'
import { readBytes } from '../input/text.js'
import { formatDate } from '../input/time.js'
import { parseOrigin } from '../input/values.js'
import type { Context } from '../io/context.js'
import type { Line } from '../io/output.js'

const MAX_FILE_BYTES = 16 * 1024 * 1024
const ABSOLUTE_TARGET = /^https?:\/\/[^/?]*/

interface Flags {
  origin?: string
  key?: string
}

function readOrigin({ target, headers }: RawRequest, option: string | undefined): Origin {
  if (option !== undefined) return toOrigin(new URL(option), trimSlash(new URL(option).pathname))
  const host = headers.get('host') ?? ''
  const isPlainHttp = host.endsWith(':80') || isLoopback(host.replace(/:\d+$/, ''))
  const fromHost = /^[\w.:[\]-]+$/.test(host) ? `${isPlainHttp ? 'http' : 'https'}://${host}` : undefined
  const url = parseUrl(ABSOLUTE_TARGET.exec(target)?.[0] ?? fromHost)
  if (!url) throw unreadable("it has no usable Host header. Give the API's public URL as --origin")
  return toOrigin(url)
}

async function findKey(
  context: Context,
  file: string | undefined,
  confirmation: unknown,
): Promise<PublicKey> {
  const fromToken = isObject(confirmation) ? confirmation.jwk : undefined
  const key = PublicKey.from(file === undefined ? fromToken : (await readKey(context, file)).publicJwk)
  if (!key)
    throw unreadable("it has no X-Agent-Trust token that names a key. Give the agent's public key as --key")
  return key
}

function toGuardedRequest(
  { method, target, headers }: RawRequest,
  origin: Origin,
  body: Uint8Array,
): ReceivedMessage {
  return {
    method,
    target: target.replace(ABSOLUTE_TARGET, '').replace(/^(?!\/)/, '/'),
    headers,
    origin,
    hasBody: body.length > 0,
    body: async () => body,
  }
}

function describeFault({ detail, extras }: Refusal, mistakes: readonly Mistake[]): Line[] {
  const verdict = (rest: string): Line => [['red', 'invalid'], rest]
  if (mistakes.length > 0)
    return [verdict(', for this reason:'), ...mistakes.map(({ explanation }) => `  ${explanation}`)]
  if (extras?.signatureBase === undefined) return [verdict(`: ${detail}`)]
  return [
    verdict(': The signature does not match the request.'),
    'None of the usual mistakes makes it valid. A verifier expects a signature of this text, with each hidden value as it was sent:',
    ...extras.signatureBase.split('\n').map((line) => `  ${line}`),
    'Compare "@authority", "@path" and "@query" with the URL that the agent called.',
    "If that has another host or a prefix, give those as --origin. If the signature is then valid, correct the API's origin option.",
  ]
}

function sayInvalid(context: Context, refusal: Refusal, mistakes: Mistake[] = []): void {
  const { code, detail, extras } = refusal
  const result = { valid: false, code, detail, mistakes, signatureBase: extras?.signatureBase }
  context.out.result(result, describeFault(refusal, mistakes))
  context.sayNo()
}

function sayValid({ out }: Context, origin: Origin, created: number): void {
  out.result({ valid: true }, [[['green', 'valid']]])
  out.remark(
    `It was signed for ${origin.href}, at ${formatDate(created)} by the signer's clock. Its age and the token were not judged.`,
    "If an API found it invalid, save it as it reaches the API, and give the API's origin option as --origin.",
  )
}

export const explain = defineCommand<Flags>({
  usage: 'explain <file>',
  summary: "Find out why a request's signature is invalid",
  details:
    'The file, or - for standard input, holds a raw HTTP request. It exits with 0 for a valid signature, 1 for an invalid one, and 2 if it cannot read the request.',
  examples: ['explain request.txt', 'explain request.txt --origin https://example.com/api'],
  flags: (command) =>
    command
      .option(
        '--origin <url>',
        'for a request as it reached the API: its origin option (default: from Host)',
        parseOrigin,
      )
      .option('--key <file>', "the agent's public key (default: from the token)"),

  async run(context, flags, file) {
    const raw = parseRawRequest(await readBytes(context, file, MAX_FILE_BYTES))
    const origin = readOrigin(raw, flags.origin)
    const claims = (raw.headers.get(TOKEN_HEADER) ?? '')
      .split(',')
      .map((link) => decodeJws(link.trim().split('~', 1)[0] as string)?.payload)
    const key = await findKey(context, flags.key, claims.at(-1)?.cnf)
    const signature = findAgentSignature(raw)
    if (!signature)
      return sayInvalid(context, new Refusal('signature_missing', 'The request has no Agent-Signature.'))

    const withBody = (body: Uint8Array): SignedRequest => ({
      request: toGuardedRequest(raw, origin, body),
      signature,
      key,
    })
    const refusals = await Promise.all(raw.bodies.map((body) => findRefusal(withBody(body))))
    if (refusals.includes(undefined)) return sayValid(context, origin, Number(signature.parameters.created))
    const refusal = refusals[0] as Refusal
    const audiences = claims.flatMap((payload) => toList(payload?.aud))
    sayInvalid(context, refusal, await findMistakes(withBody(raw.bodies[0]), refusal, audiences))
  },
})
