import { assertOption } from '../lib/setup.js'
import type { Ledger } from '../limits/ledger.js'

/** All that the operator's pages and commands may know of a verifier. */
export interface OperatorLedger extends Ledger {
  /** The issuers that the options name, and whether no agent can have another. */
  issuers: { names: readonly string[]; isComplete: boolean }
}

const ledgersByVerifier = new WeakMap<object, OperatorLedger>()

export function registerLedger(
  verifier: object,
  { store, sharedStore, now, tolerance, log, issuers }: OperatorLedger,
): void {
  ledgersByVerifier.set(verifier, { store, sharedStore, now, tolerance, log, issuers })
}

export function ledgerOf(verifier: object): OperatorLedger {
  const ledger = ledgersByVerifier.get(verifier)
  assertOption(ledger, 'verifier must be the result of createVerifier(), from this install')
  return ledger
}
