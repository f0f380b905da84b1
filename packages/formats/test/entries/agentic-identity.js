import { agenticIdentity } from 'trustlatch/formats/agentic-identity'
import { grant, identity } from '../support/delegations.js'
import { encode, suiteEntry } from '../support/owners.js'

export const dependencies = ['@noble/curves', '@scure/base', 'lru-cache']

export function create({ now }) {
  const [owner, holder] = [identity(), identity()]
  return suiteEntry({ factory: agenticIdentity, owner, holder, token: encode([grant(owner, holder)]), now })
}
