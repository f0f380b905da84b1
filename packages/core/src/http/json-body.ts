import { refuse } from '../refusal.js'
import type { AgentRequest } from '../types.js'

/** Types whose body no parser after the guard reads as anything but UTF-8 JSON, or text. */
const READABLE_TYPE =
  /^(?:application\/(?:[\w.-]+\+)?json|text\/plain)\s*(?:;\s*(?:charset=("?)utf-8\1\s*)?)?$/i

const decoder = new TextDecoder('utf-8', { fatal: true })

const STRING_AND_COLON = /"([^"\\]*(?:\\.[^"\\]*)*)"\s*(:?)/g
const ESCAPE = /\\(?:u(.{4})|.)/g

/**
 * Whether a key in this valid JSON spells an ASCII letter, a digit or `_` as an escape, which no serialiser does. Node
 * 24's `JSON.parse` can read such a key as another one, depending on which objects the process has parsed before.
 */
function hasEscapedKey(json: string): boolean {
  if (!json.includes('\\u00')) return false
  for (const [, content = '', colon] of json.matchAll(STRING_AND_COLON)) {
    for (const [, hex] of colon ? content.matchAll(ESCAPE) : []) {
      if (hex && /\w/.test(String.fromCharCode(Number.parseInt(hex, 16)))) return true
    }
  }
  return false
}

function parse(bytes: Uint8Array): { text: string; value: unknown } {
  try {
    const text = decoder.decode(bytes)
    return { text, value: JSON.parse(text) }
  } catch {
    throw refuse('malformed_request', 'The body must be a JSON message in UTF-8.')
  }
}

/** The body as JSON. The app may parse it again for itself, so bytes that have more than one reading are refused. */
export async function readJsonBody(request: AgentRequest): Promise<unknown> {
  const type = request.headers.get('content-type')
  const encoding = request.headers.get('content-encoding')?.toLowerCase() ?? 'identity'
  if (encoding !== 'identity' || (type !== null && !READABLE_TYPE.test(type)))
    throw refuse('malformed_request', 'Send the message as application/json, in UTF-8 and uncompressed.')
  const { text, value } = parse(await request.body())
  if (hasEscapedKey(text))
    throw refuse(
      'malformed_request',
      'Write the letters and digits of a JSON key as they are, and not as escapes.',
    )
  return value
}
