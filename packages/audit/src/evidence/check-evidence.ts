import type { KeyInput } from '@trustlatch/core'
import { assertOption, checkKeys, checkTypes, writeExactJson } from '@trustlatch/core/internal'
import type { Problem } from '../keys.js'
import { verifyInclusionProof } from '../log/inclusion.js'
import { isHash } from '../log/lines.js'
import { agenticIdentityReceipts } from './agentic-identity.js'
import { agentIdPacket, agentIdReceipt } from './agentid.js'
import {
  assertEvidence,
  assertKeys,
  type Findings,
  Flaw,
  type Item,
  type Items,
  type Kind,
  readItems,
  toItem,
} from './document.js'
import { idprovaLog } from './idprova.js'
import { agentIdMerkleProof, molTrustMerkleProof } from './merkle-proofs.js'
import { molTrustCredential } from './moltrust.js'
import { readTrustedKeys } from './trusted-keys.js'

/** Evidence is checked in memory. */
export const MAX_EVIDENCE_BYTES = 32 * 1024 * 1024

const inclusionProof: Kind = {
  name: 'trustlatch-inclusion-proof',
  recognises: (first) => first.type === 'inclusion-proof',
  async check([{ exact }], trust) {
    const publicJwk = { keys: assertKeys(trust).map(({ jwk }) => jwk) }
    const result = await verifyInclusionProof({ proof: writeExactJson(exact), publicJwk })
    if (!result.valid) throw new Flaw(result.problem.code, result.problem.message)
    const notes = result.adopted
      ? ['The signer found this entry unsealed after a crash. Whoever could write the log may have made it.']
      : []
    return { facts: { entry: JSON.stringify(result.entry) }, notes }
  },
}

const KINDS = [
  inclusionProof,
  agentIdPacket,
  agentIdReceipt,
  idprovaLog,
  agenticIdentityReceipts,
  molTrustCredential,
  molTrustMerkleProof,
  agentIdMerkleProof,
]

/** The members under which APIs and stores wrap evidence. */
const WRAPPERS = ['receipt', 'credential', 'receipts', 'entries', 'log', 'chain']

const kindOf = ({ plain }: Item): Kind | undefined => KINDS.find((kind) => kind.recognises(plain))

function unwrap(item: Item): Item[] {
  const names = kindOf(item) ? [] : WRAPPERS.filter((name) => item.exact.has(name))
  const inner = names.length === 1 ? item.exact.get(names[0] as string) : undefined
  if (inner instanceof Map) return [toItem(inner)]
  return Array.isArray(inner) && inner.length > 0 ? inner.map(toItem) : [item]
}

export interface EvidenceOptions {
  /** A JWK, a JWK Set or PEM, or an Ed25519 key as hex, base64, multibase or `did:key`; also as a file's bytes. */
  key?: KeyInput | Uint8Array
  /** For a Merkle proof: the root that is trusted, as hex or as MolTrust's anchor text. */
  root?: string
  /** The time at which a credential must be valid, in milliseconds. */
  now?: () => number
}

/** `facts` hold the file's own text: escape them before they reach a terminal. */
export interface EvidenceVerification extends Findings {
  /** Absent if the file is of no known kind. */
  kind?: string
  valid: boolean
  problem?: Problem
}

/**
 * Recognises another system's evidence, or an inclusion proof, and checks it against what the user trusts. Bad
 * evidence never throws. A `SetupError` says that the key or root is unusable, or is needed and missing.
 */
export async function checkEvidence(
  bytes: Uint8Array,
  options: EvidenceOptions,
): Promise<EvidenceVerification> {
  checkKeys(options, ['key', 'root', 'now'], 'the options of checkEvidence')
  checkTypes(options, 'string', ['root'])
  const root = options.root
    ?.trim()
    .toLowerCase()
    .replace(/^(moltrust\/ipr\/v1\/|0x)/, '')
  assertOption(root === undefined || isHash(root), 'the root must be 64 hex digits')
  const keys = options.key === undefined ? [] : await readTrustedKeys(options.key)
  const trust = { keys, root, now: (options.now ?? Date.now)() }

  let kind: Kind | undefined
  try {
    assertEvidence(bytes.length <= MAX_EVIDENCE_BYTES, 'too_large', 'The file is larger than 32 MiB.')
    const items = readItems(bytes).flatMap(unwrap) as unknown as Items
    kind = kindOf(items[0])
    assertEvidence(
      kind,
      'unknown_kind',
      `This is not an audit log, nor any of: ${KINDS.map(({ name }) => name).join(', ')}.`,
    )
    assertEvidence(kind.isList || items.length === 1, 'malformed', `Give one ${kind.name} in a file.`)
    return { kind: kind.name, valid: true, ...(await kind.check(items, trust)) }
  } catch (error) {
    if (!(error instanceof Flaw)) throw error
    const problem = { code: error.code, message: error.message }
    return { ...(kind && { kind: kind.name }), valid: false, facts: {}, notes: [], problem }
  }
}
