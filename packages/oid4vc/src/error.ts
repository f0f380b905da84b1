import { Refusal } from '@trustlatch/core/extend'

/**
 * - `malformed`: an offer, request or answer breaks its specification.
 * - `unsupported`: it needs something that is not built, which the message names.
 * - `untrusted`: it comes from a party that the options do not list.
 * - `tx_code_required`: the offer needs a `txCode`.
 * - `no_match`: the credentials at hand do not satisfy the request.
 * - `rejected`: the other party said no.
 * - `unavailable`: the other party, or a store, key set or status list, could not be reached.
 * - `credential_refused`: an issued credential does not verify.
 */
export type Oid4vcErrorCode =
  | 'malformed'
  | 'unsupported'
  | 'untrusted'
  | 'tx_code_required'
  | 'no_match'
  | 'rejected'
  | 'unavailable'
  | 'credential_refused'

/** An exchange that failed. A mistake in the options is a `TypeError` instead. */
export class Oid4vcError extends Error {
  override readonly name = 'Oid4vcError'

  constructor(
    readonly code: Oid4vcErrorCode,
    message: string,
    /** Where a verifier that rejected a presentation asks the wallet to go. */
    readonly redirectUri?: string,
  ) {
    super(message)
  }
}

export function wellFormed(condition: unknown, message: string): asserts condition {
  if (!condition) throw new Oid4vcError('malformed', message)
}

export function unsupported(what: string): Oid4vcError {
  return new Oid4vcError('unsupported', `Not supported: ${what}.`)
}

/** Another party's name for something, if it is short and plain enough to be repeated in a message. */
export function plainName(name: unknown): string {
  return typeof name === 'string' && /^[\w.+-]{1,40}$/.test(name) ? name : 'other'
}

/** Refuses, by name, a member that would otherwise be skipped although it may restrict something. */
export function refuseOthers(value: object, known: readonly string[], where: string): void {
  const other = Object.keys(value).find((key) => !known.includes(key))
  if (other !== undefined) throw unsupported(`"${plainName(other)}" in ${where}`)
}

/** Refusals are no `Error`s, and must not reach the user's code as they are. */
export async function withErrors<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work()
  } catch (error) {
    if (!(error instanceof Refusal)) throw error
    throw new Oid4vcError(isOutage(error) ? 'unavailable' : 'credential_refused', error.detail)
  }
}

export function isOutage({ status }: Refusal): boolean {
  return status === 503 || status === 429
}
