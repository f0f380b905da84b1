import { TimeoutError, withTimeout } from '../lib/async.js'
import { describeError } from '../lib/log.js'
import { assertOption, SetupError } from '../lib/setup.js'
import { applyLimits } from '../limits/apply.js'
import { type Money, readAmount } from '../limits/money.js'
import { Refusal, refuse } from '../refusal.js'
import { type CompiledRule, checkStoreFor, shortfall } from '../rule.js'
import { runChecks } from './checks.js'
import { observe } from './report.js'
import type { Pass } from './visit.js'

const MISSING = refuse(
  'credential_missing',
  'This route needs an agent credential. Send a token in X-Agent-Trust.',
)

/** Why the caller, who has been identified, does not meet all of `rules`. */
export function firstShortfall(pass: Pass, rules: readonly CompiledRule[]): Refusal | undefined {
  const { caller } = pass
  for (const rule of rules) {
    checkStoreFor(rule, pass.settings)
    const refusal = caller
      ? shortfall(rule, caller.agent, caller.allows)
      : isOptional(pass, rule)
        ? undefined
        : MISSING
    if (refusal) return refusal
  }
  return undefined
}

function isOptional({ settings, request }: Pass, { optional }: CompiledRule): boolean {
  if (typeof optional === 'boolean') return optional
  return settings.call('optional', () => {
    const answer: unknown = optional(request.native)
    assertOption(!(answer instanceof Promise), 'optional must return a boolean at once, not a promise')
    return Boolean(answer)
  }) as boolean
}

/** Whether {@link admit} has anything to do. */
export function needsAdmission({ settings, caller, visit }: Pass, rules: readonly CompiledRule[]): boolean {
  return (
    settings.checks.length > 0 ||
    caller?.hasLimits === true ||
    visit.spend !== undefined ||
    rules.some(({ checks, amount, limits }) => checks.length > 0 || amount || limits)
  )
}

/** What follows once the rules are met: the checks, the amount, and last the counters. */
export async function admit(pass: Pass, rules: readonly CompiledRule[], enforced: boolean): Promise<void> {
  const { settings, visit } = pass
  if (settings.checks.length > 0) {
    const earlier = visit.spend
    pass.checked ??= runChecks(pass, settings.checks, enforced).then(() => {
      pass.declaredSpend = visit.spend !== earlier
    })
    await pass.checked
    // These checks ran once, perhaps under a guard that only observed.
    if (enforced && pass.declaredSpend && visit.spend) visit.spend.enforced = true
  }
  for (const { checks } of rules) if (checks.length > 0) await runChecks(pass, checks, enforced)
  if (!pass.caller) return

  for (const { amount, limits } of rules) {
    if (amount) await declareAmount(pass, amount, enforced)
    if (limits && enforced) pass.enforcedLimits = [...pass.enforcedLimits, limits]
    else if (limits) pass.observedLimits = [...pass.observedLimits, limits]
  }
  await applyLimits(visit, enforced)
  if (enforced && visit.passes.some((other) => other.observing)) {
    await applyLimits(visit, false).catch((error) => {
      if (!(error instanceof Refusal)) throw error
      observe(visit.passes.find((other) => other.observing) as Pass, error)
    })
  }
}

/** The first amount is the request's spend. A payment is the caller's own choice, so it must cover a later one. */
async function declareAmount(
  pass: Pass,
  amount: NonNullable<CompiledRule['amount']>,
  enforced: boolean,
): Promise<void> {
  const earlier = pass.visit.spend
  if (earlier?.enforced && !earlier.isPayment) return
  const money = await callAmount(pass, amount)
  if (earlier?.isPayment && (money.currency !== earlier.currency || money.micros > earlier.micros)) {
    throw refuse('payment_refused', "The payment is below this request's amount, or in another currency.")
  }
  pass.visit.declareSpend(money, pass, enforced)
}

async function callAmount(
  { settings, request }: Pass,
  amount: NonNullable<CompiledRule['amount']>,
): Promise<Money> {
  let answer: unknown
  try {
    answer = await withTimeout(amount(request.native), settings.timeout)
  } catch (error) {
    if (error instanceof SetupError) throw error
    if (error instanceof TimeoutError) {
      settings.log('error', 'amount failed', { error: describeError(error) })
      throw refuse('check_unavailable', 'This API could not work out the amount in time. Try again shortly.')
    }
    // Most often the body lacks the field, which is the same as giving no amount.
  }
  return readAmount(answer)
}
