import { AgentIdentity, generateKey } from 'trustlatch/agent'
import { agentKeys } from 'trustlatch/formats/agent-keys'

export const dependencies = ['@noble/curves']

export async function create({ now }) {
  const { privateJwk, publicJwk } = await generateKey()
  const signedBy = (key) => async (call) => ({
    headers: await new AgentIdentity({ privateJwk: key, now }).sign(call),
  })
  return {
    format: (options) =>
      agentKeys({ agents: [{ id: 'billing-bot', key: publicJwk, trustLevel: 'L3' }], ...options }),
    agent: { id: 'billing-bot', issuer: 'agent-keys', trustLevel: 'L3', proof: 'signature' },
    present: signedBy(privateJwk),
    // All that a thief can learn is the public key, and so its thumbprint.
    async steal(call) {
      const [own, forged] = await Promise.all(
        [privateJwk, (await generateKey()).privateJwk].map(
          async (key) => (await signedBy(key)(call)).headers,
        ),
      )
      const [input] = own['agent-signature'].split(', sig=')
      const [, bytes] = forged['agent-signature'].split(', sig=')
      return { headers: { ...own, 'agent-signature': `${input}, sig=${bytes}` } }
    },
  }
}
