import { idprova } from 'trustlatch/formats/idprova'
import { dat } from '../support/delegations.js'
import { party, suiteEntry } from '../support/owners.js'

export const dependencies = ['@noble/curves', '@scure/base', 'lru-cache']

export function create({ now }) {
  const [owner, holder] = [party('did:aid:acme.example:alice'), party('did:aid:acme.example:bot')]
  return suiteEntry({ factory: idprova, owner, holder, token: dat(owner, holder), now })
}
