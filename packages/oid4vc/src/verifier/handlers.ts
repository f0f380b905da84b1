import { readCapped } from '@trustlatch/core/internal'
import { Oid4vcError } from '../error.js'
import type { PresentationVerifier } from './types.js'

export const MAX_REPLY_BYTES = 256 * 1024
const MAX_FIELDS = 64

type Receipt = Awaited<ReturnType<PresentationVerifier['receive']>>

export function badReply(description: string, status = 400): Receipt {
  return { status, body: { error: 'invalid_request', error_description: description } }
}

export function outage(description: string): Receipt {
  return { status: 503, body: { error: 'temporarily_unavailable', error_description: description } }
}

export const tooLarge = (): Receipt => badReply(`The reply is larger than ${MAX_REPLY_BYTES} bytes.`, 413)

function respond(
  { status, body }: { status: number; body: object },
  headers?: Record<string, string>,
): Response {
  const retry = status === 503 && { 'retry-after': '1' }
  return Response.json(body, { status, headers: { 'cache-control': 'no-store', ...retry, ...headers } })
}

export async function handleResponse(
  request: Request,
  receive: PresentationVerifier['receive'],
): Promise<Response> {
  if (request.method !== 'POST') return respond(badReply('Send the reply with POST.', 405), { allow: 'POST' })
  if (!/^application\/x-www-form-urlencoded\s*(;|$)/i.test(request.headers.get('content-type') ?? '')) {
    return respond(badReply('Send the reply as application/x-www-form-urlencoded.', 415))
  }
  const bytes = request.body && (await readCapped(request.body, MAX_REPLY_BYTES).catch(() => null))
  if (bytes === null) return respond(badReply('The reply has no readable body.'))
  if (!bytes) return respond(tooLarge())
  const form = new TextDecoder().decode(bytes)
  if (form.split('&', MAX_FIELDS + 1).length > MAX_FIELDS) {
    return respond(badReply(`The reply has more than ${MAX_FIELDS} fields.`))
  }
  return respond(await receive(new URLSearchParams(form)))
}

export async function handleResult(
  request: Request,
  result: PresentationVerifier['result'],
): Promise<Response> {
  if (request.method !== 'GET') return respond(badReply('Ask for a result with GET.', 405), { allow: 'GET' })
  const { pathname, searchParams } = new URL(request.url)
  const responseCode = searchParams.get('response_code')
  try {
    const body = await result(
      pathname.split('/').at(-1) as string,
      responseCode === null ? undefined : { responseCode },
    )
    return respond(
      body ? { status: 200, body } : badReply('There is no such session, or it has expired.', 404),
    )
  } catch (error) {
    if (error instanceof Oid4vcError) return respond(outage(error.message))
    throw error
  }
}
