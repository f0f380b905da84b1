import { refuse } from '@trustlatch/core/extend'
import { type MessageSignature, parseUniqueDictionary, parseUrl } from '@trustlatch/core/internal'

export const HEADER = 'signature-agent'
const DIRECTORY_PATH = '/.well-known/http-message-signatures-directory'
/** Earlier drafts said with `;type=` what the URL leads to. Here the configured document says so itself. */
const TYPES = ['directory', 'jwks_uri', 'cimd']

/** The URLs in `Signature-Agent`: one in the string form, or by member in a dictionary. */
export type SignatureAgents = string | Map<unknown, string | undefined>

export function parseSignatureAgent(field: string): SignatureAgents {
  // Some signers leave the quotes out. No dictionary starts like this.
  if (/^https:\/\/[^\s",;]+$/.test(field)) return field
  const isString = field.startsWith('"')
  const members = parseUniqueDictionary(isString ? `url=${field}` : field, 'Signature-Agent')
  const urls = new Map(
    Array.from(members, ([name, [url, parameters]]) => {
      const known = TYPES.includes(String(parameters.get('type') ?? 'directory'))
      return [name, known && typeof url === 'string' ? url : undefined]
    }),
  )
  if (!isString) return urls
  const url = urls.get('url')
  if (url === undefined || urls.size > 1)
    throw refuse('malformed_request', 'Signature-Agent must be one URL.')
  return url
}

/**
 * The URL that `signature` covers. One that it does not cover names nobody. A signature over a whole dictionary
 * means the member under its own label, or the only one.
 */
export function coveredUrl(
  agents: SignatureAgents,
  label: string,
  { components }: MessageSignature,
): string | undefined {
  const coversField = components.includes(HEADER)
  if (typeof agents === 'string') return coversField ? agents : undefined
  const names = components.flatMap((component) =>
    typeof component !== 'string' && component[0] === HEADER ? [component[1].get('key')] : [],
  )
  if (coversField && names.length === 0) names.push(...(agents.keys() as Iterable<string>))
  if (names.includes(label)) return agents.get(label)
  return names.length === 1 ? agents.get(names[0]) : undefined
}

/** Where an operator's keys are: at the well-known path of a bare origin, or else at the URL itself. */
export function directoryUrl(url: URL): string {
  return url.origin + (url.pathname === '/' ? DIRECTORY_PATH : url.pathname)
}

/** One name for all spellings of an operator's URL, less its query. */
export function operatorName(text: string): string | undefined {
  const url = parseUrl(text)
  return url && /^https?:$/.test(url.protocol) && !url.username && !url.password
    ? directoryUrl(url)
    : undefined
}
