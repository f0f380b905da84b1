// Tells the agent's credential from the headers that belong to the upstream. It goes by their looks alone, because a
// credential is withheld on a public route too, where nothing verifies it.
import type { IncomingHttpHeaders } from 'node:http'
import { decodeJws, ROOT_TYPE, TOKEN_HEADER, typeOf } from '@trustlatch/core/internal'
import { bareName } from './header-names.js'

/** Where the configured formats look for a credential, besides the headers that are always withheld. */
export interface CredentialPlaces {
  /** Such as that of API keys, in lower case. */
  headers: readonly string[]
  /** The issuers whose JWTs are read from `Authorization`. */
  bearerIssuers: readonly string[]
  /** How the other tokens begin that are read from there. An empty prefix stands for every token that is no JWT. */
  bearerPrefixes: readonly string[]
}

/** The identity headers, and the headers of every format that trustlatch has, whether it is configured or not. */
const ALWAYS_WITHHELD = /^(?:xagent|agentsignature|agenttrust|signatureagent$|dpop$|xmoltrust|xidprova)/

/** The tags of the HTTP message signatures that are an agent's proof. Any other signature is the upstream's to check. */
const AGENT_SIGNATURE = /;\s*tag="(?:agent-trust|web-bot-auth)"/

/** Whether the header with this bare name holds a credential of the agent, or a claim about who it is. */
export type CredentialTest = (bare: string, value: string, headers: IncomingHttpHeaders) => boolean

export function createCredentialTest(places: CredentialPlaces): CredentialTest {
  const configured = new Set(places.headers.map(bareName))

  function isAgentAuthorization(value: string, headers: IncomingHttpHeaders): boolean {
    const [, scheme = '', token = ''] = /^(\S*)\s*(.*)$/s.exec(value) ?? []
    if (/^(?:dpop|agenttrust|idprova)$/i.test(scheme) || token === headers[TOKEN_HEADER]) return true
    if (scheme.toLowerCase() !== 'bearer') return false
    if (places.bearerPrefixes.some((prefix) => prefix !== '' && token.startsWith(prefix))) return true
    const jws = decodeJws(token.split(/[,~]/, 1)[0] as string)
    if (!jws) return places.bearerPrefixes.includes('')
    return typeOf(jws) === ROOT_TYPE || places.bearerIssuers.includes(jws.payload.iss as string)
  }

  return (bare, value, headers) => {
    if (ALWAYS_WITHHELD.test(bare) || configured.has(bare)) return true
    if (bare === 'authorization') return isAgentAuthorization(value, headers)
    if (bare !== 'signature' && bare !== 'signatureinput') return false
    return 'signature-agent' in headers || AGENT_SIGNATURE.test(String(headers['signature-input']))
  }
}
