// What the vendors' services and SDKs make, written from their descriptions with jose and node:crypto.
import { createPrivateKey, randomUUID, sign } from 'node:crypto'
import { base58 } from '@scure/base'
import { forge } from '../../../../test/support/world.js'

const rawKey = ({ x }) => Buffer.from(x, 'base64url')

export const signEd25519 = (key, text) =>
  sign(null, Buffer.from(text), createPrivateKey({ key, format: 'jwk' }))

export function trustScoreToken(registry, now, claims, header) {
  const iat = Math.floor(now / 1000)
  const defaults = { agent_id: 'agent_00000000000000a1', trust_level: 3, behavioral_risk_score: 10 }
  return forge(
    registry.privateJwk,
    { typ: 'Agent-Trust-Score', ...header },
    { ...defaults, provider: 'agentid', iss: 'https://getagentid.dev', iat, exp: iat + 3600, ...claims },
  )
}

export const MOLTRUST_DID = 'did:moltrust:00000000000000a1'

export function attestation(registry, agent, now, claims, header) {
  const defaults = {
    v: 2,
    did: MOLTRUST_DID,
    public_key: rawKey(agent.publicJwk).toString('hex'),
    trust_score: 72.4,
    withheld: false,
    credential_types: ['AgentTrustCredential'],
    computed_at: new Date(now).toISOString().replace('Z', '000+00:00'),
    valid_until: new Date(now + 3_600_000).toISOString().replace('Z', '000+00:00'),
  }
  return forge(registry.privateJwk, { typ: 'JWT', ...header }, { ...defaults, ...claims })
}

export function gateProof(agent, now, method = 'GET', path = '/data') {
  const timestamp = String(Math.floor(now / 1000))
  const signed = ['moltrust-gate/v1', method, path, MOLTRUST_DID, timestamp].join('\n')
  return {
    'x-moltrust-timestamp': timestamp,
    'x-moltrust-proof': signEd25519(agent.privateJwk, signed).toString('base64url'),
  }
}

export const agentIdDid = ({ publicJwk }) => `did:agentid:${base58.encode(rawKey(publicJwk))}`

/** `{ payload, signature }` for a flat payload, as the TypeScript SDK signs it. */
export function signedMessage(agent, now, members) {
  const payload = {
    signer: agentIdDid(agent),
    timestamp: Math.floor(now / 1000),
    nonce: randomUUID(),
    ...members,
  }
  const signed = JSON.stringify(payload, Object.keys(payload).sort())
  return { payload, signature: signEd25519(agent.privateJwk, signed).toString('base64') }
}
