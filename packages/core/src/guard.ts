// The guards that adapters mount.
import type { Exchange } from './exchange.js'
import type { Reply } from './extension.js'
import type { GuardOptions } from './guard-options.js'
import { assertOption, checkKeys, pickOptions } from './lib/setup.js'
import { entryGate, type Gate, routeGate, splitGate } from './pipeline/gate.js'
import { endRequest } from './pipeline/report.js'
import { RequestState } from './pipeline/request-state.js'
import { CurrentRequest, Wire } from './pipeline/request-view.js'
import { runGuard } from './pipeline/run.js'
import { toTrust } from './pipeline/verify.js'
import type { Problem } from './refusal.js'
import { checkStoreFor, RULE_FIELDS, type Rule } from './rule.js'
import { readSettings, type Settings, VERIFIER_OPTIONS } from './settings.js'
import type { Agent, ResponseSummary } from './types.js'
import type { Trust } from './verdict.js'
import { settingsOf } from './verifier.js'

/** What a guard says about a request. */
export interface Outcome {
  /** If this is present, send it and do not run the handler. It has a `problem` unless it is a public document. */
  response: (Reply & { problem?: Problem }) | undefined
  /** The verified caller, if there is one. */
  agent: Agent | undefined
  /** Present under `deferAmounts`, if there are any. Call it once the body is parsed, and treat its outcome like this one. */
  resume: (() => Promise<Outcome>) | undefined
  /**
   * Ends the request, with no argument if the caller went away. It is needed only if the exchange has no `onEnd`, and
   * never rejects.
   */
  finish(response?: ResponseSummary): Promise<void>
}

/** A rule that is applied at one point of an app. */
export interface Guard {
  /**
   * Decides a request. It rejects only for a mistake in the set-up. With `deferAmounts`, for a guard that comes before
   * the body parser, the rule's `amount` waits for the outcome's `resume`.
   */
  run(exchange: Exchange, options?: { deferAmounts?: boolean }): Promise<Outcome>
  /** Lets a request by unchecked, for a route that is exempt. A route guard after it still finds this verifier. */
  skip(exchange: Exchange): void
  /**
   * Whether `run` would answer this request itself, as it does for a public document or a format's endpoint. It is for
   * frameworks that run no guard where no route matches.
   */
  answers(exchange: Exchange): boolean
}

const settingsByGuard = new WeakMap<Guard, Settings>()

async function runToOutcome(
  state: RequestState,
  settings: Settings,
  gate: Gate,
  late?: Gate,
): Promise<Outcome> {
  state.hasHandlerReturned = false
  const { answer, observed } = await runGuard(state, settings, gate)
  // Where the guard let a request by unseen, as a public route or a preflight, there is nobody to charge.
  const hasDeferredAmounts = late && !answer && (observed || state.verifierOf(settings).identity)
  return {
    response: answer,
    agent: state.agent,
    resume: hasDeferredAmounts
      ? () => state.inTurn(() => runToOutcome(state, settings, { ...late, observed }))
      : undefined,
    async finish(response) {
      if (state.awaitsResponse || state.isWatched) return endRequest(state, response)
      state.hasHandlerReturned = true
    },
  }
}

function toGuard(gate: Gate, settingsFor: (state: RequestState) => Settings): Guard {
  const { early, late } = splitGate(gate)
  return {
    run(exchange, options) {
      const state = RequestState.of(exchange)
      return state.inTurn(async () => {
        const settings = settingsFor(state)
        return options?.deferAmounts
          ? runToOutcome(state, settings, early, late)
          : runToOutcome(state, settings, gate)
      })
    },
    answers(exchange) {
      const settings = settingsByGuard.get(this)
      return settings?.readers.endpoint(new CurrentRequest(new Wire(exchange), settings)) !== undefined
    },
    skip(exchange) {
      const state = RequestState.of(exchange)
      exchange.keepBody?.(state.wire.bodyLimit(settingsFor(state)))
    },
  }
}

/**
 * Makes the guard behind an adapter's `verifyAgentTrust`, from verifier options and a rule, or from a shared `verifier`
 * and a rule. A bad option throws.
 *
 * ```ts
 * const guard = createGuard(options)
 * const outcome = await guard.run(fromNode(ctx.req, ctx.res, { native: ctx, target: ctx.originalUrl }))
 * if (outcome.response) return send(outcome.response)
 * ctx.state.agent = outcome.agent
 * ```
 */
export function createGuard<Native>(options: GuardOptions<Native>): Guard {
  const names = [...new Set(['verifier', ...RULE_FIELDS, ...VERIFIER_OPTIONS] as const)]
  checkKeys(options, names, 'the options of verifyAgentTrust')
  const { verifier, ...rest } = pickOptions(options, names as (keyof typeof options)[])
  const isVerifierOption = ([name]: [string, unknown]): boolean =>
    !(verifier && (name === 'checks' || name === 'mode')) &&
    (VERIFIER_OPTIONS as readonly string[]).includes(name)
  const entries = Object.entries(rest)
  const own = entries.filter(isVerifierOption)
  assertOption(
    !verifier || own.length === 0,
    `"${own[0]?.[0]}" cannot stand beside "verifier". Give it to createVerifier()`,
  )
  const settings = verifier === undefined ? readSettings(Object.fromEntries(own)) : settingsOf(verifier)
  const rule = Object.fromEntries(entries.filter((entry) => !isVerifierOption(entry)))
  const guard = toGuard(entryGate(settings, rule), (state) => {
    state.meet(settings)
    return settings
  })
  settingsByGuard.set(guard, settings)
  return guard
}

/**
 * Makes the guard behind an adapter's `requireTrust`. It belongs to the last enforcing verifier that the request has met,
 * or else to the last observing one. Given a `parent` from {@link createGuard}, it belongs to that one's verifier.
 */
export function createRouteGuard<Native>(rule: Rule<Native>, parent?: Guard): Guard {
  const gate = routeGate(rule)
  if (!parent) return toGuard(gate, (state) => state.routeSettings)
  const settings = settingsByGuard.get(parent)
  assertOption(settings, 'the parent of a route guard must be the result of createGuard()')
  for (const compiled of gate.rules) checkStoreFor(compiled, settings)
  return toGuard(gate, () => settings)
}

/** The handler's view of a request. `native` is what the adapter gave to the guard. It throws if no guard has met it. */
export function getTrust<Native extends object>(native: Native): Trust<Native> {
  const state = RequestState.find(native)
  assertOption(state, 'this request has passed no guard. Mount verifyAgentTrust before the route')
  return toTrust(state)
}

/** The verified caller of a request. It throws for an anonymous one. */
export function getAgent(native: object): Agent {
  const agent = RequestState.find(native)?.agent
  assertOption(
    agent,
    'this request has no verified agent. Guard the route, or where callers may be anonymous (optional, observe mode) read the "agent" property',
  )
  return agent
}
