// What a verifier asks for, whichever language it was asked in. The wallet and the verifier match by the same code.
import { isObject } from '@trustlatch/core/internal'
import { type ClaimPath, type FoundClaim, findClaims } from '@trustlatch/formats/internal'
import type { CredentialFormat, Decoded } from './credential.js'
import { wellFormed } from './error.js'

export const MAX_CREDENTIALS = 16
export const MAX_LIST_LENGTH = 64

export interface ClaimQuery {
  /** The first that leads to a fitting claim counts. */
  paths: readonly ClaimPath[]
  /** The part of a found claim that fits, if any does. Absent where any value will do. */
  filter?: ((claim: FoundClaim) => FoundClaim | undefined) | undefined
}

export interface CredentialQuery {
  id: string
  formats: readonly CredentialFormat[]
  /** One of the lists must be wholly among the credential's types. */
  types: readonly (readonly string[])[]
  /** All the claims of one set are needed. The first set is the preferred one. */
  claimSets: readonly (readonly ClaimQuery[])[]
  multiple: boolean
  needsHolder: boolean
}

export interface Query {
  language: 'dcql' | 'presentation-definition'
  /** A presentation definition's, for the submission to repeat. */
  id?: string
  credentials: readonly CredentialQuery[]
  /** Of each required set, one option's credentials are all needed. */
  sets: readonly { options: readonly (readonly string[])[]; required: boolean }[]
}

export function readList(value: unknown, what: string, max = MAX_LIST_LENGTH): unknown[] {
  wellFormed(
    Array.isArray(value) && value.length > 0 && value.length <= max,
    `${what} must list 1 to ${max} items.`,
  )
  return value
}

export function readObjects(value: unknown, what: string, max?: number): Record<string, unknown>[] {
  const list = readList(value, what, max)
  wellFormed(list.every(isObject), `Each of ${what} must be an object.`)
  return list
}

export function readNames(value: unknown, what: string): string[] {
  const list = readList(value, what)
  wellFormed(
    list.every((name) => typeof name === 'string'),
    `Each of ${what} must be a string.`,
  )
  return list
}

function matchClaim({ paths, filter }: ClaimQuery, { view }: Decoded): FoundClaim[] | undefined {
  for (const path of paths) {
    const found = findClaims(view, path)
    // One fitting value answers a filter, so the others can stay hidden.
    const fitting = filter ? found.flatMap((claim) => filter(claim) ?? []).slice(0, 1) : found
    if (fitting.length > 0) return fitting
  }
  return undefined
}

/** The claims with which `credential` answers `query`, or `undefined` if it does not. */
export function matchCredential(query: CredentialQuery, credential: Decoded): FoundClaim[] | undefined {
  const hasTypes = (types: readonly string[]): boolean =>
    types.every((type) => credential.types.includes(type))
  if (!query.formats.includes(credential.format) || !query.types.some(hasTypes)) return undefined
  const matches = new Map<ClaimQuery, FoundClaim[] | undefined>()
  for (const claim of new Set(query.claimSets.flat())) matches.set(claim, matchClaim(claim, credential))
  const set = query.claimSets.find((claims) => claims.every((claim) => matches.get(claim)))
  return set?.flatMap((claim) => matches.get(claim) ?? [])
}

/** The ids that satisfy every required set, out of those `available`, or `undefined` if they cannot. */
export function chooseCredentials({ sets }: Query, available: readonly string[]): Set<string> | undefined {
  const chosen = sets
    .filter(({ required }) => required)
    .map(({ options }) => options.find((ids) => ids.every((id) => available.includes(id))))
  return chosen.every((ids) => ids !== undefined) ? new Set(chosen.flat()) : undefined
}
