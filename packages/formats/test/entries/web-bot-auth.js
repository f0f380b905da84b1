import { AgentIdentity, generateKey } from 'trustlatch/agent'
import { webBotAuth, webBotAuthCredential } from 'trustlatch/formats/web-bot-auth'

export const dependencies = []

export async function create({ now }) {
  const url = 'https://bot.example.com'
  const [own, thief] = await Promise.all([generateKey('EdDSA'), generateKey('EdDSA')])
  const credential = webBotAuthCredential({ url })
  const signedBy =
    ({ privateJwk }) =>
    async (call) => ({ headers: await new AgentIdentity({ credential, privateJwk, now }).sign(call) })
  return {
    format: (options) =>
      webBotAuth({ operators: [{ url, keys: own.publicJwk, trustLevel: 'L2' }], ...options }),
    agent: { id: url, issuer: url, trustLevel: 'L2', proof: 'signature' },
    present: signedBy(own),
    steal: signedBy(thief),
  }
}
