import type { TrustLevel } from '@trustlatch/core'
import { assertOption, assertTrustLevel, checkKeys, isScope, isSubject } from '@trustlatch/core/internal'

/** What every format's factory takes. */
export interface FormatOptions {
  /** Lowers any higher level to this one. */
  maxTrust?: TrustLevel
  /**
   * Accepts the credential without a proof of its key, so that whoever copies it can use it. It changes nothing
   * in a format whose credential is itself a signature.
   */
  allowUnbound?: boolean
}

/** What the API's owner grants to a caller whose credential names no rights. */
export interface Rights {
  trustLevel: TrustLevel
  /** Default: none. A granted `a:*` covers `a:b`. */
  scopes?: readonly string[]
}

/** Throws for a key that is neither in `own` nor common to all formats, and gives the common ones. */
export function readFormatOptions(
  options: FormatOptions,
  own: readonly string[],
  factory: string,
): { maxTrust: TrustLevel | undefined; allowUnbound: boolean | undefined } {
  checkKeys(options, [...own, 'maxTrust', 'allowUnbound'], `the options of ${factory}`)
  return { maxTrust: options.maxTrust, allowUnbound: options.allowUnbound }
}

/** Throws unless the option `what` is a list of one or more objects, with no key outside `known`. */
export function checkEntries(entries: unknown, known: readonly string[], what: string): void {
  assertOption(
    Array.isArray(entries) && entries.length > 0,
    `${what} must be a list of one or more { ${known.join(', ')} }`,
  )
  for (const [index, entry] of entries.entries()) checkKeys(entry, known, `${what}[${index}]`)
}

export function assertDistinct(values: readonly string[], message: string): void {
  assertOption(new Set(values).size === values.length, message)
}

export function assertId(id: unknown, what: string): string {
  assertOption(isSubject(id), `${what} must be 1 to 256 characters, with no control character and no ">"`)
  return id
}

export function readRights({ trustLevel, scopes = [] }: Rights, what: string): Required<Rights> {
  assertOption(
    Array.isArray(scopes) && scopes.every(isScope),
    `${what}.scopes must be a list of names, such as ['payments:write']`,
  )
  return { trustLevel: assertTrustLevel(trustLevel, `${what}.trustLevel`), scopes: [...scopes] }
}
