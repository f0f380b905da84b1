import type { KeyInput } from '@trustlatch/core'
import {
  assertOption,
  canonicalJson,
  checkKeys,
  isCount,
  isObject,
  parseExactJson,
  toPlainJson,
} from '@trustlatch/core/internal'
import { type Problem, readPublicKeys } from '../keys.js'
import { checkSeal, isCheckpoint } from './checkpoint.js'
import {
  type AuditEntry,
  type Checkpoint,
  hashOf,
  isHash,
  MAX_SEALED_LINES,
  parseLine,
  toLine,
} from './lines.js'
import { foldPath, merklePath, merkleRoot } from './merkle.js'
import { readLines } from './read-lines.js'

/** Proves that one entry is in a log, and reveals only hashes of the other entries. It is plain JSON. */
export interface InclusionProof {
  v: 1
  type: 'inclusion-proof'
  entry: AuditEntry
  /** The sibling hashes, from the entry up to the checkpoint's root. */
  path: string[]
  checkpoint: Checkpoint
}

/** The result of {@link verifyInclusionProof}: the entry that was proved, or the problem with the proof. */
export type InclusionVerification =
  | {
      valid: true
      entry: AuditEntry
      /** Set if the signer found the entry unsealed after a crash. Whoever could write the file may have made it. */
      adopted?: true
      problem?: undefined
    }
  | { valid: false; problem: Problem<'malformed' | 'not_included' | 'bad_signature' | 'unknown_key'> }

/**
 * Makes the proof for the decision with this `seq`. It rejects if there is no such decision, or if no checkpoint seals
 * it yet.
 */
export async function createInclusionProof(options: { file: string; seq: number }): Promise<InclusionProof> {
  checkKeys(options, ['file', 'seq'], 'the options of createInclusionProof')
  const { file, seq } = options
  assertOption(isCount(seq, 1), 'seq must be the "seq" of a decision in the log')
  let leaves: string[] = []
  let entry: AuditEntry | undefined
  reading: for await (const { lines } of readLines(file)) {
    for (const bytes of lines) {
      const line = parseLine(bytes)
      if (line?.type === 'decision' && line.seq === seq) entry = line
      if (!isCheckpoint(line)) {
        if (leaves.push(hashOf(bytes)) > MAX_SEALED_LINES) break reading
      } else if (entry) {
        if (merkleRoot(leaves) !== line.root) break reading
        return {
          v: 1,
          type: 'inclusion-proof',
          entry,
          path: merklePath(leaves, seq - line.from),
          checkpoint: line,
        }
      } else leaves = []
    }
  }
  throw new RangeError(
    `trustlatch: ${file} has no sealed decision with seq ${seq}. Flush the log, and verify it`,
  )
}

/** A copy that is known to be JSON of bounded depth, with no repeated key. */
function readProof(proof: unknown): unknown {
  try {
    const json = parseExactJson(typeof proof === 'string' ? proof : JSON.stringify(proof))
    return json && JSON.parse(canonicalJson(toPlainJson(json)))
  } catch {
    return undefined
  }
}

/** Checks a proof, or its JSON text, with the log's public key alone. */
export async function verifyInclusionProof(options: {
  proof: InclusionProof | string
  publicJwk: KeyInput
}): Promise<InclusionVerification> {
  checkKeys(options, ['proof', 'publicJwk'], 'the options of verifyInclusionProof')
  const keys = await readPublicKeys(options.publicJwk)
  const proof = readProof(options.proof)
  const { v, entry: given, path, checkpoint } = isObject(proof) ? proof : ({} as Record<string, unknown>)
  const entry = isObject(given) ? toLine(given) : undefined
  if (
    v !== 1 ||
    entry?.type !== 'decision' ||
    !isCheckpoint(checkpoint) ||
    !Array.isArray(path) ||
    !path.every(isHash)
  ) {
    return {
      valid: false,
      problem: { code: 'malformed', message: 'This is not an inclusion proof of version 1.' },
    }
  }
  const code = await checkSeal(checkpoint, keys)
  if (code) return { valid: false, problem: { code, message: 'The checkpoint is not signed by this key.' } }
  const { from, seq, root, adopted = 0 } = checkpoint
  const isCovered = from <= entry.seq && entry.seq < seq
  if (!isCovered || foldPath(hashOf(canonicalJson(entry)), entry.seq - from, seq - from, path) !== root) {
    return {
      valid: false,
      problem: { code: 'not_included', message: 'The checkpoint does not seal this entry.' },
    }
  }
  return { valid: true, entry, ...(entry.seq < from + adopted && { adopted: true }) }
}
