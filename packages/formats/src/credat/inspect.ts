import { parseJsonObject, TOKEN_HEADER } from '@trustlatch/core/internal'
import { type LinkSummary, summariseChain } from '../common/chain-inspection.js'
import type { Inspector } from '../common/inspection.js'
import { pastedValue } from '../common/pasted-headers.js'
import { decodeDelegation, decodeDisclosure, NAME } from './token.js'

/** Reads a delegation with its ancestors: alone, or in the `delegation.json` of Credat's command line. */
export const inspect: Inspector = (text) => {
  const value = pastedValue(text, TOKEN_HEADER)
  const links: LinkSummary[] = []
  // Each ancestor is shorter than its child, so this ends.
  for (let token: unknown = parseJsonObject(value)?.token ?? value; typeof token === 'string'; ) {
    const jws = decodeDelegation(token)
    if (!jws) break
    const { _parentDelegation: parent, ...claims } = jws.payload
    const disclosures = token
      .split('~')
      .slice(1)
      .flatMap((part) => decodeDisclosure(part) ?? [])
    const details = { header: jws.header, claims, disclosures }
    links.unshift({ issuer: claims.iss, subject: claims.sub, expiresAt: claims.exp, details })
    token = parent
  }
  return summariseChain(NAME, links)
}
