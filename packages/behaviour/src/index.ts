import type { Behaviour } from './behaviour.js'
import type { ForbiddenSequence } from './sequence.js'

export { type Behaviour, type BehaviourOptions, behaviour } from './behaviour.js'
export { type ForbiddenSequence, type SequenceOptions, sequence } from './sequence.js'
export type { BehaviourReason } from './signals.js'

declare module '@trustlatch/core' {
  interface Locals {
    /** Set by `behaviour()` for a verified agent, unless the store is down. */
    behaviour?: Behaviour
    /** The rules of `sequence()` that this request breaks, if any. */
    sequence?: ForbiddenSequence[]
  }
}
