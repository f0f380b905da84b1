import type { TrustLevel } from '@trustlatch/core'
import { type GuardedRequest, refuse } from '@trustlatch/core/extend'
import {
  type AddressRange,
  inNetwork,
  isCount,
  isStringList,
  type ParsedLimits,
  parseAddress,
  parseLimits,
  parseNetwork,
  toTrustLevel,
} from '@trustlatch/core/internal'
import {
  assertClaim,
  type Claims,
  checkDomains,
  readConstraints,
  unevaluable,
} from '../common/delegation-claims.js'

const KNOWN = [
  'rateLimit',
  'maxActions',
  'ipAllowlist',
  'ipDenylist',
  'allowedCountries',
  'allowedServers',
  'minTrustLevel',
  'maxDelegationDepth',
  'timeWindows',
  'requiredConfigHash',
  'requireReceipt',
]

/** Hours of UTC, both included. Day 0 is Monday. */
interface TimeWindow {
  start: number
  end: number
  days: readonly number[] | undefined
}

export interface Constraints {
  /** These two read networks, which takes too long to do before the signature is checked. They may refuse. */
  limits(): ParsedLimits
  denied(): readonly AddressRange[] | undefined
  maxDepth: number
  minTrust: TrustLevel
  servers: readonly string[] | undefined
  windows: readonly TimeWindow[] | undefined
}

/** To IDProva's reader, `null` is how an absent member may be written. */
function readOptions(value: unknown, name: string, known: readonly string[]): Claims {
  const members = Object.entries(readConstraints(value, name, known))
  return Object.fromEntries(members.filter(([, member]) => member !== null))
}

/** In this format an empty list restricts nothing. */
function readList(value: unknown, name: string): unknown[] | undefined {
  assertClaim(value === undefined || Array.isArray(value), name, 'a list')
  return value?.length ? value : undefined
}

function readWindow(value: unknown): TimeWindow {
  const window = readOptions(value, 'timeWindows', ['start_hour', 'end_hour', 'days_of_week'])
  const { start_hour: start, end_hour: end, days_of_week: days } = window
  assertClaim(isCount(start) && start < 24 && isCount(end) && end < 24, 'timeWindows', 'hours from 0 to 23')
  assertClaim(
    days === undefined || (Array.isArray(days) && days.every((day) => isCount(day) && day < 7)),
    'days_of_week',
    'days from 0 to 6',
  )
  return { start, end, days }
}

function readDenied(value: unknown): AddressRange {
  const network = parseNetwork(value)
  assertClaim(network, 'ipDenylist', 'a list of CIDRs')
  return network
}

export function readDatConstraints(value: unknown): Constraints {
  const given = readOptions(value, 'constraints', KNOWN)
  if (given.requiredConfigHash !== undefined) unevaluable('"requiredConfigHash"')
  if ((given.requireReceipt ?? false) !== false) unevaluable('"requireReceipt"')

  const { maxDelegationDepth: maxDepth = Number.MAX_SAFE_INTEGER, minTrustLevel = 0, rateLimit } = given
  const minTrust = typeof minTrustLevel === 'number' && toTrustLevel(minTrustLevel)
  const servers = readList(given.allowedServers, 'allowedServers')
  assertClaim(isCount(maxDepth), 'maxDelegationDepth', 'a whole number')
  assertClaim(minTrust, 'minTrustLevel', 'a level from 0 to 4')
  assertClaim(servers === undefined || isStringList(servers), 'allowedServers', 'a list of hosts')
  const rate =
    rateLimit === undefined ? undefined : readOptions(rateLimit, 'rateLimit', ['max_actions', 'window_secs'])
  let denied: AddressRange[] | undefined
  return {
    limits: () =>
      parseLimits({
        rate: rate && { max: rate.max_actions, perSeconds: rate.window_secs },
        maxUses: given.maxActions,
        networks: readList(given.ipAllowlist, 'ipAllowlist'),
        countries: readList(given.allowedCountries, 'allowedCountries'),
      }),
    maxDepth,
    minTrust,
    servers,
    denied: () => (denied ??= readList(given.ipDenylist, 'ipDenylist')?.map(readDenied)),
    windows: readList(given.timeWindows, 'timeWindows')?.map(readWindow),
  }
}

function inWindow({ start, end, days }: TimeWindow, now: Date): boolean {
  const hour = now.getUTCHours()
  if (days && !days.includes((now.getUTCDay() + 6) % 7)) return false
  return start <= end ? hour >= start && hour <= end : hour >= start || hour <= end
}

/** Judges the constraints that have no counterpart among the limits. */
export function checkDatConstraints(
  constraints: Constraints,
  request: GuardedRequest,
  { trustLevel, now }: { trustLevel: TrustLevel; now: number },
): void {
  const { minTrust, servers, windows } = constraints
  const denied = constraints.denied()
  checkDomains(servers, request)
  if (trustLevel < minTrust) {
    throw refuse('trust_too_low', 'The token asks for a higher level than this API gives its owner.', {
      required: minTrust,
      actual: trustLevel,
    })
  }
  if (windows && !windows.some((window) => inWindow(window, new Date(now)))) {
    throw refuse('limit_exceeded', 'The agent may not call at this time.')
  }
  if (!denied) return
  const address = parseAddress(request.client().ip)
  if (address === undefined || denied.some((network) => inNetwork(network, address))) {
    throw refuse(
      'limit_exceeded',
      'The call comes from a network that the token denies, or from an address that this API cannot determine.',
    )
  }
}
