import { generateKey } from 'trustlatch/agent'
import { agentIdProtocol } from 'trustlatch/formats/agentid-protocol'
import { agentIdDid, signedMessage } from '../support/originals.js'

export const dependencies = ['@scure/base']

export async function create({ now }) {
  const [own, thief] = await Promise.all([generateKey('EdDSA'), generateKey('EdDSA')])
  const id = agentIdDid(own)
  const signedBy = (key) => (call) => ({
    headers: { 'x-agentid-did': id },
    body: JSON.stringify(signedMessage(key, now(), { ...JSON.parse(call.body), signer: id })),
  })
  return {
    format: (options) => agentIdProtocol({ agents: [{ id, trustLevel: 'L2' }], ...options }),
    agent: { id, issuer: 'agentid-protocol', trustLevel: 'L2', proof: 'possession' },
    present: signedBy(own),
    steal: signedBy(thief),
  }
}
