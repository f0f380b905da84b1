// AgentID (getagentid.dev): receipts, their /proof documents, and credibility packets.
import { canonicalJson, isObject, writeExactJson } from '@trustlatch/core/internal'
import { hashOf } from '../log/lines.js'
import { assertEvidence, checkSignature, fromHex, type Kind, objectOf, textOf } from './document.js'

const ONLY_HMAC = 'It has only an HMAC, which nobody but its issuer can check.'

/** A time that went through a database column, as it was hashed. */
export function restoreTime(text: string): string {
  const time = /(Z|[+-]\d\d(:?\d\d)?)$/.test(text) ? Date.parse(text) : Number.NaN
  assertEvidence(!Number.isNaN(time), 'malformed', '"timestamp" is not a time with a zone.')
  return new Date(time).toISOString()
}

/** The `hash` member of the receipt that a /proof document was flattened from. */
function unflatten(proof: Record<string, unknown>): Record<string, unknown> {
  const id = textOf(proof, 'receipt_id')
  return {
    receipt_id: id,
    action: proof.action,
    agent_id: objectOf(proof.agent).agent_id,
    timestamp: restoreTime(textOf(proof, 'timestamp')),
    data_hash: objectOf(proof.hashes).data_hash,
    signature: objectOf(proof.hashes).signature,
    verification_url: `https://getagentid.dev/proof/${id}`,
  }
}

export const agentIdReceipt: Kind = {
  name: 'agentid-receipt',
  recognises: (first) => 'compound_digest' in first,
  async check([{ plain }], trust) {
    const hash = isObject(plain.hash) ? plain.hash : unflatten(plain)
    const { memo } = objectOf(isObject(plain.hash) ? plain.blockchain : plain.blockchain_anchor)
    const time = textOf(hash, 'timestamp')
    const reference = plain.action_ref ? textOf(plain, 'action_ref') : textOf(hash, 'receipt_id')
    const anchor = typeof memo === 'string' && memo ? memo : 'no-blockchain-receipt'
    const digest = hashOf(hashOf(canonicalJson(hash)) + hashOf(anchor) + reference + time)
    assertEvidence(
      digest === plain.compound_digest,
      'digest_mismatch',
      'The receipt does not hash to its digest.',
    )
    assertEvidence(plain.compound_digest_ed25519_signature, 'no_public_signature', ONLY_HMAC)
    await checkSignature(trust, digest, fromHex(plain.compound_digest_ed25519_signature), 'The receipt')
    return {
      facts: {
        agent: textOf(hash, 'agent_id'),
        action: textOf(hash, 'action'),
        time,
        reference,
        dataHash: textOf(hash, 'data_hash'),
      },
      notes: [
        "The signature does not cover policy_hash, attestation_level, tx_hash, context_epoch or the agent's name.",
      ],
    }
  },
}

const UNSIGNED = ['signature', 'ed25519_signature', 'verification']

export const agentIdPacket: Kind = {
  name: 'agentid-packet',
  recognises: (first) => first.type === 'credibility-packet',
  async check([{ plain, exact }], trust) {
    assertEvidence(plain.ed25519_signature, 'no_public_signature', ONLY_HMAC)
    // The text was JavaScript's own, in the order of the wire, so a round trip undoes any respelling.
    const signed = writeExactJson(new Map([...exact].filter(([name]) => !UNSIGNED.includes(name))))
    const text = JSON.stringify(JSON.parse(signed))
    await checkSignature(
      trust,
      text,
      fromHex(plain.ed25519_signature),
      'The packet, or the order of its members,',
    )
    const { root } = objectOf(plain.merkle_root)
    return {
      facts: {
        agent: textOf(objectOf(plain.identity), 'agent_id'),
        trustLevel: JSON.stringify(objectOf(plain.trust).trust_level ?? null),
        time: textOf(plain, 'generated_at'),
        ...(typeof root === 'string' && { merkleRoot: root }),
      },
      notes: ['A packet never expires, and anyone can fetch one: it does not show who presented it.'],
    }
  },
}
