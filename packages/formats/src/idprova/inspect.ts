import { TOKEN_HEADER } from '@trustlatch/core/internal'
import { decodeTokens, summariseChain } from '../common/chain-inspection.js'
import type { Inspector } from '../common/inspection.js'
import { pastedHeader, pastedValue } from '../common/pasted-headers.js'
import { isDat, NAME, parseAuthorization } from './token.js'

/** Reads a token or a chain, alone or in either of its headers. */
export const inspect: Inspector = (text) => {
  const header = pastedHeader(text, TOKEN_HEADER) === undefined ? 'authorization' : TOKEN_HEADER
  const value = pastedValue(text, header)
  const chain = parseAuthorization(value)?.token ?? value
  if (!isDat(chain)) return undefined
  const links = decodeTokens(chain).map(({ header, payload: claims }) => ({
    issuer: claims.iss,
    subject: claims.sub,
    expiresAt: claims.exp,
    details: { header, claims },
  }))
  return summariseChain(NAME, links)
}
