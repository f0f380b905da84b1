import type { Limits } from '@trustlatch/core'
import { Refusal } from '@trustlatch/core/extend'
import { isCount, isObject, isStringList, isSubset, parseLimits, toCurrency } from '@trustlatch/core/internal'
import {
  assertClaim,
  readConstraints,
  readMoney,
  readObject,
  unevaluable,
} from '../common/delegation-claims.js'

export interface DraftConstraints extends Pick<Limits, 'currency' | 'maxAmount' | 'rate'> {
  /** In lower case. */
  domains?: string[]
  /** The names of those that are enforced, and of those that a child may not drop. */
  enforced: string[]
  required: string[]
}

type Reader = (constraint: unknown) => Partial<DraftConstraints>

/** Seconds, from a number or from an ISO 8601 duration in days, hours, minutes and seconds. */
function toSeconds(window: unknown): unknown {
  const parts =
    typeof window === 'string' && /^P(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)S)?)?$/.exec(window)
  if (!parts) return window
  return [86_400, 3600, 60, 1].reduce((total, unit, index) => total + unit * Number(parts[index + 1] ?? 0), 0)
}

function readMaxValue(constraint: unknown): ReturnType<Reader> {
  const { value, currency } = readConstraints(constraint, 'max_transaction_value', [
    'value',
    'currency',
    'required',
  ])
  assertClaim(toCurrency(currency), 'max_transaction_value', 'in a currency')
  return { maxAmount: readMoney(value, 'max_transaction_value'), currency: toCurrency(currency) }
}

function readDomains(constraint: unknown): ReturnType<Reader> {
  const { value } = readConstraints(constraint, 'allowed_domains', ['value', 'required'])
  assertClaim(isStringList(value), 'allowed_domains', 'a list of hosts')
  return { domains: value.map((domain) => domain.toLowerCase()) }
}

function readRate(constraint: unknown): ReturnType<Reader> {
  const { value, window } = readConstraints(constraint, 'rate_limit', ['value', 'window', 'required'])
  const perSeconds = toSeconds(window)
  if (!isCount(perSeconds, 1)) unevaluable('a "rate_limit" with no "window" such as "PT1H"')
  return { rate: parseLimits({ rate: { max: value, perSeconds } }).rate }
}

const READERS = new Map<string, Reader>([
  ['max_transaction_value', readMaxValue],
  ['allowed_domains', readDomains],
  ['rate_limit', readRate],
])

/** Whatever can be evaluated is enforced. The rest refuses, unless it says `required: false`. */
export function readDraftConstraints(value: unknown): DraftConstraints {
  const constraints: DraftConstraints = { enforced: [], required: [] }
  for (const [name, constraint] of Object.entries(readObject(value, 'constraints'))) {
    const optional = isObject(constraint) && constraint.required === false
    const read = READERS.get(name)
    if (!read && optional) continue
    if (!read) unevaluable('an unknown constraint')
    try {
      Object.assign(constraints, read(constraint))
      constraints.enforced.push(name)
      if (!optional) constraints.required.push(name)
    } catch (error) {
      if (!optional || !(error instanceof Refusal)) throw error
    }
  }
  return constraints
}

/** Refuses a child that drops or loosens a constraint of its parent. */
export function checkNarrower(child: DraftConstraints, parent: DraftConstraints): void {
  const kept = parent.required.every((name) => child.enforced.includes(name))
  assertClaim(kept, 'constraints', "an object with each of its parent's required constraints")
  if (child.currency && parent.currency) {
    assertClaim(
      child.currency === parent.currency && Number(child.maxAmount) <= Number(parent.maxAmount),
      'max_transaction_value',
      "in its parent's currency, and no higher",
    )
  }
  const inside = !child.domains || !parent.domains || isSubset(child.domains, parent.domains)
  assertClaim(inside, 'allowed_domains', "among its parent's")
  if (child.rate && parent.rate) {
    const slower = child.rate.max * parent.rate.perSeconds <= parent.rate.max * child.rate.perSeconds
    assertClaim(slower, 'rate_limit', "no higher than its parent's")
  }
}
