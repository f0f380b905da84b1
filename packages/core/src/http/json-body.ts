import { refuse } from '../refusal.js'
import type { AgentRequest } from '../types.js'

/** Types whose body no parser after the guard reads as anything but UTF-8 JSON, or text. */
const READABLE_TYPE =
  /^(?:application\/(?:[\w.-]+\+)?json|text\/plain)\s*(?:;\s*(?:charset=("?)utf-8\1\s*)?)?$/i

const decoder = new TextDecoder('utf-8', { fatal: true })

/** The body as JSON. The app may parse it again for itself, so bytes that have more than one reading are refused. */
export async function readJsonBody(request: AgentRequest): Promise<unknown> {
  const type = request.headers.get('content-type')
  const encoding = request.headers.get('content-encoding')?.toLowerCase() ?? 'identity'
  if (encoding !== 'identity' || (type !== null && !READABLE_TYPE.test(type)))
    throw refuse('malformed_request', 'Send the message as application/json, in UTF-8 and uncompressed.')
  const bytes = await request.body()
  try {
    return JSON.parse(decoder.decode(bytes))
  } catch {
    throw refuse('malformed_request', 'The body must be a JSON message in UTF-8.')
  }
}
