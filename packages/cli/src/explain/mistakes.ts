// The usual ways in which a signer's text differs from the verifier's.
import {
  type Message,
  parseUrl,
  pathOf,
  queryOf,
  trimSlash,
  withSignedQuery,
} from '@trustlatch/core/internal'

export interface Mistake {
  /** A stable name, for `--json`. */
  name: string
  /** What went wrong, and how to mend it. */
  explanation: string
}

/** A mistake that changes the signed text. */
export interface TextMistake extends Mistake {
  /** Turns the text that a verifier expects into the one that a signer with this mistake signs. */
  apply(base: string): string
}

const USUAL_PORTS = ['443', '80', '8443', '8080', '8000', '3000']
const USUAL_PREFIXES = ['/api', '/v1', '/api/v1', '/prod']
const MAX_PREFIX_SEGMENTS = 6

export function replacing(component: string, value: string, name: string, explanation: string): TextMistake {
  const line = new RegExp(`^"${component}": .*`, 'm')
  return { name, explanation, apply: (base) => base.replace(line, () => `"${component}": ${value}`) }
}

function lineMistakes(): TextMistake[] {
  return [
    {
      name: 'final_line_feed',
      explanation: 'The signed text ends in a line feed. Put no newline after the "@signature-params" line.',
      apply: (base) => `${base}\n`,
    },
    {
      name: 'crlf',
      explanation: 'The lines of the signed text are joined by CRLF. Join them by LF alone.',
      apply: (base) => base.replaceAll('\n', '\r\n'),
    },
  ]
}

function methodMistakes({ method }: Message): TextMistake[] {
  const explanation = `The method was signed in lower case. Sign "@method" as it is sent: ${method}`
  return [replacing('@method', method.toLowerCase(), 'lower_case_method', explanation)]
}

function authorityMistakes({ origin, headers }: Message, publicUrls: readonly URL[]): TextMistake[] {
  const { authority, hostname, scheme } = origin
  const signedAs = (value: string, name: string, cause: string): TextMistake =>
    replacing(
      '@authority',
      value,
      name,
      `${cause} "@authority" was signed as ${value}, and here it is ${authority}`,
    )
  const ports = [...USUAL_PORTS, headers.get('x-forwarded-port') ?? '', ...publicUrls.map(({ port }) => port)]
  const hosts = [
    headers.get('host') ?? '',
    headers.get('x-forwarded-host') ?? '',
    ...publicUrls.map(({ host }) => host),
  ]
  const portCause = (port: string): string =>
    port === (scheme === 'https' ? '443' : '80')
      ? 'The default port must be left out.'
      : "The signer used a port that is missing here. If callers use it, it belongs in the API's origin option."
  return [
    signedAs(hostname, 'missing_port', 'The port is missing from the signed text.'),
    ...[...new Set(ports)]
      .filter(Boolean)
      .map((port) => signedAs(`${hostname}:${port}`, 'other_port', portCause(port))),
    signedAs(`${scheme}://${authority}`, 'scheme_in_authority', 'The scheme must be left out.'),
    ...hosts
      .filter(Boolean)
      .map((host) =>
        signedAs(
          host,
          'other_host',
          "The signer called another host, which must be the API's origin option.",
        ),
      ),
  ]
}

function decodePath(path: string): string {
  try {
    return decodeURIComponent(path)
  } catch {
    return path
  }
}

function pathMistakes({ origin, target, headers }: Message, publicUrls: readonly URL[]): TextMistake[] {
  const path = origin.prefix + pathOf(target)
  const signedAs = (value: string, name: string, cause: string): TextMistake =>
    replacing('@path', value, name, `${cause} "@path" was signed as ${value}, and here it is ${path}`)
  const segments = path.split('/').slice(1)
  const shortened = segments
    .slice(0, MAX_PREFIX_SEGMENTS)
    .map((_, index) => `/${segments.slice(index + 1).join('/')}`)
  const prefixes = [
    headers.get('x-forwarded-prefix') ?? '',
    ...publicUrls.map(({ pathname }) => pathname),
    ...USUAL_PREFIXES,
  ]
  const stripped =
    "A prefix was removed on the way. If a proxy does that, end the API's origin option with it."
  const doubled = `The path already begins with the origin's prefix. If you saved the request before a proxy removed ${origin.prefix}, nothing is wrong. If the API gets it like this, leave ${origin.prefix} out of its origin option.`
  const isDoubled = `${pathOf(target)}/`.startsWith(`${origin.prefix}/`)
  return [
    ...(isDoubled ? [signedAs(pathOf(target), 'doubled_prefix', doubled)] : []),
    ...shortened.map((value) =>
      signedAs(value, 'missing_prefix', 'A prefix is missing from the signed text.'),
    ),
    ...[...new Set(prefixes.map(trimSlash))].map((prefix) =>
      signedAs(prefix + path, 'stripped_prefix', stripped),
    ),
    signedAs(origin.prefix + target, 'query_in_path', 'The query does not belong in the path.'),
    signedAs(decodePath(path), 'decoded_path', 'The path must be signed with its escapes.'),
    signedAs(
      path.replaceAll('@', '%40'),
      'decoded_by_proxy',
      'A proxy decoded the path, which it must leave as it is.',
    ),
  ]
}

function queryMistakes(message: Message): TextMistake[] {
  const query = queryOf(message.target)
  const asSigned = withSignedQuery(message)
  const signedAs = (value: string, name: string, cause: string): TextMistake =>
    replacing('@query', value, name, `${cause} Here "@query" is ${query}`)
  const rebuilt =
    'The query arrived in another spelling. The API accepts that only with the option rebuiltQuery.'
  return [
    signedAs(
      '',
      'empty_query',
      'An empty "@query" was signed. It always begins with "?", which may stand alone.',
    ),
    signedAs(
      '?',
      'missing_query',
      'An empty query was signed, though the request has one. Sign the final URL, with every parameter that the client adds.',
    ),
    signedAs(query.slice(1), 'missing_question_mark', 'The query was signed without its leading "?".'),
    ...(asSigned ? [signedAs(queryOf(asSigned.target), 'rebuilt_query', rebuilt)] : []),
  ]
}

/**
 * The mistakes to try, in groups. A signer can have made at most one mistake from each group. `audiences` are the
 * token's, which hint at the API's public URL. The mistakes in line endings come last, because the others expect lines
 * that end in LF.
 */
export function listMistakes(message: Message, audiences: readonly unknown[]): TextMistake[][] {
  const publicUrls = audiences.slice(0, 4).flatMap((audience) => parseUrl(audience) ?? [])
  return [
    methodMistakes(message),
    authorityMistakes(message, publicUrls),
    pathMistakes(message, publicUrls),
    queryMistakes(message),
    lineMistakes(),
  ]
}
