// Readers and checks for what delegations of every format say.

import type { Async } from '@trustlatch/core'
import { type FormatContext, type GuardedRequest, refuse } from '@trustlatch/core/extend'
import {
  type Algorithm,
  invalidCredential,
  isFiniteNumber,
  isObject,
  isSubject,
  type Jws,
  MAX_MICROS,
  toAlgorithm,
} from '@trustlatch/core/internal'

export type Claims = Record<string, unknown>

/** Says whether the delegation with this id has been revoked. Any answer but `true` or `false` gives the caller 503. */
export type IsRevoked = (id: string) => Async<boolean>

/** `name` and `shape` are ours, never the caller's text. */
export function assertClaim(condition: unknown, name: string, shape: string): asserts condition {
  if (!condition) throw invalidCredential(`The delegation's "${name}" must be ${shape}.`)
}

export function unevaluable(what: string): never {
  throw invalidCredential(`The delegation has ${what}, which this API cannot evaluate. Get one without it.`)
}

export function readObject(value: unknown, name: string): Claims {
  assertClaim(isObject(value), name, 'an object')
  return value
}

/**
 * An object of constraints, which may be absent. One that is not in `known` is never skipped. Nor is a `null`,
 * which is what an issuer in JavaScript writes for a limit that came out as `NaN`.
 */
export function readConstraints(value: unknown, name: string, known: readonly string[]): Claims {
  const members = readObject(value ?? {}, name)
  if (Object.keys(members).some((key) => !known.includes(key))) unevaluable(`an unknown member in "${name}"`)
  return members
}

export function readId(value: unknown, name: string): string {
  assertClaim(isSubject(value), name, '1 to 256 characters, with no control character and no ">"')
  return value
}

/** The tokens in a header, root first. */
export function splitTokens(text: string, max: number): string[] {
  const tokens = text.split(',', max + 1).map((token) => token.trim())
  if (tokens.length > max) throw invalidCredential(`A chain of this format has at most ${max} links.`)
  return tokens
}

/** Refuses unless the token says that a key of `issuer` signed it, with one of `algorithms`. */
export function checkSignedBy({ header }: Jws, issuer: string, algorithms: readonly Algorithm[]): void {
  assertClaim(algorithms.includes(toAlgorithm(header.alg) as Algorithm), 'alg', algorithms.join(' or '))
  assertClaim(
    typeof header.kid === 'string' && header.kid.startsWith(`${issuer}#`),
    'kid',
    'a key of its issuer',
  )
}

const DATE = /^(\d{4}-\d\d-\d\d)(?:T\d\d:\d\d(?::\d\d(?:\.\d{1,9})?)?(?:Z|[+-]\d\d:\d\d))?$/

/** Milliseconds, from an RFC 3339 time or a date alone. A time with no zone would depend on the server's. */
export function parseDate(text: unknown): number | undefined {
  const day = typeof text === 'string' ? DATE.exec(text)?.[1] : undefined
  const time = day === undefined ? Number.NaN : Date.parse(text as string)
  // `Date.parse` rolls 30 February over into March.
  return Number.isNaN(time) || new Date(day as string).toISOString().slice(0, 10) !== day ? undefined : time
}

export function readDate(text: unknown, name: string): number {
  const time = parseDate(text)
  assertClaim(time !== undefined, name, 'a date, or a time with its zone (RFC 3339)')
  return time
}

/** A JSON number as a money limit. No larger spend than the maximum is ever admitted, so it may stand in. */
export function readMoney(value: unknown, name: string): string {
  assertClaim(isFiniteNumber(value) && value >= 0, name, 'a number of 0 or more')
  return value < 1e-6 ? '0' : String(Math.min(value, MAX_MICROS / 1e6))
}

/** Refuses unless `domains` is absent, or holds the API's host with or without its port. */
export function checkDomains(domains: readonly string[] | undefined, { origin }: GuardedRequest): void {
  if (domains?.every((domain) => ![origin.hostname, origin.authority].includes(domain.toLowerCase()))) {
    throw refuse('wrong_audience', `The delegation is for other domains. It must allow ${origin.hostname}.`)
  }
}

export function checkAudience(audience: readonly string[] | undefined, { origin }: GuardedRequest): void {
  if (audience && !audience.includes(origin.href)) {
    throw refuse('wrong_audience', `The delegation is for another API. Its "aud" must hold ${origin.href}.`)
  }
}

export function revoked(): never {
  throw refuse('revoked', 'The delegation, or one before it, has been revoked.')
}

/** Gives the check that asks the option `isRevoked`, if there is one. Only `false` lets a delegation pass. */
export function revocationCheck(
  isRevoked: IsRevoked | undefined,
  context: FormatContext,
): ((id: string) => Async<void>) | undefined {
  if (!isRevoked) return undefined
  return (id) =>
    context.call('isRevoked', async () => {
      const answer = await isRevoked(id)
      if (typeof answer !== 'boolean') throw new TypeError('it must give true or false')
      if (answer) revoked()
    })
}
