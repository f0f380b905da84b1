import { PublicKey, Refusal } from '@trustlatch/core/extend'
import {
  decodeJws,
  findAgentSignature,
  isLoopback,
  isObject,
  NO_BYTES,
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

function sayInvalid(context: Context, { code, detail, extras }: Refusal, mistakes?: Mistake[]): void {
  const { signatureBase } = extras ?? {}
  const lines: Line[] = [[['red', 'invalid'], mistakes ? ', for this reason:' : `: ${detail}`]]
  for (const { explanation } of mistakes ?? []) lines.push(`  ${explanation}`)
  if (signatureBase !== undefined && !mistakes) {
    lines.push(
      'None of the usual mistakes makes it valid. Perhaps another key signed, or the request changed on the way.',
      'A verifier expects a signature of this text, with each hidden value as it was sent:',
      ...signatureBase.split('\n').map((line) => `  ${line}`),
    )
  }
  context.out.result({ valid: false, code, detail, mistakes: mistakes ?? [], signatureBase }, lines)
  context.sayNo()
}

export const explain = defineCommand<Flags>({
  usage: 'explain <file>',
  summary: "Find out why a request's signature is invalid",
  details:
    'The file, or - for standard input, holds a raw HTTP request. It exits with 0 for a valid signature, 1 for an invalid one, and 2 if it cannot read the request.',
  examples: ['explain request.txt', 'explain request.txt --origin https://example.com/api'],
  flags: (command) =>
    command
      .option('--origin <url>', "the API's origin option, with any prefix (default: from Host)", parseOrigin)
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
    if (refusals.includes(undefined)) {
      context.out.result({ valid: true }, [[['green', 'valid']]])
      return context.out.remark(
        "The signature's age and the token were not judged. trustlatch verify judges the token.",
      )
    }
    const refusal = refusals[0] as Refusal
    // Only a refusal of the signature's bytes has the text that was expected.
    const isMismatch = refusal.extras?.signatureBase !== undefined
    const audiences = claims.flatMap((payload) => toList(payload?.aud))
    sayInvalid(context, refusal, isMismatch ? await findMistakes(withBody(NO_BYTES), audiences) : undefined)
  },
})
