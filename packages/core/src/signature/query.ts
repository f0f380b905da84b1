// Some hosts decode a query and spell it anew, so that `ids=1,2` reaches the guard as `ids=1%2C2`. A signer therefore
// also sends the query as it signed it, and the verifier compares the meaning of the two.

export const QUERY_HEADER = 'agent-signature-query'

const MAX_QUERY_LENGTH = 2048

/** Node's parser and qs drop what follows this many parameters, and they count the empty ones in `a=1&&&b=2`. */
const MAX_PARAMETERS = 1000

/** One parameter with a value, in characters that no encoder escapes. Several parameters may be reordered. */
const STABLE_QUERY = /^\?[\w.-]+=[\w.-]+$/

/** Printable ASCII without `#`. Parsers disagree about anything else: they drop it, or end the query there. */
const UNAMBIGUOUS_QUERY = /^\?[!"$-~]*$/

/** Whether a signer sends `query`, which has its leading `?`, in `Agent-Signature-Query` too. */
export function needsQueryHeader(query: string): boolean {
  return query.length > 1 && query.length < MAX_QUERY_LENGTH && !STABLE_QUERY.test(query)
}

/** Gives one character per byte. Decoding as UTF-8 would make all invalid sequences look alike. */
function decodeBytes(text: string): string {
  return text
    .replaceAll('+', ' ')
    .replace(/%([0-9a-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)))
}

/** The decoded parameters, sorted by name. The sort is stable, so the values of one name keep their order. */
function decodeQuery(query: string): [name: string, value: string][] {
  return query
    .slice(1)
    .split('&')
    .filter((parameter) => parameter !== '')
    .map((parameter): [string, string] => {
      const [name = '', ...rest] = parameter.split('=')
      return [decodeBytes(name), decodeBytes(rest.join('='))]
    })
    .sort(([one], [other]) => Number(one > other) - Number(one < other))
}

/** Whether the parsers of the frameworks read the same parameters from `query` as {@link decodeQuery} does. */
function hasOneReading(query: string): boolean {
  const parameters = query.split('&')
  // qs, which Express 4 uses, ends a name at `]=` even if that stands inside the value.
  const endsNameInValue = (parameter: string): boolean =>
    /(\]|%5d)=/i.test(parameter.slice(parameter.indexOf('=') + 1))
  return (
    UNAMBIGUOUS_QUERY.test(query) && parameters.length <= MAX_PARAMETERS && !parameters.some(endsNameInValue)
  )
}

/** Whether two queries decode to the same bytes: the same names, with the same values in the same order per name. */
export function isSameQuery(signed: string, received: string): boolean {
  return (
    signed.length <= MAX_QUERY_LENGTH &&
    UNAMBIGUOUS_QUERY.test(signed) &&
    hasOneReading(received) &&
    JSON.stringify(decodeQuery(signed)) === JSON.stringify(decodeQuery(received))
  )
}
