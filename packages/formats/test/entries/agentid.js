import { AgentIdentity, generateKey } from 'trustlatch/agent'
import { agentId, agentIdCredential } from 'trustlatch/formats/agentid'
import { trustScoreToken } from '../support/originals.js'

export const dependencies = []

export async function create({ now }) {
  const [registry, own, thief] = await Promise.all([
    generateKey('EdDSA'),
    generateKey('EdDSA'),
    generateKey(),
  ])
  const credential = agentIdCredential(await trustScoreToken(registry, now()))
  const signedBy = (privateJwk) => async (call) => ({
    headers: await new AgentIdentity({ credential, privateJwk, now }).sign(call),
  })
  return {
    format: (options) => agentId({ keys: registry.publicJwk, resolveKey: () => own.publicJwk, ...options }),
    agent: {
      id: 'agent_00000000000000a1',
      issuer: 'https://getagentid.dev',
      trustLevel: 'L3',
      proof: 'signature',
    },
    present: signedBy(own.privateJwk),
    steal: signedBy(thief.privateJwk),
    copy: signedBy(undefined),
  }
}
