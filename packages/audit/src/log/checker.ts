import type { PublicKey } from '@trustlatch/core/extend'
import { canonicalJson, isCount, parseJsonObject } from '@trustlatch/core/internal'
import { checkSeal, isCheckpoint } from './checkpoint.js'
import {
  type Checkpoint,
  hashOf,
  type Line,
  MAX_LINE_BYTES,
  MAX_SEALED_LINES,
  NO_HASH,
  parseLine,
} from './lines.js'
import { merkleRoot } from './merkle.js'
import { type AuditProblem, type Place, problemAt } from './problems.js'

function whyUnreadable(bytes: Buffer): AuditProblem['code'] {
  if (/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)\0?\{|\}\r$/.test(bytes.toString('latin1'))) return 'converted'
  const version = parseJsonObject(bytes)?.v
  return isCount(version, 2) ? 'unknown_version' : 'malformed'
}

/** Follows a log line by line, up to its first fault. */
export class Checker {
  problem: AuditProblem | undefined
  readonly #keys: readonly PublicKey[]
  readonly #head: Checkpoint | undefined
  #seq: number
  #prev: string
  #leaves: string[] = []
  #isSigned: boolean
  /** Where the last line in the chain was. */
  #place: Place | undefined
  /** A line whose `prev` is wrong. The next line shows whether it was changed, or the one before it. */
  #suspect: { place: Place; hash: string } | undefined

  constructor(keys: readonly PublicKey[], head: Checkpoint | undefined, after: Checkpoint | undefined) {
    this.#keys = keys
    this.#head = head
    this.#seq = after?.seq ?? 0
    this.#prev = after ? hashOf(canonicalJson(after)) : NO_HASH
    this.#isSigned = after !== undefined
  }

  /** Gives the line if it belongs in the chain. A checkpoint must then be passed to {@link seal}. */
  read(bytes: Buffer, place: Place): Line | undefined {
    const isBare = bytes.length <= MAX_LINE_BYTES && bytes[0] === 0x7b && bytes.at(-1) === 0x7d
    const line = isBare ? parseLine(bytes) : undefined
    if (this.#suspect) return this.#blame(line?.prev === this.#suspect.hash)
    if (!line) return this.fail(place, whyUnreadable(bytes))
    if (!this.#place && line.seq <= this.#seq) {
      if (hashOf(bytes) === this.#prev) this.#place = place
      return undefined
    }
    if (line.seq !== this.#seq + 1) return this.fail(place, this.#place ? 'out_of_order' : 'missing_start')
    if (line.type === 'checkpoint') {
      return isCheckpoint(line) && bytes.toString() === canonicalJson(line)
        ? line
        : this.fail(place, 'edited')
    }
    const hash = hashOf(bytes)
    if (line.prev !== this.#prev) {
      this.#suspect = { place, hash }
      return undefined
    }
    if (line.seq === this.#head?.seq) return this.fail(place, 'wrong_head')
    if (this.#leaves.push(hash) > MAX_SEALED_LINES) return this.fail(place, 'unsigned')
    this.#advance(hash, place)
    return line
  }

  /** For a piece with no line break after it. */
  readTorn(bytes: Buffer, place: Place): undefined {
    if (this.#suspect) return this.#blame(false)
    if (bytes.includes('}\r')) return this.fail(place, 'converted')
    if (!this.#place && !bytes.toString('latin1', 0, 8).startsWith('{"log"')) {
      return this.fail(place, whyUnreadable(bytes))
    }
    return this.fail(place, this.#head && this.#seq < this.#head.seq ? 'truncated' : 'torn')
  }

  async seal(checkpoint: Checkpoint, place: Place): Promise<undefined> {
    const fault = await checkSeal(checkpoint, this.#keys)
    if (fault) return this.fail(place, fault)
    const leaves = this.#leaves
    const { from, seq, root, prev } = checkpoint
    if (seq - from !== leaves.length) return this.fail(place, 'rewritten')
    if (prev !== this.#prev || root !== merkleRoot(leaves)) {
      // The signed `prev` is the last line's true hash. If that mends the root, no other line was touched.
      const onlyLast = root === merkleRoot(leaves.with(-1, prev))
      return onlyLast ? this.fail(this.#place ?? place, 'edited') : this.fail(place, 'rewritten')
    }
    const text = canonicalJson(checkpoint)
    if (seq === this.#head?.seq && text !== canonicalJson(this.#head)) return this.fail(place, 'wrong_head')
    this.#leaves = []
    this.#isSigned = true
    this.#advance(hashOf(text), place)
  }

  /** `place` is just past the last line. */
  end(place: Place): undefined {
    if (this.#suspect) return this.#blame(false)
    if (this.#head && this.#seq < this.#head.seq) return this.fail(place, 'truncated')
    if (!this.#isSigned) return this.fail(place, 'unsigned')
    // The files hold neither the checkpoint to start after nor anything that follows it.
    if (!this.#place) return this.fail(place, 'truncated')
  }

  fail(place: Place, code: AuditProblem['code']): undefined {
    this.problem ??= problemAt(place, code)
  }

  #advance(hash: string, place: Place): void {
    this.#seq++
    this.#prev = hash
    this.#place = place
  }

  /** A checkpoint has a signature of its own, so the blame never falls back on one. */
  #blame(isSuspectIntact: boolean): undefined {
    const before = isSuspectIntact && this.#leaves.length > 0 ? this.#place : undefined
    return this.fail(before ?? (this.#suspect?.place as Place), 'edited')
  }
}
