import { credat } from 'trustlatch/formats/credat'
import { credatToken } from '../support/delegations.js'
import { party, suiteEntry } from '../support/owners.js'

export const dependencies = ['@noble/curves', '@scure/base', 'lru-cache']

export function create({ now }) {
  const [owner, holder] = [party('did:web:acme.example', 'ES256'), party('did:web:acme.example:bot', 'ES256')]
  return suiteEntry({ factory: credat, owner, holder, token: credatToken(owner, holder), now })
}
