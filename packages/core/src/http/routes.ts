import type { Route } from '../exchange.js'

const WILDCARD = /(?:\*\w*\}?|\(\.\*\)|\{\.[*+]\})$/
/** `:id`, with any constraint and `?` or `*`, or a wildcard. In `::` and `\:` the colon is literal. */
const PARAMETER = /::|\\:|:\w+(?:\([^/]*\)|\{[^/.][^/]*\}|\{\.[*+]\})?[?*]?|\*\w*|\(\.\*\)|[{}]/g
/** `/:id?`, or `{/:id}`. */
const OPTIONAL = /\/:\w+\?|\{\/[^{}]*\}/g

function toTemplate(pattern: string): string {
  return pattern.replace(PARAMETER, (text) => {
    if (text === '::' || text === '\\:') return ':'
    return text === '{' || text === '}' ? '' : '{}'
  })
}

/**
 * Describes a route from its pattern, in any of the usual `/orders/:id` notations. Anything but text gives a route that
 * cannot be known. `mount` is the template of the path under which its router is mounted.
 */
export function describeRoute(pattern: unknown, options: { mount?: string; passesOn?: boolean } = {}): Route {
  if (typeof pattern !== 'string') return { templates: undefined, wildcard: false, passesOn: false }
  const { mount = '', passesOn = false } = options
  const wildcard = WILDCARD.test(pattern)
  const whole = mount + toTemplate(pattern)
  const templates = new Set([whole, mount + toTemplate(pattern.replace(OPTIONAL, ''))])
  // `/files*`, and `*` in a router at `/files`, serve `/files/{path}`.
  if (wildcard) templates.add(whole.replace(/\/?\{\}$/, '/{}'))
  return { templates: [...templates], wildcard, passesOn: passesOn || wildcard }
}
