import type { GuardedRequest } from '../extension.js'
import { assertOption } from '../lib/setup.js'
import { isObject } from '../lib/values.js'
import type { Keep } from '../limits/ledger.js'
import { MAX_MICROS, type Money } from '../limits/money.js'
import { Refusal, refuse } from '../refusal.js'
import type { Agent, Check, CheckContext, Finish, Locals, Store } from '../types.js'
import { addFinisher } from './report.js'
import type { Pass } from './visit.js'

/** What a check is given. Its private part is reached by our own checks, through the static methods. */
export class Context implements CheckContext {
  readonly agent: Agent | undefined
  readonly request: GuardedRequest
  readonly locals: Locals
  readonly store: Store
  readonly now: () => number
  readonly #pass: Pass
  readonly #enforced: boolean

  constructor(pass: Pass, enforced: boolean) {
    this.agent = pass.caller?.agent
    this.request = pass.request
    this.locals = pass.visit.locals
    this.store = pass.settings.store
    this.now = pass.settings.now
    this.#pass = pass
    this.#enforced = enforced
  }

  static #own(context: CheckContext): Context {
    assertOption(
      #pass in context,
      'pass this check the very context that the verifier made, from the same install',
    )
    return context as Context
  }

  /** Whether the caller's proof signs this header. */
  static covers(context: CheckContext, header: string): boolean {
    return Context.#own(context).#pass.covered?.includes(header) ?? false
  }

  /** The store group of the caller's root, for a check's own keys. */
  static group(context: CheckContext): string | undefined {
    return Context.#own(context).#pass.caller?.group
  }

  /**
   * Declares what the request spends, to be held against all limits once the checks have passed. `keep` replaces
   * the rule for when it is returned. Gives the request's spend, which is an earlier amount if there was one.
   */
  static spend(context: CheckContext, money: Money, keep: Keep): Money {
    const own = Context.#own(context)
    if (!(money.micros <= MAX_MICROS))
      throw refuse('limit_exceeded', 'The amount is above the most that is counted.')
    return own.#pass.visit.declareSpend(money, own.#pass, own.#enforced, keep)
  }
}

function readVerdict(verdict: unknown): Finish | undefined {
  if (verdict === undefined || verdict === null) return undefined
  if (typeof verdict === 'function') return verdict as Finish
  // A check that returns false surely meant to refuse, so nothing unexpected counts as a pass.
  if (!isObject(verdict)) throw new TypeError('a check must return nothing, { detail } or a function')
  const { code, detail } = verdict
  throw new Refusal(
    typeof code === 'string' && /^[\w.:-]{1,64}$/.test(code) ? code : 'check_failed',
    typeof detail === 'string' ? detail : 'A check refused the request.',
  )
}

/** Runs checks in order, up to the first that refuses. Time spent waiting for the body is not theirs. */
export async function runChecks(pass: Pass, checks: readonly Check[], enforced: boolean): Promise<void> {
  const { settings, visit } = pass
  const context = new Context(pass, enforced)
  for (const check of checks) {
    const verdict = await settings.call(
      'a check',
      () => check(context),
      () => visit.readingBody,
    )
    const finish = await settings.call('a check', () => readVerdict(verdict))
    if (finish) addFinisher(pass, finish)
  }
}
