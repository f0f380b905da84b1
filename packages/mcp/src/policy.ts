import type { Agent, Policy, Rule } from '@trustlatch/core'
import {
  definePolicy,
  type GuardedRequest,
  meetsRule,
  type PolicyMatch,
  refuse,
} from '@trustlatch/core/extend'
import {
  assertOption,
  checkKeys,
  checkTypes,
  isLiteralPath,
  toList,
  trimSlash,
} from '@trustlatch/core/internal'
import { assertAgent } from './auth-info.js'
import { approvalContent, rulesFor, toCalls } from './calls.js'
import { endpointAt } from './endpoint.js'
import { readMessages } from './messages.js'
import { type McpRule, type RuleTable, readRule, readRules } from './rules.js'
import { sessionRules } from './sessions.js'

/** The options of {@link mcpPolicy}. */
export interface McpPolicyOptions<Native = Request> {
  /** The endpoint's whole path as the app receives it, such as `'/mcp'`. */
  path: string
  /** A rule for each tool. Any other tool is refused. */
  tools: Readonly<Record<string, McpRule<Native>>>
  /** Rules for further methods, such as `'resources/read'`. One that `connect` covers may get its own here. */
  methods?: Readonly<Record<string, McpRule<Native>>>
  /** For the handshake, discovery, lists, pings, notifications, replies, GET and DELETE. Default: L1. */
  connect?: Omit<McpRule<Native>, 'amount'>
}

/** A policy for an MCP endpoint, which can also list the tools that an agent may call. */
export interface McpPolicy extends Policy {
  /**
   * The tools whose level, scopes, score and proof the agent has. Limits and checks are judged per call.
   * It takes `authInfo.extra.agent`, which the MCP SDK types as `unknown`, and throws for anything but an agent.
   *
   * With `stepUp`, it also names the tools for which only a scope is missing. An OAuth client that calls one is refused
   * with a challenge, and can then ask its user for that scope.
   */
  allowedTools(agent: unknown, options?: { stepUp?: boolean }): string[]
}

function readTable<Native>({ tools, methods = {}, connect = {} }: McpPolicyOptions<Native>): RuleTable {
  const table = {
    tools: readRules('tools', tools),
    methods: readRules('methods', methods),
    connect: readRule('connect', connect),
  }
  assertOption(
    !table.methods.has('tools/call'),
    'methods cannot hold "tools/call". Give each tool a rule in tools',
  )
  assertOption(!table.connect.amount, 'connect cannot have an amount. Give it to the tool that spends')
  return table
}

function meets(agent: Agent | undefined, rule: Rule<never>): boolean {
  if (rule.mode === 'observe') return true
  return agent ? meetsRule(agent, rule) : rule.optional === true
}

/**
 * A policy for an MCP endpoint (Streamable HTTP, revisions up to 2026-07-28). It decides on the body, every
 * message of a batch included, and lets only the agent that opened a session use it. It leaves the `Origin`
 * header and a tool's input schema to the server.
 *
 * ```ts
 * const policy = mcpPolicy({ path: '/mcp', tools: { search: { minTrust: 'L2' } } })
 * app.use(verifyAgentTrust({ issuers, origin, policy }))
 * ```
 */
export function mcpPolicy<Native = Request>(options: McpPolicyOptions<Native>): McpPolicy {
  checkKeys(options, ['path', 'tools', 'methods', 'connect'], 'the options of mcpPolicy')
  const { path } = options
  assertOption(isLiteralPath(path), "mcpPolicy needs the endpoint's literal path, such as path: '/mcp'")
  const table = readTable(options)
  const rules = [table.connect, ...table.tools.values(), ...table.methods.values()]
  const servesAnonymous = rules.some((rule) => rule.optional || rule.mode === 'observe')
  const isEndpoint = endpointAt(path)
  const sessions = sessionRules(trimSlash(path))

  function match(request: GuardedRequest): PolicyMatch {
    if (!isEndpoint(request)) return undefined
    if (request.method === 'GET' || request.method === 'DELETE')
      return [[...sessions(request, false), table.connect]]
    if (request.method !== 'POST') throw refuse('no_rule', 'An MCP endpoint takes POST, GET and DELETE.')
    return async (context) => {
      // A caller whom every rule turns away is not worth reading a body for.
      if (!context.agent && !servesAnonymous) return [[table.connect]]
      const messages = await readMessages(context)
      const opens = messages.some(({ method }) => method === 'initialize')
      const calls = toCalls(table, messages)
      context.approveAs(approvalContent(calls))
      if (messages.length > 1) context.shareSpend()
      return [[...sessions(request, opens), ...rulesFor(table, calls, context)]]
    }
  }

  const toolsWithoutScopes = new Map(
    Array.from(table.tools, ([name, rule]) => [name, { ...rule, scopes: [] }]),
  )

  function allowedTools(value: unknown, listing: { stepUp?: boolean } = {}): string[] {
    checkKeys(listing, ['stepUp'], 'the options of allowedTools')
    checkTypes(listing, 'boolean', ['stepUp'])
    const agent = value as Agent | undefined
    if (agent !== undefined) assertAgent(agent, 'allowedTools')
    const tools = listing.stepUp ? toolsWithoutScopes : table.tools
    return [...tools].filter(([, rule]) => meets(agent, rule)).map(([name]) => name)
  }

  return definePolicy(
    { match, rules, endpoints: [{ path, scopes: toList(table.connect.scopes) }] },
    { allowedTools },
  )
}
