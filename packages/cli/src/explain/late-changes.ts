// What HTTP clients and gateways do to a request after it was signed.
import { type Message, pathOf, queryOf } from '@trustlatch/core/internal'
import { replacing, type TextMistake } from './mistakes.js'

const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE']
const MAX_PARAMETERS = 12
const MAX_JSON_BYTES = 1024 * 1024

function methodChanges({ method }: Message): TextMistake[] {
  return METHODS.map((signed) =>
    replacing('@method', signed, 'other_method', `The signer signed a ${signed}, and this is a ${method}.`),
  )
}

function slashChanges({ origin, target }: Message): TextMistake[] {
  const path = origin.prefix + pathOf(target)
  const signed = path.endsWith('/') ? path.slice(0, -1) : `${path}/`
  const explanation = `A final slash was added or removed. "@path" was signed as ${signed}, and here it is ${path}`
  return [replacing('@path', signed, 'final_slash', explanation)]
}

/** Tries the query without each parameter, and without all the parameters from each one on. */
function queryChanges({ target }: Message): TextMistake[] {
  const parameters = queryOf(target).slice(1).split('&')
  const without = (start: number, end: number): TextMistake => {
    const signed = [...parameters.slice(0, start), ...parameters.slice(end)].join('&')
    const explanation = `The query gained ${parameters.slice(start, end).join('&')} after it was signed. Sign the final URL, with every parameter that the client adds.`
    return replacing('@query', `?${signed}`, 'added_parameter', explanation)
  }
  return [...parameters.keys()]
    .slice(-MAX_PARAMETERS)
    .flatMap((index) => [without(index, index + 1), without(index, parameters.length)])
}

function contentTypeChanges({ headers }: Message): TextMistake[] {
  const type = headers.get('content-type')
  if (type === null) return []
  const bare = type.replace(/;.*/, '').trim()
  return [...new Set([bare, `${bare}; charset=utf-8`, 'application/json'])].map((signed) =>
    replacing(
      'content-type',
      signed,
      'changed_content_type',
      `Content-Type was changed after signing. It was signed as ${signed}, and here it is ${type}`,
    ),
  )
}

/** The changes to try. The search assumes that at most one of them happened to a request. */
export function listLateChanges(message: Message): TextMistake[] {
  return [methodChanges, slashChanges, queryChanges, contentTypeChanges].flatMap((list) => list(message))
}

/** Other texts of the JSON in `body`, each with words that describe it. */
export function listSpellings(body: Uint8Array): [description: string, text: string][] {
  if (body.length > MAX_JSON_BYTES) return []
  try {
    const value: unknown = JSON.parse(new TextDecoder().decode(body))
    if (typeof value === 'string') return [['the text that is inside this JSON string', value]]
    const compact = JSON.stringify(value)
    const spaced = compact.replace(/"(?:[^"\\]|\\.)*"|[,:]/g, (part) => (part.length > 1 ? part : `${part} `))
    const spellings: [string, string][] = [
      ['the same JSON with no spaces', compact],
      ['the same JSON with a space after each comma and colon', spaced],
      ['the same JSON indented by two spaces', JSON.stringify(value, null, 2)],
      ['the same JSON indented by four spaces', JSON.stringify(value, null, 4)],
    ]
    return spellings.flatMap(([description, text]) => [
      [description, text],
      [`${description}, and a final line break`, `${text}\n`],
    ])
  } catch {
    // It is not JSON, or is nested too deeply to be written again.
    return []
  }
}
