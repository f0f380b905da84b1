// What an MCP endpoint needs besides `mcpPolicy` when its router and its JSON parser are unknown.
import type { Check } from '@trustlatch/core'
import { refuse } from '@trustlatch/core/extend'
import { trimSlash } from '@trustlatch/core/internal'
import type { ProxyRequest } from '../http/request.js'
import { memberOf, parseBody } from './json-values.js'
import { readingsOf, splitPath } from './spellings.js'
import { Template } from './template.js'

export interface McpEndpoint {
  /** Refuses a path that may or may not reach the endpoint. */
  refuseNearMiss(path: string): void
  /** Refuses a message that another parser could read as a call of another tool. */
  checkMessages: Check
}

export function mcpEndpointAt(path: string): McpEndpoint {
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
      for (const message of Array.isArray(body) ? body : [body]) {
        for (const key of ['id', 'method']) memberOf(message, key)
        for (const key of ['name', 'arguments']) memberOf(memberOf(message, 'params'), key)
      }
    },
  }
}
