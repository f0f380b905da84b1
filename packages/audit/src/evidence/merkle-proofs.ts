// These proofs carry no signature, so they are held against a root that the user trusts.
import { assertOption, isFiniteNumber, isObject } from '@trustlatch/core/internal'
import { hashOf, isHash } from '../log/lines.js'
import { restoreTime } from './agentid.js'
import { assertEvidence, type Findings, type Kind, objectOf, type Trust, textOf } from './document.js'

/** Gives the root, which must be both the trusted one and any that the proof claims. */
function checkPath(
  leaf: string,
  steps: unknown,
  claimed: unknown,
  trust: Trust,
  join: (pair: string) => string,
): string {
  assertEvidence(
    Array.isArray(steps) && steps.length <= 64,
    'malformed',
    'The proof has no list of siblings.',
  )
  let root = leaf
  for (const { hash, position } of steps.map(objectOf)) {
    assertEvidence(
      isHash(hash) && (position === 'left' || position === 'right'),
      'malformed',
      'A sibling is not { hash, position }.',
    )
    root = join(position === 'left' ? hash + root : root + hash)
  }
  assertEvidence(
    root === (claimed ?? root),
    'root_mismatch',
    "The proof does not lead to its root. It was changed, or its issuer left out an unpaired node's step.",
  )
  assertOption(
    trust.root,
    `a Merkle proof is not signed, so give the root that you trust. This one leads to ${root}`,
  )
  assertEvidence(
    root === trust.root,
    'root_mismatch',
    'The proof leads to another root than the one that was given.',
  )
  return root
}

/** As Python writes the time and the float. */
function leafOfRecord(fields: Record<string, unknown>): string {
  const value = fields.confidence
  assertEvidence(isFiniteNumber(value), 'malformed', '"confidence" is missing, or is not a number.')
  const float = value > 0 && value < 1e-4 ? value.toExponential().replace(/-(\d)$/, '-0$1') : String(value)
  const time = textOf(fields, 'produced_at').replace(/Z$/, '+00:00')
  const parts = [textOf(fields, 'output_hash'), textOf(fields, 'agent_did'), time]
  assertEvidence(!parts.join('').includes('|'), 'malformed', 'A member of the record holds a "|".')
  return hashOf([...parts, Number.isInteger(value) ? `${float}.0` : float].join('|'))
}

const proofIn = (holder: Record<string, unknown>): Record<string, unknown> =>
  objectOf(holder.merkle_proof ?? holder.proof ?? holder)

export const molTrustMerkleProof: Kind = {
  name: 'moltrust-merkle-proof',
  recognises: (first) => 'siblings' in proofIn(first),
  async check([{ plain }], trust): Promise<Findings> {
    const { leaf, siblings, root: claimed } = proofIn(plain)
    assertEvidence(isHash(leaf), 'malformed', '"leaf" is not a SHA-256 hash in hex.')
    const record = objectOf(plain.record ?? plain)
    const hasRecord = 'record' in plain || 'output_hash' in record || 'agent_did' in record
    assertEvidence(
      !hasRecord || leafOfRecord(record) === leaf,
      'leaf_mismatch',
      'The proof is for another record.',
    )
    const root = checkPath(leaf, siblings, claimed, trust, (pair) => hashOf(Buffer.from(pair, 'hex')))
    if (!hasRecord)
      return { facts: { leaf, root }, notes: ['No record was given, so only a hash is proved.'] }
    return {
      facts: {
        agent: textOf(record, 'agent_did'),
        output: textOf(record, 'output_hash'),
        time: textOf(record, 'produced_at'),
        root,
      },
      notes: ["The agent's own signature is not checked."],
    }
  },
}

export const agentIdMerkleProof: Kind = {
  name: 'agentid-merkle-proof',
  recognises: (first) => Array.isArray(first.proof) && 'receipt_id' in objectOf(first.receipt ?? first),
  async check([{ plain }], trust) {
    const receipt = isObject(plain.receipt) ? plain.receipt : plain
    const facts = {
      receipt: textOf(receipt, 'receipt_id'),
      dataHash: textOf(receipt, 'data_hash'),
      time: restoreTime(textOf(receipt, 'timestamp')),
    }
    const leaf = hashOf(`${facts.receipt}:${facts.dataHash}:${facts.time}`)
    return { facts: { ...facts, root: checkPath(leaf, plain.proof, plain.root, trust, hashOf) }, notes: [] }
  },
}
