import { AgentIdentity, generateKey } from 'trustlatch/agent'
import { agentPass, agentPassCredential, createAgentPassCa } from 'trustlatch/formats/agentpass'

export const dependencies = ['@peculiar/x509', 'reflect-metadata']

export async function create({ now }) {
  const [root, own, thief] = await Promise.all([generateKey(), generateKey(), generateKey()])
  const ca = await createAgentPassCa({ name: 'Example CA', privateJwk: root.privateJwk, now })
  const { certificate } = await ca.issue({ subject: 'agent-001', trustLevel: 'L3', publicJwk: own.publicJwk })
  const credential = agentPassCredential(certificate)
  const signedBy = (privateJwk) => async (call) => ({
    headers: await new AgentIdentity({ credential, privateJwk, now }).sign(call),
  })
  return {
    format: (options) =>
      agentPass({ anchors: [{ certificate: ca.certificate, issuer: 'example' }], ...options }),
    agent: { id: 'agent-001', issuer: 'example', trustLevel: 'L3', proof: 'signature' },
    present: signedBy(own.privateJwk),
    steal: signedBy(thief.privateJwk),
    copy: signedBy(undefined),
  }
}
