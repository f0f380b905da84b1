import { assertOption } from './setup.js'

export function parseUrl(text: unknown): URL | undefined {
  return typeof text === 'string' && URL.canParse(text) ? new URL(text) : undefined
}

export function isLoopback(hostname: string): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|\[::1\])$/.test(hostname)
}

/** Whether keys may be fetched from here: https, or http on loopback, with no user name or password. */
export function isSecureUrl(text: unknown): text is string {
  const url = parseUrl(text)
  if (!url || url.username || url.password) return false
  return url.protocol === 'https:' || (url.protocol === 'http:' && isLoopback(url.hostname))
}

export function assertSecureUrl(text: unknown, what: string): string {
  assertOption(isSecureUrl(text), `${what} must be an https URL (or http on loopback) with no password in it`)
  return text
}

export function trimSlash(text: string): string {
  return text.endsWith('/') ? text.slice(0, -1) : text
}

/** A request target less its query. */
export function pathOf(target: string): string {
  const mark = target.indexOf('?')
  return mark < 0 ? target : target.slice(0, mark)
}

/** Whether `hostname` lies under a top-level name that is reserved or customary for private networks. */
export function isPrivateName(hostname: string): boolean {
  return /(^|\.)(localhost|localdomain|local|internal|intranet|lan|home|corp|arpa)\.?$/i.test(hostname)
}

/** Whether this is one path, with no query, wildcard or parameter in any router's syntax. */
export function isLiteralPath(path: unknown): path is string {
  return typeof path === 'string' && /^\/[^?#*{}\s]*$/.test(path) && !path.includes('/:')
}

/** Makes alike all spellings that some router takes for the same path. */
export function foldPath(path: string): string {
  let text = path.split(';', 1)[0] as string
  try {
    text = decodeURI(text)
  } catch {
    // No router decodes it either.
  }
  return trimSlash(text.toLowerCase().replace(/\/{2,}/g, '/'))
}
