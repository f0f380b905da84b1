import { generateKey } from 'trustlatch/agent'
import { molTrust } from 'trustlatch/formats/moltrust'
import { attestation, gateProof, MOLTRUST_DID } from '../support/originals.js'

export const dependencies = ['@scure/base']

export async function create({ now }) {
  const [registry, own, thief] = await Promise.all([1, 2, 3].map(() => generateKey('EdDSA')))
  const headers = { 'x-moltrust-attestation': await attestation(registry, own, now()) }
  const provedBy = (key) => (call) => ({
    headers: { ...headers, ...gateProof(key, now(), call.method, new URL(call.url).pathname) },
  })
  return {
    format: (options) => molTrust({ keys: registry.publicJwk, trustLevel: 'L2', ...options }),
    agent: { id: MOLTRUST_DID, issuer: 'did:web:api.moltrust.ch', trustLevel: 'L2', proof: 'possession' },
    present: provedBy(own),
    steal: provedBy(thief),
    copy: () => ({ headers }),
  }
}
