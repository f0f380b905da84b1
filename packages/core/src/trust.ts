import { assertOption } from './lib/setup.js'
import type { TrustLevel } from './types.js'

/** In rising order. Their spelling sorts the same way, so levels are compared with `<`. */
export const TRUST_LEVELS: readonly TrustLevel[] = ['L0', 'L1', 'L2', 'L3', 'L4']

/** Reads `'L2'` or `2`. */
export function toTrustLevel(value: unknown): TrustLevel | undefined {
  return typeof value === 'number' ? TRUST_LEVELS[value] : TRUST_LEVELS.find((level) => level === value)
}

export function assertTrustLevel(value: unknown, what: string): TrustLevel {
  assertOption(
    TRUST_LEVELS.includes(value as TrustLevel),
    `${what} must be one of 'L0', 'L1', 'L2', 'L3' and 'L4'`,
  )
  return value as TrustLevel
}

export function lowerLevel(a: TrustLevel, b: TrustLevel = 'L4'): TrustLevel {
  return a < b ? a : b
}

export function isScope(value: unknown): value is string {
  return typeof value === 'string' && /^[^\s\p{Cc}]+$/u.test(value)
}

/** A granted `a:*` covers `a:b` and `a:b:c`. Every other scope, a bare `*` too, covers only itself. */
export function coversScope(granted: readonly string[], wanted: string): boolean {
  return granted.some(
    (scope) =>
      scope === wanted ||
      (scope.endsWith(':*') && wanted.length >= scope.length && wanted.startsWith(scope.slice(0, -1))),
  )
}

/** Whether `value` is a CAIP-10 account. */
export function isWallet(value: unknown): value is string {
  return typeof value === 'string' && /^[-a-z0-9]{3,8}:[-\w]{1,32}:[-.%a-zA-Z0-9]{1,128}$/.test(value)
}

/** One spelling for each account: an EVM address has no case. */
export function foldWallet(account: string): string {
  return account.startsWith('eip155:') ? account.toLowerCase() : account
}

/** Compares chain and address. */
export function hasWallet(wallets: readonly string[], wallet: string): boolean {
  return wallets.some((candidate) => foldWallet(candidate) === foldWallet(wallet))
}
