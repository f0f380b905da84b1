// Since revision 2026-07-28, a request over HTTP repeats parts of its body in headers. A stdio client sends none.
import { isObject } from '@trustlatch/core/internal'
import { memberOf, type RpcMessage } from './json-rpc.js'

const MAX_TOOLS = 10_000
const MAX_SCHEMA_DEPTH = 16

/** By a method's first word, the parameter that `Mcp-Name` repeats. */
const NAME_PARAMETERS = new Map([
  ['tools', 'name'],
  ['prompts', 'name'],
  ['events', 'name'],
  ['resources', 'uri'],
  ['tasks', 'taskId'],
])

/** An argument that a tool's schema marks with `x-mcp-header`. */
interface MirroredArgument {
  header: string
  path: readonly string[]
}

/** The revision that a message names for itself. Before 2026-07-28, only the handshake did. */
export function revisionOf({ params }: RpcMessage): string | undefined {
  const revision = memberOf(memberOf(params, '_meta'), 'io.modelcontextprotocol/protocolVersion')
  return typeof revision === 'string' ? revision : undefined
}

/** A value that a header cannot hold as it is goes in MCP's base64 wrapper. */
function encodeValue(value: string): string {
  const isPlain = /^[ -~]+$/.test(value) && value === value.trim() && !value.startsWith('=?base64?')
  return isPlain ? value : `=?base64?${Buffer.from(value).toString('base64')}?=`
}

function findMirroredArguments(schema: unknown, path: readonly string[] = []): MirroredArgument[] {
  const header = memberOf(schema, 'x-mcp-header')
  if (typeof header === 'string') return /^[\w!#$%&'*+.^`|~-]+$/.test(header) ? [{ header, path }] : []
  const properties = memberOf(schema, 'properties')
  if (!isObject(properties) || path.length === MAX_SCHEMA_DEPTH) return []
  return Object.entries(properties).flatMap(([name, child]) => findMirroredArguments(child, [...path, name]))
}

/** Makes those headers. It learns which arguments they repeat from the lists of tools that pass through. */
export class MirroredHeaders {
  readonly #byTool = new Map<unknown, MirroredArgument[]>()

  learnTools(tools: unknown): void {
    for (const tool of Array.isArray(tools) ? tools : []) {
      const name = memberOf(tool, 'name')
      const mirrored = findMirroredArguments(memberOf(tool, 'inputSchema'))
      this.#byTool.delete(name)
      if (mirrored.length > 0 && this.#byTool.size < MAX_TOOLS) this.#byTool.set(name, mirrored)
    }
  }

  for(message: RpcMessage): Record<string, string> {
    const { method, params } = message
    const revision = revisionOf(message)
    if (revision === undefined || typeof method !== 'string') return {}
    const headers: Record<string, string> = { 'mcp-protocol-version': revision, 'mcp-method': method }
    const parameter = NAME_PARAMETERS.get(method.split('/', 1)[0] as string)
    const name = parameter && memberOf(params, parameter)
    if (typeof name === 'string') headers['mcp-name'] = encodeValue(name)
    for (const { header, path } of (method === 'tools/call' && this.#byTool.get(name)) || []) {
      const value = path.reduce(memberOf, memberOf(params, 'arguments'))
      if (['string', 'number', 'boolean'].includes(typeof value)) {
        headers[`mcp-param-${header}`] = encodeValue(String(value))
      }
    }
    return headers
  }
}
