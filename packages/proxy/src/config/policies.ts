// Reads the three ways to give each request a rule: routes, an OpenAPI document, and MCP tools.
import { METHODS } from 'node:http'
import type { IssuerOptions } from '@trustlatch/core'
import { assertOption, checkKeys, checkTypes, trimSlash } from '@trustlatch/core/internal'
import { mcpPolicy } from '@trustlatch/mcp'
import { fromOpenApi, type OpenApiOptions } from '@trustlatch/openapi'
import { listOperations, readDocument } from '@trustlatch/openapi/internal'
import type { ConfiguredRoute, Rules } from '../rules/admit.js'
import { hides } from '../rules/routes.js'
import { Template } from '../rules/template.js'
import { type RuleSummary, ruleInWords } from './describe.js'
import { type ConfigSource, pathIn } from './load.js'
import { at, each, type Mapping, member, toMapping, toText } from './place.js'
import {
  assertSomethingSpends,
  ROUTE_RULE_KEYS,
  type RuleContext,
  readPlainRule,
  readRouteRule,
  readToolRule,
} from './rule.js'

type Summarized<T> = T & { summary: RuleSummary[] }

function readMethod(value: unknown): string {
  const method = typeof value === 'string' ? value.toUpperCase() : ''
  assertOption(METHODS.includes(method), 'this must be a method such as POST, or a list such as [PUT, PATCH]')
  return method
}

function readMethods(value: unknown): string[] {
  const methods = each(value, readMethod)
  assertOption(!methods.includes('HEAD') || methods.includes('GET'), 'HEAD has the rule of GET, so write GET')
  return methods.filter((method) => method !== 'HEAD')
}

function readRoute(value: unknown, context: RuleContext): Summarized<ConfiguredRoute> {
  const written = toMapping(value, '{ method: GET, path: /orders, minTrust: L1 }')
  checkKeys(written, ['method', 'path', 'public', ...ROUTE_RULE_KEYS], 'a route')
  checkTypes(written, 'boolean', ['public'])
  const stray = written.public && ROUTE_RULE_KEYS.find((key) => written[key] !== undefined)
  assertOption(!stray, `a public route checks nothing, so ${stray} would not apply. Leave out one of the two`)
  const methods = member(written, 'method', readMethods)
  const template = at('path', () => new Template(written.path))
  const rule = written.public ? undefined : readRouteRule(written, context)
  const summary = [{ method: methods?.join(',') ?? '*', path: template.text, rule: ruleInWords(written) }]
  return { methods, template, rule, summary }
}

function readRoutes(value: unknown, context: RuleContext): Summarized<ConfiguredRoute>[] {
  assertOption(Array.isArray(value), 'this must be a list. Start each route with "- "')
  const routes = each(value, (route) => readRoute(route, context))
  for (const [index, route] of routes.entries()) {
    const hiding = routes.slice(0, index).findIndex((earlier) => hides(earlier, route))
    at(index, () =>
      assertOption(
        hiding < 0,
        `this rule would never apply, since routes[${hiding}] fits first. Move it above that one`,
      ),
    )
  }
  return routes
}

function readMcp(value: unknown, context: RuleContext): Summarized<NonNullable<Rules['mcp']>> {
  const written = toMapping(value, '{ path: /mcp, tools: { search: { minTrust: L1 } } }')
  checkKeys(written, ['path', 'tools', 'methods', 'connect'], 'mcp')
  const { text: path } = at('path', () => new Template(written.path))
  const connect = member(written, 'connect', (rule) => readToolRule(rule, context)) ?? {}
  const summary = [{ method: 'connect', path, rule: ruleInWords((written.connect ?? {}) as Mapping) }]
  const readTable = (kind: string) => (table: unknown) =>
    Object.fromEntries(
      Object.entries(toMapping(table, '{ search: { minTrust: L1 } }')).map(([name, rule]) => {
        const read = at(name, () => readToolRule(rule, context))
        summary.push({ method: kind, path: `${path} ${name}`, rule: ruleInWords(rule as Mapping) })
        return [name, read]
      }),
    )
  const tools = at('tools', () => readTable('tool')(written.tools))
  const methods = member(written, 'methods', readTable('method')) ?? {}
  const withAmount = (table: typeof tools) => Object.keys(table).filter((name) => table[name]?.amount)
  const spending = { tools: withAmount(tools), methods: withAmount(methods) }
  return { path, policy: mcpPolicy({ path, tools, methods, connect }), summary, spending }
}

async function readOpenApi(value: unknown, source: ConfigSource) {
  const { file, options } = at('openapi', () => {
    const written = typeof value === 'string' ? { file: value } : toMapping(value, '{ file: openapi.yaml }')
    checkKeys(written, ['file', 'issuer', 'basePath'], 'openapi')
    const { file, ...options } = written
    return { file: at('file', () => toText(file)), options: options as OpenApiOptions }
  })
  const text = await source.readText(pathIn(source, file))
  return at('openapi', () => {
    const document = readDocument(text)
    return {
      ...fromOpenApi(document, options),
      summary: listOperations(document, options).map(({ method, path, rule }) => ({ method, path, rule })),
    }
  })
}

/** The MCP endpoint alone decides on its path, so a rule that the document has for it would only seem to hold. */
function assertNoRuleFor(mcpPath: string, operations: readonly RuleSummary[]): void {
  const hidden = operations.find(
    ({ path, rule }) => trimSlash(path) === trimSlash(mcpPath) && rule !== 'public' && rule !== 'unguarded',
  )
  assertOption(
    !hidden,
    `the rule of ${hidden?.method} ${hidden?.path} would never apply, since that is the MCP endpoint. Move it from the document to routes`,
  )
}

/** All the rules of the configuration, and the issuers that its OpenAPI document names. */
export async function readRules(
  settings: Mapping,
  context: RuleContext,
  source: ConfigSource,
): Promise<Summarized<{ rules: Rules; issuers: IssuerOptions[] }>> {
  const base = readPlainRule(settings, context)
  const routes = member(settings, 'routes', (value) => readRoutes(value, context)) ?? []
  const mcp = member(settings, 'mcp', (value) => readMcp(value, context))
  const document = settings.openapi === undefined ? undefined : await readOpenApi(settings.openapi, source)
  if (mcp && document) at('openapi', () => assertNoRuleFor(mcp.path, document.summary))
  const mcpSpends = mcp !== undefined && mcp.spending.tools.length + mcp.spending.methods.length > 0
  assertSomethingSpends(base, mcpSpends || routes.some(({ rule }) => rule?.amount))

  const summary = [...routes, mcp, document].flatMap((part) => part?.summary ?? [])
  if (summary.length === 0) summary.push({ method: '*', path: '/*', rule: ruleInWords({ ...base }) })
  else if (Object.keys(base).length > 0)
    summary.push({ method: 'also', path: 'all that is not public', rule: ruleInWords({ ...base }, 'L0') })
  return {
    rules: { base, routes, mcp, openapi: document?.policy },
    issuers: document?.issuers ?? [],
    summary,
  }
}
