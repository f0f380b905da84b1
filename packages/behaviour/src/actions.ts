import type { CheckContext } from '@trustlatch/core'
import { isObject, pathOf, toList } from '@trustlatch/core/internal'

/** Routers answer a HEAD with the GET handler. */
export const methodOf = (method: string): string => method.toUpperCase().replace(/^HEAD$/, 'GET')

function decode(segment: string): string {
  try {
    return decodeURIComponent(segment)
  } catch {
    return segment
  }
}

/**
 * The ways to read a target's path. Routers differ on dot segments and on what a semicolon ends, and a caller must
 * gain nothing by choosing a spelling. The first is the plain one.
 */
export function readingsOf(target: string): [string[], ...string[][]] {
  const path = pathOf(target).replace(/^[a-z][a-z0-9+.-]*:\/\/[^/]*|#.*/gi, '')
  const split = (text: string): string[] => text.split('/').filter(Boolean).map(decode)
  const plain = split(path)
  if (!/[.;\\]|%2[ef]/i.test(path)) return [plain]
  const others = [path, path.replaceAll('\\', '/'), path.replace(/%2f/gi, '/'), path.replace(/;.*/, '')].map(
    split,
  )
  const resolve = (segments: string[]): string[] =>
    segments.reduce<string[]>((kept, segment) => {
      if (segment === '..') kept.pop()
      else if (segment !== '.') kept.push(segment)
      return kept
    }, [])
  return [plain, ...others, ...others.map(resolve)]
}

/** The tools that an `mcpPolicy` found the request to call. A batch may call several. */
export function toolsOf({ locals }: CheckContext): string[] {
  return toList(locals.mcpMessage)
    .map(
      (each) => isObject(each) && each.method === 'tools/call' && isObject(each.params) && each.params.name,
    )
    .filter((name) => typeof name === 'string')
}

/** Names that have a digit and are no ids. */
const NUMBERED_NAME = /^(v\d{1,3}(\.\d+)?|oauth[12]|[23]fa|s3|x402)$/i

function isId(segment: string): boolean {
  if (NUMBERED_NAME.test(segment)) return false
  // Besides digits: addresses, hex that happens to have none, and the capitals of a random token.
  return (
    /[^A-Za-z._-]|^[a-f]{8,}$/i.test(segment) ||
    /[A-Z]{2}.*[a-z]|[a-z].*[A-Z]{2}|([A-Z].*){4}/.test(segment.slice(0, 64))
  )
}

export interface Action {
  /** Such as `GET /orders/:id`. */
  name: string
  /** The same with a blank for any word that follows a plural, since `/users/alice` has an id that looks like none. */
  family: string
}

export function actionsOf(context: CheckContext): Action[] {
  const tools = toolsOf(context)
  if (tools.length > 0) return tools.map((tool) => ({ name: `tool:${tool}`, family: `tool:${tool}` }))
  const { method, target } = context.request
  const words = readingsOf(target)[0].map((segment) => (isId(segment) ? ':id' : segment.toLowerCase()))
  const blanked: string[] = []
  for (const word of words) blanked.push(blanked.at(-1)?.endsWith('s') ? ':id' : word)
  const spell = (segments: string[]): string => `${methodOf(method)} /${segments.join('/')}`
  return [{ name: spell(words), family: spell(blanked) }]
}
