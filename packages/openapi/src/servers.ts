import { parseUrl, trimSlash } from '@trustlatch/core/internal'
import { isSwagger } from './document.js'
import { assertAt, assertReadable, listAt, objectAt, type Place, quote } from './place.js'

const MAX_BASES = 64

/** Stands in for the unknown host of a relative server URL. */
const NOWHERE = 'https://relative.invalid/'

export interface Server {
  /** With the defaults of its variables. It may be relative. */
  url: string
  /** Its path with no trailing slash, then those that the other values of its variables give. */
  bases: readonly [string, ...string[]]
}

const ROOT_SERVER: Server = { url: '/', bases: [''] }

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
  const { url: template, variables: written } = objectAt(server, place)
  assertReadable(template, [...place, 'url'])
  assertAt(typeof template === 'string', place, 'a server needs a url')

  const hostEnd = /^[^/]*\/\/[^/]*/.exec(template)?.[0].length ?? 0
  let urls = [template]
  let isHostKnown = true
  for (const { 0: mark, 1: name = '', index } of template.matchAll(/\{([^{}]*)\}/g)) {
    const variables = objectAt(written ?? {}, [...place, 'variables'])
    // At the end of `https://example.com{base}`, a variable could as well begin the path.
    const end = index + mark.length
    const isInHost =
      index > template.indexOf('//') &&
      (end < hostEnd || (end === hostEnd && /[/:.]/.test(template.charAt(index - 1))))
    // The host chooses no rule, so a variable there may be left undefined. Any host name or port can stand in.
    const isUnknown = isInHost && !Object.hasOwn(variables, name)
    if (isUnknown) isHostKnown = false
    const all = isUnknown
      ? [template[index - 1] === ':' ? '443' : 'unknown']
      : valuesOf(variables, name, place)
    // A list of regions in the host changes no path.
    const values = end < hostEnd ? all.slice(0, 1) : all
    urls = urls.flatMap((url) =>
      url.includes(mark) ? values.map((value) => url.split(mark).join(value)) : url,
    )
    assertAt(urls.length <= MAX_BASES, place, `its variables give more than ${MAX_BASES} URLs`)
  }
  const bases = urls.map((url) => {
    assertReadable(url, place)
    // A host with no scheme would be read as a path, under which nothing is ever requested.
    const parsed = parseUrl(url) ?? (URL.canParse(url, NOWHERE) ? new URL(url, NOWHERE) : undefined)
    assertAt(
      parsed?.host && (url.includes('//') || !/^[\w-]+(?:\.[\w-]+)*\.[a-z]{2,}(?:\/|$)/i.test(url)),
      place,
      `${quote(url)} is not a URL. Start it with https:// or /`,
    )
    return trimSlash(parsed.pathname)
  })
  return { url: isHostKnown ? (urls[0] as string) : '/', bases: [...new Set(bases)] as [string] }
}

function swaggerServer({ schemes, host, basePath }: Record<string, unknown>): Server {
  const path = basePath ?? ''
  assertReadable(path, ['basePath'])
  assertAt(
    typeof path === 'string' && /^(?:\/[^?#]*)?$/.test(path),
    ['basePath'],
    'write a path, such as /v1',
  )
  const isPlainHttp = Array.isArray(schemes) && schemes.includes('http') && !schemes.includes('https')
  // The host only serves to resolve a relative address of keys, so one that is missing or unusable is no fault.
  const hasHost = typeof host === 'string' && /^[\w.:[\]-]+$/.test(host)
  return {
    url: hasHost ? `${isPlainHttp ? 'http' : 'https'}://${host}${path}` : '/',
    bases: [trimSlash(path)],
  }
}

/** The server of every operation that has none of its own. */
export function rootServerOf(document: Record<string, unknown>): Server {
  const usesBasePath = isSwagger(document) && (document.basePath !== undefined || !document.servers)
  return usesBasePath ? swaggerServer(document) : (firstServer(document, []) ?? ROOT_SERVER)
}
