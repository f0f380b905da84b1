import type { Policy, Rule } from '@trustlatch/core'
import {
  type Alternatives,
  definePolicy,
  type GuardedRequest,
  type PolicyContext,
  type PolicyMatch,
} from '@trustlatch/core/extend'
import {
  assertOption,
  checkKeys,
  foldPath,
  isLiteralPath,
  pathOf,
  trimSlash,
} from '@trustlatch/core/internal'
import { type A2aCall, approvalContent, impliedCalls, noRule, readRestCall, readRpcCall } from './calls.js'
import { restOperation } from './operations.js'
import { type A2aRules, readRules, ruleFor } from './rules.js'

/** What {@link a2aPolicy} takes. It needs `rpcPath`, `restPath` or both. */
export interface A2aPolicyOptions<Native = Request> {
  /** The JSON-RPC endpoint's whole path as the app receives it, such as `'/a2a/rpc'`. */
  rpcPath?: string | undefined
  /** The path under which the REST binding is mounted, such as `'/a2a/rest'`. */
  restPath?: string | undefined
  /** A rule for each operation, by its name in A2A 1.0. Any other operation is refused. */
  operations: A2aRules<Native>
}

const CARD_PATH = '/.well-known/agent-card.json'

/** It turns an anonymous caller away, as each of the operations' rules would. */
const ANY_AGENT: Rule<never> = { minTrust: 'L0' }

/** Gives the path with no final slash. */
function readPath(name: string, path: string | undefined): string | undefined {
  if (path === undefined) return undefined
  assertOption(isLiteralPath(path), `${name} of a2aPolicy must be a literal path, such as '/a2a'`)
  return trimSlash(path)
}

/** Whether some router may take the request to `base`, or with `includesBelow` to a path below it. */
function mayReach(request: GuardedRequest, base: string | undefined, includesBelow: boolean): boolean {
  if (base === undefined) return false
  const folded = foldPath(base)
  return [request.router.path, pathOf(request.target)]
    .map(foldPath)
    .some((path) => path === folded || (includesBelow && path.startsWith(`${folded}/`)))
}

/**
 * A policy for an A2A server, in its JSON-RPC and REST bindings. It applies one rule per operation, and leaves the
 * public agent card open. It does not keep callers' tasks apart: the server does that, once it is given `toUser`.
 *
 * ```ts
 * const policy = a2aPolicy({ rpcPath: '/rpc', operations: { SendMessage: { minTrust: 'L2' }, GetTask: {} } })
 * app.use(verifyAgentTrust({ issuers, origin, policy }))
 * ```
 */
export function a2aPolicy<Native = Request>(options: A2aPolicyOptions<Native>): Policy {
  checkKeys(options, ['rpcPath', 'restPath', 'operations'], 'the options of a2aPolicy')
  const rpcPath = readPath('rpcPath', options.rpcPath)
  const restPath = readPath('restPath', options.restPath)
  assertOption(
    rpcPath !== undefined || restPath !== undefined,
    "a2aPolicy needs rpcPath, restPath or both, such as rpcPath: '/a2a'",
  )
  const table = readRules(options.operations)
  const rules = [...table.values()]
  const servesAnonymous = rules.some((rule) => rule.optional || rule.mode === 'observe')
  const cardPaths = new Set(['', rpcPath ?? '', restPath ?? ''].map((base) => base + CARD_PATH))

  function rulesFor(call: A2aCall, context: PolicyContext): Alternatives {
    context.locals.a2a = call
    context.approveAs(() => approvalContent(call))
    const all = [call, ...impliedCalls(call)].map((each) => {
      const rule = table.get(each.operation)
      if (!rule) throw noRule()
      return ruleFor(each, rule, context)
    })
    return [all]
  }

  /** A caller whom every rule turns away is not worth reading a body for, so it is refused under `firstRule`. */
  function decideOn(read: () => Promise<A2aCall>, firstRule: Rule<never>): PolicyMatch {
    return async (context) =>
      context.agent || servesAnonymous ? rulesFor(await read(), context) : [[firstRule]]
  }

  function match(request: GuardedRequest): PolicyMatch {
    const { method, path } = request.router
    if ((method === 'GET' || method === 'HEAD') && cardPaths.has(path)) return 'public'
    if (method === 'POST' && rpcPath !== undefined && (path === rpcPath || path === `${rpcPath}/`))
      return decideOn(() => readRpcCall(request), ANY_AGENT)
    const isRest = restPath !== undefined && path.startsWith(`${restPath}/`)
    const operation = isRest && restOperation(method, path.slice(restPath.length))
    const rule = operation && table.get(operation)
    if (rule) return decideOn(() => readRestCall(request, operation), rule)
    // Left to a later policy, another spelling could reach the server under a weaker rule.
    if (mayReach(request, restPath, true) || mayReach(request, rpcPath, rpcPath !== '')) throw noRule()
    return undefined
  }

  const endpoints = [
    ...(options.rpcPath === undefined ? [] : [{ path: options.rpcPath }]),
    ...(options.restPath === undefined ? [] : [{ path: options.restPath, includesBelow: true }]),
  ]
  return definePolicy({ match, rules, endpoints })
}
