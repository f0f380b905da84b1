import { assertOption } from './lib/setup.js'
import { isLoopback, parseUrl, trimSlash } from './lib/url.js'
import { refuse } from './refusal.js'
import type { Warn } from './setup-warnings.js'

/** The public address of the API. */
export interface Origin {
  /** With the prefix, and no trailing slash: what a token's `aud` must hold. */
  href: string
  scheme: string
  /** In lower case, with the port unless it is the default. */
  authority: string
  hostname: string
  /** The path that a proxy strips, or `''`. */
  prefix: string
}

export function toOrigin(url: URL, prefix = ''): Origin {
  const { origin, protocol, host, hostname } = url
  return { href: origin + prefix, scheme: protocol.slice(0, -1), authority: host, hostname, prefix }
}

function readOrigin(text: unknown): Origin {
  const url = parseUrl(text)
  assertOption(
    url && /^https?:$/.test(url.protocol) && !url.username && !url.password && !url.search && !url.hash,
    "origin must be the API's public URL, such as 'https://api.example.com', or 'loopback' for development",
  )
  return toOrigin(url, trimSlash(url.pathname))
}

function loopbackOrigin(host: string): Origin | undefined {
  const url = /^[\w.:[\]]+$/.test(host) ? parseUrl(`http://${host}`) : undefined
  return url && isLoopback(url.hostname) ? toOrigin(url) : undefined
}

/** Gives the function that finds a request's origin. `Host` only ever picks among configured ones. */
export function createOriginPicker(
  option: string | readonly string[],
  warn?: Warn,
): (request: { host: string }) => Origin {
  if (!Array.isArray(option) && option !== 'loopback') {
    const origin = readOrigin(option)
    return () => origin
  }
  const list: readonly string[] = Array.isArray(option) ? option : ['loopback']
  assertOption(list.length > 0, 'origin must not be an empty list')
  const byHost = new Map<string, Origin>()
  for (const origin of list.filter((entry) => entry !== 'loopback').map(readOrigin)) {
    assertOption(
      !byHost.has(origin.authority),
      'two origins have the same host, so Host cannot tell them apart. Keep one',
    )
    byHost.set(origin.authority, origin)
    if (!/:\d+$/.test(origin.authority)) {
      byHost.set(`${origin.authority}:${origin.scheme === 'https' ? 443 : 80}`, origin)
    }
  }
  const loopback = list.includes('loopback')
  return ({ host }) => {
    const origin = byHost.get(host.toLowerCase()) ?? (loopback && loopbackOrigin(host))
    if (origin) return origin
    if (byHost.size === 0) {
      warn?.(
        "origin is 'loopback', and a request for another host was refused. Outside development, give the API's public URL",
      )
    }
    throw refuse('wrong_audience', 'The Host header names none of the addresses of this API.')
  }
}
