import type { DocumentSource } from './document.js'
import { readApi } from './operations.js'
import { printable } from './place.js'
import { isOptional, type Requirement } from './requirements.js'

export interface OperationSummary {
  method: string
  /** With the base path. Like `operationId` and `rule`, it holds no control character. */
  path: string
  operationId?: string
  /** Such as `L2, signed, scope payments:write`. */
  rule: string
  /** The rule as data: one of these must be met. Empty if the operation is public or unguarded. */
  requirements: Requirement[]
  /** True if the document gives no rule. It is false for `security: []`, which makes an operation public on purpose. */
  unguarded: boolean
}

const scopeWords = (scopes: string[]): string[] =>
  scopes.length === 0 ? [] : [`${scopes.length === 1 ? 'scope' : 'scopes'} ${scopes.join(' ')}`]

function requirementInWords(requirement: Requirement): string {
  if (isOptional(requirement)) return 'no credential'
  const { agent, otherSchemes } = requirement
  const own = agent && [
    agent.minTrust,
    ...(agent.requireSignature ? ['signed'] : []),
    ...scopeWords(agent.scopes),
  ]
  const others = otherSchemes.map(({ name, scopes }) => [`other scheme ${name}`, ...scopeWords(scopes)])
  return [...(own ? [own] : []), ...others].map((words) => words.join(', ')).join(' and ')
}

function inWords(requirements: Requirement[] | undefined): string {
  if (!requirements) return 'unguarded'
  return requirements.length === 0 ? 'public' : requirements.map(requirementInWords).join('; or ')
}

/** Each operation in the document's order. It throws for the same mistakes as `fromOpenApi`. */
export function listOperations(
  source: DocumentSource,
  options: { issuer?: string; basePath?: string } = {},
): OperationSummary[] {
  return readApi(source, options).operations.map(({ method, path, bases, operationId, requirements }) => ({
    method,
    path: printable(bases[0] + path),
    ...(operationId !== undefined && { operationId: printable(operationId) }),
    rule: printable(inWords(requirements)),
    requirements: requirements ?? [],
    unguarded: !requirements,
  }))
}
