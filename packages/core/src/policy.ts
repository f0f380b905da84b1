// The seam for policies, which choose a request's rules.
import type { CheckContext } from './check.js'
import type { GuardedRequest, PolicyEndpoint } from './exchange.js'
import { assertOption } from './lib/setup.js'
import { type CompiledRule, compileRule, type Rule } from './rule.js'
import type { Async, Locals, Policy } from './types.js'

/**
 * Lists of rules. The caller is admitted under the first list whose rules it all meets, and an empty list lets anyone
 * in. Each rule object is read once, so make a new one instead of changing it.
 */
export type Alternatives = readonly (readonly Rule<never>[])[]

/** What a policy's function is given once the caller is verified. */
export interface PolicyContext extends CheckContext {
  /** The guard's own rule, which applies besides those of the policy. */
  readonly baseRule: Readonly<Rule<never>>
  /**
   * Gives what an approval of this request is for, in place of its body. Use it where a repeat has other bytes, as it
   * has with a new JSON-RPC id. `null` refuses the request if it needs an approval.
   */
  approveAs(content: (() => string) | null): void
  /**
   * Says that the request holds several calls, which share one spend. No call can speak for the others, so `cancel()`
   * then returns nothing and gives false, and `commit({ spent })` keeps the whole amount.
   */
  shareSpend(): void
  /**
   * Runs a rule's callback with `values` in `locals`, such as the one message of a batch that it is about. The earlier
   * values are back when the callback ends, or when the guard has decided if that comes first.
   */
  withLocals<T>(values: Locals, callback: () => Async<T>): Promise<T>
}

/**
 * `undefined` for a request that the policy does not know, and `'public'` for one that it does not guard.
 * A function is called once the caller is verified, and so is the place to read the body.
 */
export type PolicyMatch =
  undefined | 'public' | Alternatives | ((context: PolicyContext) => Async<Alternatives>)

/** What {@link definePolicy} takes. */
export interface PolicyDefinition {
  /** Go by `request.router`, which has the method and the path that will choose the handler. */
  match(request: GuardedRequest): Async<PolicyMatch>
  /** Rules that the policy can give, so that a mistake in them shows at set-up. */
  rules?: readonly Rule<never>[]
  /** Each gets OAuth metadata of its own, and a token whose audience is its URL is good there and nowhere else. */
  endpoints?: readonly PolicyEndpoint[]
  /** Makes public a request that no policy of the verifier knows. */
  passesUnknown?: boolean
}

const definitions = new WeakMap<object, PolicyDefinition>()
const compiledRules = new WeakMap<object, CompiledRule>()

/** Makes a value for the verifier option `policy`. `members` are what users see of it. */
export function definePolicy<T extends object = object>(
  definition: PolicyDefinition,
  members?: T,
): Policy & T {
  assertOption(typeof definition?.match === 'function', 'definePolicy needs a function "match"')
  const { endpoints = [] } = definition
  assertOption(
    Array.isArray(endpoints) && endpoints.every((endpoint) => /^\/[^?#\s]*$/.test(endpoint?.path)),
    "the endpoints of a policy must be a list such as [{ path: '/mcp' }]",
  )
  const policy = Object.freeze({ ...members })
  definitions.set(policy, definition)
  return policy as unknown as Policy & T
}

export function policyDefinition(policy: Policy): PolicyDefinition {
  const definition = definitions.get(policy)
  assertOption(
    definition,
    'policy must be the result of mcpPolicy() or definePolicy(), or the "policy" member of fromOpenApi()',
  )
  return definition
}

export function compilePolicyRule(rule: Rule<never>): CompiledRule {
  let compiled = compiledRules.get(rule)
  if (!compiled) {
    compiled = compileRule(rule)
    compiledRules.set(rule, compiled)
  }
  return compiled
}
