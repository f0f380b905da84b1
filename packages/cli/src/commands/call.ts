import { isUtf8 } from 'node:buffer'
import { parseJsonObject, readCapped } from '@trustlatch/core/internal'
import { defineCommand } from '../define.js'
import { addRequestFlags, type Draft, type RequestFlags, readRequest } from '../input/request-flags.js'
import { parseDuration } from '../input/time.js'
import { adviceFor } from '../io/advice.js'
import { authorityFailure } from '../io/authority-failure.js'
import type { Context } from '../io/context.js'
import { EXIT, errorCode, Failure, reasonOf } from '../io/failure.js'
import { printable, table } from '../io/output.js'

const MAX_REPLY_BYTES = 64 * 1024 * 1024
const MAX_TIMEOUT = 86_400

interface Flags extends RequestFlags {
  timeout?: number
}

async function send({ agent, url, ...init }: Draft, timeout: number): Promise<[Response, Buffer]> {
  const signal = AbortSignal.timeout(Math.min(timeout, MAX_TIMEOUT) * 1000)
  try {
    const response = await agent.fetch(url, { ...init, signal } as RequestInit)
    const bytes = response.body ? await readCapped(response.body, MAX_REPLY_BYTES) : new Uint8Array()
    if (!bytes) throw new Error('the reply is larger than 64 MiB')
    return [response, Buffer.from(bytes)]
  } catch (error) {
    const cause = (error as Error).cause ?? error
    const reason = signal.aborted ? `no reply within ${timeout}s` : reasonOf(cause) || errorCode(cause)
    throw (
      authorityFailure(error) ??
      new Failure('unreachable', `The call to ${url.origin} failed: ${reason}.`, EXIT.no)
    )
  }
}

/** The code of a refusal is also in its challenge, for an API that has its own error envelope. */
function refusalOf(response: Response, body: Buffer): Record<string, string | undefined> | undefined {
  const problem = parseJsonObject(body) ?? {}
  const challenge = /AgentTrust error="(\w+)"/.exec(response.headers.get('www-authenticate') ?? '')?.[1]
  const code = challenge ?? problem.code
  if (response.ok || typeof code !== 'string') return undefined
  const show = (name: string): string | undefined => {
    const value = problem[name]
    return typeof value === 'string' ? value : JSON.stringify(value)
  }
  return {
    code,
    ...Object.fromEntries(
      ['detail', 'required', 'actual', 'approvalId', 'helpUrl'].map((name) => [name, show(name)]),
    ),
    retryAfter: response.headers.get('retry-after') ?? undefined,
    advice: adviceFor(code),
  }
}

/** A pipe gets the bytes as they came. A terminal gets nothing that could drive it. */
function displayed({ host }: Context, body: Buffer): string | Buffer {
  if (!host.stdout.isTTY || body.length === 0) return body
  if (!isUtf8(body)) return `(${body.length} bytes that are not text; redirect them to a file)\n`
  const text = body.toString().replaceAll('\r\n', '\n')
  return `${text.replace(/[^\n\t]+/g, printable).trimEnd()}\n`
}

export const call = defineCommand<Flags>({
  usage: 'call <url>',
  summary: 'Make a signed request, and explain a refusal',
  details: "It prints the reply's body, and exits with 1 unless the status is 2xx.",
  examples: [
    'call https://api.example.com/orders --token @agent.jwt --key agent.key',
    `call https://api.example.com/orders --token @agent.jwt --key agent.key -d '{"item":"tea"}'`,
  ],
  flags: (command) =>
    addRequestFlags(command).option('--timeout <span>', 'for the whole call (default: 30s)', parseDuration),

  async run(context, flags, url) {
    const [response, body] = await send(await readRequest(context, flags, url), flags.timeout ?? 30)
    const { ok, status, statusText } = response
    const refusal = refusalOf(response, body)
    const content = isUtf8(body) ? { body: body.toString() } : { bodyBase64: body.toString('base64') }
    const headers = Object.fromEntries(response.headers)
    context.out.exact({ ok, status, headers, ...content, refusal }, displayed(context, body))
    context.out.remark(
      [[ok ? 'green' : 'red', `${status} ${statusText}`.trim()]],
      ...table(Object.entries(refusal ?? {})).map((line) => `  ${line}`),
    )
    if (!ok) context.sayNo()
  },
})
