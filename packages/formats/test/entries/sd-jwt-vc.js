import { AgentIdentity, generateKey } from 'trustlatch/agent'
import { issueSdJwtVc, presentSdJwtVc, sdJwtVc } from 'trustlatch/formats/sd-jwt-vc'

export const dependencies = ['@noble/curves', '@scure/base', '@sd-jwt/core', 'lru-cache']

const ISSUER = 'https://credentials.example.com'
const VCT = 'https://credentials.example.com/agent'

export async function create({ now }) {
  const [issuerKey, { privateJwk, publicJwk }, thief] = await Promise.all([1, 2, 3].map(() => generateKey()))
  const issued = await issueSdJwtVc({
    issuer: ISSUER,
    privateJwk: issuerKey.privateJwk,
    vct: VCT,
    subject: 'billing-bot',
    trustLevel: 'L3',
    publicJwk,
    now,
  })
  const credential = await presentSdJwtVc(issued, { disclose: ['trust_level'] })
  const signedBy = (options) => async (call) => ({
    headers: await new AgentIdentity({ ...options, now }).sign(call),
  })
  return {
    format: (options) =>
      sdJwtVc({ issuers: [{ issuer: ISSUER, keys: issuerKey.publicJwk }], vct: VCT, ...options }),
    agent: { id: 'billing-bot', issuer: ISSUER, trustLevel: 'L3', proof: 'signature' },
    present: signedBy({ credential, privateJwk }),
    steal: signedBy({ trustToken: issued, privateJwk: thief.privateJwk }),
    copy: () => ({ headers: { 'x-agent-trust': issued } }),
  }
}
