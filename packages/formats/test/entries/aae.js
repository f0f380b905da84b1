import { aae } from 'trustlatch/formats/aae'
import { draftEnvelope } from '../support/delegations.js'
import { party, suiteEntry } from '../support/owners.js'

export const dependencies = ['@noble/curves', '@scure/base', 'lru-cache']

export function create({ now }) {
  const [owner, holder] = [party('did:web:registry.example'), party('did:web:registry.example:bot')]
  return suiteEntry({ factory: aae, owner, holder, token: draftEnvelope(owner, holder), now })
}
