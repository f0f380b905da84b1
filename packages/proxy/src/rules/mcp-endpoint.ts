// What an MCP endpoint needs besides `mcpPolicy` when its router and its JSON parser are unknown.
import type { Check } from '@trustlatch/core'
import { refuse } from '@trustlatch/core/extend'
import { type ExactJson, trimSlash } from '@trustlatch/core/internal'
import type { ProxyRequest } from '../http/request.js'
import { hasLongNumber } from './json-numbers.js'
import { memberOf, parseBody, valueAt } from './json-values.js'
import { readingsOf, splitPath } from './spellings.js'
import { Template } from './template.js'

export interface McpEndpoint {
  /** Refuses a path that may or may not reach the endpoint. */
  refuseNearMiss(path: string): void
  /** Refuses a message that another parser could read as a call of another tool, or with other numbers. */
  checkMessages: Check
}

/** The names of the tools and of the methods whose rules have an amount. */
export interface SpendingCalls {
  tools: readonly string[]
  methods: readonly string[]
}

const LONG_NUMBER = refuse(
  'malformed_request',
  'This call spends money, and has a number that parsers round differently. Send a number of over 15 digits as a string.',
)

function checkMessage(message: ExactJson, spending: SpendingCalls): void {
  // Looking a key up refuses any other spelling of it.
  memberOf(message, 'id')
  valueAt(message, ['params', 'notifications', 'resourceSubscriptions'])
  const method = memberOf(message, 'method') as string
  const params = memberOf(message, 'params')
  const tool = memberOf(params, 'name') as string
  const input = memberOf(params, 'arguments')
  // The policy counts and approves a call as `JSON.parse` reads it, so one approval would fit two long account numbers.
  const isInexact =
    method === 'tools/call'
      ? spending.tools.includes(tool) && hasLongNumber(input)
      : spending.methods.includes(method) && hasLongNumber(params)
  if (isInexact) throw LONG_NUMBER
}

export function mcpEndpointAt(path: string, spending: SpendingCalls): McpEndpoint {
  const exact = trimSlash(path)
  const below = new Template(`${exact}/*`)
  const isNear = (sent: string): boolean =>
    readingsOf(sent).some((reading) => (exact === '' ? reading === '/' : below.mayFit(splitPath(reading))))
  return {
    refuseNearMiss(sent) {
      if (trimSlash(sent) !== exact && isNear(sent))
        throw refuse(
          'no_rule',
          `The MCP endpoint is exactly ${path}, and this API has no rule for this request.`,
        )
    },
    async checkMessages({ request }) {
      if (request.method !== 'POST' || trimSlash((request.native as ProxyRequest).path) !== exact) return
      const body = parseBody(await request.body())
      for (const message of Array.isArray(body) ? body : [body]) checkMessage(message, spending)
    },
  }
}
