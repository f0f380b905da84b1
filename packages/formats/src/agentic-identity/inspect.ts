import { isFiniteNumber, isObject, TOKEN_HEADER, toPlainJson } from '@trustlatch/core/internal'
import { summariseChain } from '../common/chain-inspection.js'
import type { Claims } from '../common/delegation-claims.js'
import type { Inspector } from '../common/inspection.js'
import { pastedValue } from '../common/pasted-headers.js'
import { decodeGrants, grantsText } from './grant.js'
import { NAME } from './identity.js'

/** Reads the header's value, or the JSON of a grant, its file or a list of them. */
export const inspect: Inspector = (text) => {
  const value = pastedValue(text, TOKEN_HEADER)
  const links = decodeGrants(grantsText(value) ?? value).map((members) => {
    const grant = toPlainJson(members) as Claims
    const end = isObject(grant.constraints) ? grant.constraints.not_after : undefined
    const expiresAt = isFiniteNumber(end) && end <= Number.MAX_SAFE_INTEGER ? end / 1e6 : undefined
    return { issuer: grant.grantor, subject: grant.grantee, expiresAt, details: grant }
  })
  return summariseChain(NAME, links)
}
