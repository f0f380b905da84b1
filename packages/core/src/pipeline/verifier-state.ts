import type { GuardedRequest } from '../exchange.js'
import type { BoundLimits } from '../limits/accounts.js'
import { agentFrozen } from '../limits/freezes.js'
import type { Declaration } from '../limits/purchase.js'
import { Refusal } from '../refusal.js'
import type { Settings } from '../settings.js'
import { confirmIdentity, type Identity, identify } from './identify.js'
import type { OpenFormat } from './readers.js'
import { ArrivedRequest, CurrentRequest, type Wire } from './request-view.js'

/** For this long, a guard trusts what was found out about the caller's expiry, revocation and freezes. */
const FRESH_MS = 1000

/** What a guard's rule adds to the limits of the request. */
export interface RuleTerms {
  limits: readonly BoundLimits[]
  approvalDetails: ((native: unknown) => unknown) | undefined
  enforced: boolean
}

/** What one verifier has found out about a request. It verifies the request once, however many of its guards ask. */
export class VerifierState {
  readonly settings: Settings
  readonly request: GuardedRequest
  readonly startedAt: number
  /** What the rules that the request has passed add to its limits. */
  readonly terms: RuleTerms[] = []
  /** The format that found its credential in the request. */
  format: OpenFormat | undefined
  /** Absent for an anonymous caller, and for one that could not be verified. */
  identity: Identity | undefined
  /** Why no guard of this verifier can admit the caller. */
  fault: Refusal | undefined
  /** Whether any of its guards has enforced, and whether any has only observed. */
  hasEnforced = false
  hasObserved = false
  /** The first refusal that was only observed. */
  observed: Refusal | undefined
  /** The verifier's own checks run once. This is their refusal, or the amounts that they reserved. */
  ownChecks: Promise<Declaration[]> | undefined
  readonly #arrived: GuardedRequest
  #checkedAt: number | undefined

  constructor(wire: Wire, settings: Settings) {
    this.settings = settings
    this.request = new CurrentRequest(wire, settings)
    this.#arrived = new ArrivedRequest(wire, settings)
    this.startedAt = settings.observers.length > 0 ? performance.now() : 0
  }

  /** Whether the caller was verified more than a second ago. */
  get isStale(): boolean {
    // A clock that was set back must not make an old answer last.
    return (
      !this.fault &&
      this.identity !== undefined &&
      Math.abs(this.settings.now() - (this.#checkedAt as number)) > FRESH_MS
    )
  }

  /** Sets `identity` or `fault`, or neither for a request with no credential. */
  async identify(requestId: () => string): Promise<void> {
    if (this.#checkedAt !== undefined) return
    const startedAt = this.settings.now()
    try {
      this.format = this.settings.readers.detect(this.#arrived)
      this.identity = this.format && (await identify(this.settings, this.format, this.#arrived, requestId))
      if (this.identity?.isFrozen) this.fault = agentFrozen()
    } catch (error) {
      if (!(error instanceof Refusal)) throw error
      this.fault = error
    }
    this.#checkedAt = startedAt
  }

  /** Checks expiry, revocation and freezes again, and refuses if the caller no longer passes them. */
  async refresh(): Promise<void> {
    const startedAt = this.settings.now()
    try {
      await confirmIdentity(this.settings, this.identity as Identity)
    } catch (error) {
      // An outage says nothing about the caller, so a later guard may ask again.
      if (error instanceof Refusal && error.status !== 503) this.fault = error
      throw error
    }
    this.#checkedAt = startedAt
  }
}
