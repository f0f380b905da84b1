import type { Check, CheckContext, Finish } from '../check.js'
import { isFiniteNumber, isObject } from '../lib/values.js'
import { readAmount } from '../limits/money.js'
import type { Declaration } from '../limits/purchase.js'
import { Refusal } from '../refusal.js'
import type { CompiledRule } from '../rule.js'
import type { Attempt } from './gate.js'

/** What a check is given. Each amount that it reserves is also added to `reserved`. */
export function createCheckContext(attempt: Attempt, reserved: Declaration[] = []): CheckContext {
  const { state, verifier, enforced, ownPurchase } = attempt
  const { identity, request, settings } = verifier
  return {
    agent: identity?.agent,
    request,
    locals: state.locals,
    store: settings.store,
    group: identity?.accounts.pair.group,
    now: settings.now,
    isSigned: (header) => identity?.signed.includes(header.toLowerCase()) ?? false,
    reserve(amount, options) {
      const declaration = { ...readAmount(amount), enforced, mayHaveSettled: options?.mayHaveSettled }
      const purchase = ownPurchase ?? state.openPurchase
      purchase.declare(declaration)
      if (options?.onEnd) purchase.paymentListeners.push(options.onEnd)
      reserved.push(declaration)
    },
    expectPayment() {
      state.purchase.expectsPayment = true
    },
    onResponseHead: (listener) => state.wire.first.onHead?.(listener),
  }
}

function readResult(result: unknown): Finish | undefined {
  if (result === undefined || result === null) return undefined
  if (typeof result === 'function') return result as Finish
  if (result instanceof Refusal) throw result
  // A check that returns false surely meant to refuse, so nothing unexpected counts as a pass.
  if (!isObject(result)) throw new TypeError('a check must return nothing, { detail } or a function')
  const { code, detail, retryAfter } = result
  throw new Refusal(
    typeof code === 'string' && /^[\w.:-]{1,64}$/.test(code) ? code : 'check_failed',
    typeof detail === 'string' ? detail : 'A check refused the request.',
    isFiniteNumber(retryAfter) ? { retryAfter } : undefined,
  )
}

/** Runs checks in order, up to the first that refuses, and gives the amounts that they reserved. */
async function runEach(attempt: Attempt, checks: readonly Check[]): Promise<Declaration[]> {
  const { state, verifier } = attempt
  const { settings } = verifier
  const reserved: Declaration[] = []
  const context = createCheckContext(attempt, reserved)
  const options = { isExcused: () => state.wire.isReadingBody }
  for (const check of checks) {
    const result = await settings.call('a check', () => check(context), options)
    const finish = await settings.call('a check', () => readResult(result))
    if (finish) state.finishers.push({ finish, settings })
  }
  return reserved
}

export function hasChecks({ verifier }: Attempt, rules: readonly CompiledRule[]): boolean {
  return verifier.settings.checks.length > 0 || rules.some(({ checks }) => checks.length > 0)
}

/** Runs the verifier's own checks, once per request, and then those of each rule. */
export async function runChecks(attempt: Attempt, rules: readonly CompiledRule[]): Promise<void> {
  const { verifier, enforced } = attempt
  if (verifier.settings.checks.length > 0) {
    verifier.ownChecks ??= runEach(attempt, verifier.settings.checks)
    // They may have run under a guard that only observed. What they reserved binds from the first that enforces.
    for (const declaration of await verifier.ownChecks) declaration.enforced ||= enforced
  }
  for (const { checks } of rules) if (checks.length > 0) await runEach(attempt, checks)
}
