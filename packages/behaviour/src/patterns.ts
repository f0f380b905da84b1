import type { CheckContext } from '@trustlatch/core'
import { assertOption } from '@trustlatch/core/internal'
import { methodOf, readingsOf } from './actions.js'

/** `tool` is one of the MCP tools that the request calls, if it calls any. */
export type Matcher = (context: CheckContext, tool: string | undefined) => boolean

const PARAMETER = /^(:\w+|\{[^{}]+\}|\*)$/

/** Reads `'POST /payees/:id'`, `'* /admin/**'` or `'tool:name'`. `what` names the option in an error. */
export function compilePattern(pattern: unknown, what: string): Matcher {
  const advice = `${what} must be like 'PUT /payees/:id', '* /admin/**' or 'tool:pay', or a list of such`
  assertOption(typeof pattern === 'string', advice)
  if (/^tool:\S+$/.test(pattern)) return (_, tool) => tool === pattern.slice(5)

  const [, verb, path] = /^([A-Za-z]+|\*) +(\/[^\s?#]*)$/.exec(pattern) ?? []
  assertOption(verb && path, advice)
  const method = methodOf(verb)
  const parts = readingsOf(path)[0].map((part) => part.toLowerCase())
  const isOpen = parts.at(-1) === '**'
  if (isOpen) parts.pop()
  const wanted = parts.map((part) => (PARAMETER.test(part) ? undefined : part))
  assertOption(
    !wanted.some((part) => part && /[*{}]|^:/.test(part)),
    `${advice}. A parameter fills a whole segment, and ** comes last`,
  )

  const fits = (segments: string[]): boolean =>
    (isOpen ? segments.length >= wanted.length : segments.length === wanted.length) &&
    wanted.every((part, index) => part === undefined || part === segments[index]?.toLowerCase())
  return ({ request }) =>
    (method === '*' || method === methodOf(request.method)) && readingsOf(request.target).some(fits)
}
