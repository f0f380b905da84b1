// The envelope of MolTrust's library. It has no signature of its own, so it comes inside a credential.
import type { Limits } from '@trustlatch/core'
import {
  isCount,
  isFiniteNumber,
  isStringList,
  type ParsedLimits,
  parseLimits,
  parseUrl,
} from '@trustlatch/core/internal'
import {
  assertClaim,
  type Claims,
  readConstraints,
  readDate,
  readId,
  readMoney,
  readObject,
  unevaluable,
} from '../common/delegation-claims.js'
import { matchesAction } from './actions.js'

const PURPOSES = [
  'commerce',
  'data_read',
  'data_write',
  'communication',
  'delegation',
  'administration',
  'general',
]
const CURRENCIES: unknown[] = ['USDC', 'EUR', 'CHF', 'USD']
const THRESHOLDS = ['autonomousThreshold', 'stepUpThreshold', 'approvalThreshold']
const MAX_TTL_SECONDS = 604_800
const MAX_DEPTH = 8

export interface LibraryEnvelope {
  issuer: string
  holder: string
  /** Milliseconds, both included. */
  notBefore: number
  notAfter: number
  limits(): ParsedLimits
  scopes(): string[]
  allows(action: string): boolean
}

function readActions(value: unknown, tools: unknown): Pick<LibraryEnvelope, 'scopes' | 'allows'> {
  const { purpose, allowedActions, deniedActions = [], resources, delegation } = readObject(value, 'mandate')
  assertClaim(
    isStringList(purpose) && purpose.length > 0 && purpose.every((name) => PURPOSES.includes(name)),
    'purpose',
    `one or more of ${PURPOSES.join(', ')}`,
  )
  assertClaim(
    isStringList(allowedActions) && allowedActions.length > 0,
    'allowedActions',
    'one or more patterns',
  )
  assertClaim(isStringList(deniedActions), 'deniedActions', 'a list of patterns')
  assertClaim(tools === undefined || isStringList(tools), 'toolAllowlist', 'a list of actions')
  if (delegation !== undefined) {
    const { maxDepth } = readObject(delegation, 'delegation')
    assertClaim(isCount(maxDepth) && maxDepth <= MAX_DEPTH, 'maxDepth', `0 to ${MAX_DEPTH}`)
  }
  if (resources !== undefined) unevaluable('"resources"')

  const allows = (action: string): boolean =>
    (tools?.includes(action) ?? true) &&
    allowedActions.some((pattern) => matchesAction(pattern, action)) &&
    !deniedActions.some((pattern) => matchesAction(pattern, action))
  return { scopes: () => (tools ?? allowedActions).filter(allows), allows }
}

function readHours({ allowedDays: days, allowedHours, timezone: timeZone }: Claims): unknown {
  if (days === undefined && allowedHours === undefined) return undefined
  assertClaim(typeof timeZone === 'string', 'timezone', 'given with days or hours')
  const hours = allowedHours === undefined ? { start: 0, end: 24 } : allowedHours
  const { start, end } = readConstraints(hours, 'allowedHours', ['start', 'end'])
  // These hours never wrap past midnight, as those of a limit would.
  assertClaim(
    isCount(start) && isCount(end) && start < end && end <= 24,
    'allowedHours',
    'two rising hours of a day',
  )
  const [from, to] = [start, end].map((hour) => `${String(hour).padStart(2, '0')}:00`)
  return { from, to, timeZone, days }
}

/** Every threshold that asks for more than the agent's own word leads to the one kind of approval that there is. */
function readSpending(value: unknown, humanAbove: unknown): Partial<Record<keyof Limits, unknown>> {
  const limits = readConstraints(value, 'limits', [...THRESHOLDS, 'maxTransactionsPerHour', 'currency'])
  const { currency, maxTransactionsPerHour: max } = limits
  const [autonomous, stepUp, approval] = THRESHOLDS.map((name) => limits[name])
  assertClaim(
    isFiniteNumber(autonomous) && isFiniteNumber(stepUp) && isFiniteNumber(approval),
    'limits',
    'an object with the three thresholds',
  )
  assertClaim(
    autonomous >= 0 && autonomous <= stepUp && stepUp <= approval,
    'limits',
    'thresholds in rising order',
  )
  assertClaim(CURRENCIES.includes(currency), 'currency', `one of ${CURRENCIES.join(', ')}`)
  assertClaim(humanAbove === undefined || isFiniteNumber(humanAbove), 'requireHumanApprovalAbove', 'a number')
  return {
    currency,
    approvalAbove: readMoney(Math.min(stepUp, humanAbove ?? stepUp), 'requireHumanApprovalAbove'),
    rate: max === undefined ? undefined : { max, perSeconds: 3600 },
  }
}

function readTime(text: unknown, name: string): number {
  assertClaim(typeof text === 'string' && text.endsWith('Z'), name, 'a time in UTC, ending in Z')
  return readDate(text, name)
}

/** Reads an envelope, or refuses. An unknown member is tolerated, except among the constraints. */
export function readLibraryEnvelope(value: unknown): LibraryEnvelope {
  const envelope = readObject(value, 'authorizationEnvelope')
  const given = readConstraints(envelope.constraints, 'constraints', [
    'duration',
    'limits',
    'scope',
    'obligations',
  ])
  const duration = readConstraints(given.duration, 'duration', [
    'ttl',
    'maxSessionDuration',
    'allowedDays',
    'allowedHours',
    'timezone',
  ])
  const scope = readConstraints(given.scope, 'scope', ['jurisdictions', 'counterpartyMinScore'])
  const duties = readConstraints(given.obligations, 'obligations', [
    'requireHumanApprovalAbove',
    'toolAllowlist',
  ])
  if (scope.counterpartyMinScore !== undefined) unevaluable('"counterpartyMinScore"')

  const validity = readObject(envelope.validity, 'validity')
  const issuedAt = readTime(validity.issuedAt, 'issuedAt')
  const expiresAt = readTime(validity.expiresAt, 'expiresAt')
  // There are no sessions here. One that may only start at issue cannot last too long.
  const { ttl, maxSessionDuration: session = ttl } = duration
  assertClaim(issuedAt < expiresAt, 'expiresAt', 'later than "issuedAt"')
  assertClaim(parseUrl(validity.revocationEndpoint), 'revocationEndpoint', 'a URL')
  assertClaim(isCount(ttl, 1) && ttl <= MAX_TTL_SECONDS, 'ttl', `1 to ${MAX_TTL_SECONDS} seconds`)
  assertClaim(isCount(session, 1), 'maxSessionDuration', 'a number of seconds')

  const { jurisdictions } = scope
  const limits = {
    ...readSpending(given.limits, duties.requireHumanApprovalAbove),
    hours: readHours(duration),
    countries: Array.isArray(jurisdictions) && jurisdictions.length === 0 ? undefined : jurisdictions,
  }
  return {
    issuer: readId(validity.issuer, 'issuer'),
    holder: readId(validity.holderBinding, 'holderBinding'),
    notBefore: issuedAt,
    notAfter: Math.min(expiresAt, issuedAt + Math.min(ttl, session) * 1000) - 1,
    limits: () => parseLimits(limits),
    ...readActions(envelope.mandate, duties.toolAllowlist),
  }
}
