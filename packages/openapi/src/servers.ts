import { parseUrl, trimSlash } from '@trustlatch/core/internal'
import { assertAt, listAt, objectAt, type Place, quote } from './place.js'

const MAX_BASES = 64

/** Stands in for the unknown host of a relative server URL. */
const NOWHERE = 'https://relative.invalid/'

export interface Server {
  /** With the defaults of its variables. It may be relative. */
  url: string
  /** Its path with no trailing slash, then those that the other values of its variables give. */
  bases: readonly [string, ...string[]]
}

export const ROOT_SERVER: Server = { url: '/', bases: [''] }

/** The values of a variable, its default first. */
function valuesOf(variables: Record<string, unknown>, name: string, place: Place): string[] {
  assertAt(Object.hasOwn(variables, name), place, `the variable ${quote(name)} is not defined`)
  const at = [...place, 'variables', name]
  const { default: first, enum: others = [] } = objectAt(variables[name], at)
  const values = [first, ...listAt(others, [...at, 'enum'])]
  assertAt(
    values.every((value) => typeof value === 'string' || typeof value === 'number'),
    at,
    'a variable needs a default, and its values must be text',
  )
  return [...new Set(values.map(String))]
}

/** The first entry of the `servers` of `owner`, if it has any. */
export function firstServer(owner: Record<string, unknown>, ownerPlace: Place): Server | undefined {
  const [server] = listAt(owner.servers ?? [], [...ownerPlace, 'servers'])
  if (server === undefined) return undefined
  const place = [...ownerPlace, 'servers', 0]
  const { url: template, variables } = objectAt(server, place)
  assertAt(typeof template === 'string', place, 'a server needs a url')

  const hostEnd = /^[^/]*\/\/[^/]*/.exec(template)?.[0].length ?? 0
  let urls = [template]
  for (const { 0: mark, 1: name = '', index } of template.matchAll(/\{([^{}]*)\}/g)) {
    const all = valuesOf(objectAt(variables ?? {}, [...place, 'variables']), name, place)
    // A list of regions in the host changes no path.
    const values = index + mark.length < hostEnd ? all.slice(0, 1) : all
    urls = urls.flatMap((url) =>
      url.includes(mark) ? values.map((value) => url.split(mark).join(value)) : url,
    )
    assertAt(urls.length <= MAX_BASES, place, `its variables give more than ${MAX_BASES} URLs`)
  }
  const bases = urls.map((url) => {
    // A host with no scheme would be read as a path, under which nothing is ever requested.
    const parsed = parseUrl(url) ?? (URL.canParse(url, NOWHERE) ? new URL(url, NOWHERE) : undefined)
    assertAt(
      parsed?.host && (url.includes('//') || !/^[\w-]+(?:\.[\w-]+)*\.[a-z]{2,}(?:\/|$)/i.test(url)),
      place,
      `${quote(url)} is not a URL. Start it with https:// or /`,
    )
    return trimSlash(parsed.pathname)
  })
  return { url: urls[0] as string, bases: [...new Set(bases)] as [string] }
}
