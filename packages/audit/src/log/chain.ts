import { canonicalJson, type PrivateKey, randomId } from '@trustlatch/core/internal'
import { signCheckpoint } from './checkpoint.js'
import type { Draft } from './entry.js'
import {
  type Checkpoint,
  type Gap,
  hashOf,
  NO_HASH,
  type Recovery,
  type Start,
  type Unchained,
} from './lines.js'
import { merkleRoot } from './merkle.js'

/** The end of a log. Each method that adds a line gives its text, with the line break. */
export class Chain {
  /** Of the unsealed lines, those that were found. The seal names them, since an inclusion proof shows nothing else. */
  #adopted: number

  constructor(
    readonly log: string = randomId(),
    /** Of the last line. */
    public seq = 0,
    private prev: string = NO_HASH,
    /** The hashes of the lines since the last checkpoint. */
    private leaves: string[] = [],
  ) {
    this.#adopted = leaves.length
  }

  static after(checkpoint: Checkpoint): Chain {
    return new Chain(checkpoint.log, checkpoint.seq, hashOf(canonicalJson(checkpoint)))
  }

  get unsealed(): number {
    return this.leaves.length
  }

  addEntry([beforePrev, beforeSeq, afterSeq]: Draft): string {
    return this.#link(`${beforePrev},"prev":"${this.prev}",${beforeSeq}"seq":${this.seq + 1},${afterSeq}`)
  }

  addNote(note: Unchained<Start> | Unchained<Gap> | Unchained<Recovery>): string {
    return this.#link(canonicalJson({ ...note, v: 1, seq: this.seq + 1, prev: this.prev }))
  }

  /** Nothing may be added until it settles. */
  async seal(key: PrivateKey, time: string): Promise<{ text: string; checkpoint: Checkpoint }> {
    const { log, prev, leaves } = this
    const seq = this.seq + 1
    const range = { from: seq - leaves.length, ...(this.#adopted > 0 && { adopted: this.#adopted }) }
    const checkpoint = await signCheckpoint(
      { v: 1, type: 'checkpoint', log, seq, prev, time, ...range, root: merkleRoot(leaves) },
      key,
    )
    const text = this.#link(canonicalJson(checkpoint))
    this.leaves = []
    this.#adopted = 0
    return { text, checkpoint }
  }

  #link(text: string): string {
    this.seq++
    this.prev = hashOf(text)
    this.leaves.push(this.prev)
    return `${text}\n`
  }
}
