import { isSecureUrl, parseJsonObject, parseUrl, readCapped, withTimeout } from '@trustlatch/core/internal'
import type { Context } from '../context.js'
import { Oid4vcError, plainName, wellFormed } from '../error.js'

const MAX_DOCUMENT_BYTES = 1024 * 1024
export const MAX_LINK_LENGTH = 64 * 1024

export type Json = Record<string, unknown>

/** The parameters of an offer's or a request's link, none of which may come twice. */
export function readLink(link: string, what: string): Map<string, string> {
  const url = link.length <= MAX_LINK_LENGTH ? parseUrl(link.trim()) : undefined
  wellFormed(url, `${what} must be a URL of at most ${MAX_LINK_LENGTH} characters.`)
  const parameters = new Map(url.searchParams)
  wellFormed(parameters.size === url.searchParams.size, `${what} repeats a parameter.`)
  return parameters
}

/** One exchange, bounded in time and size. It follows no redirect, which could carry a secret elsewhere. */
export async function exchange(
  { fetch, timeout }: Context,
  what: string,
  url: string,
  init: { method?: string; headers?: Record<string, string>; body?: string | URLSearchParams } = {},
): Promise<{ status: number; json: Json | undefined }> {
  const abort = new AbortController()
  const headers = { accept: 'application/json', ...init.headers }
  async function send(): Promise<{ status: number; json: Json | undefined }> {
    const { status, body } = await fetch(url, { ...init, headers, redirect: 'manual', signal: abort.signal })
    return { status, json: parseJsonObject(body ? await readCapped(body, MAX_DOCUMENT_BYTES) : undefined) }
  }
  try {
    return await withTimeout(send(), timeout)
  } catch {
    abort.abort()
    throw new Oid4vcError('unavailable', `${what} could not be reached in time.`)
  }
}

/** It is handed to the caller and never fetched, but a `javascript:` URL would harm a browser. */
export function redirectIn(json: Json | undefined): string | undefined {
  return isSecureUrl(json?.redirect_uri) ? json.redirect_uri : undefined
}

/** Throws unless the status is 2xx. Of the other party's text, only a plain error code is repeated. */
export function checkAccepted({ status, json }: Awaited<ReturnType<typeof exchange>>, what: string): void {
  if (status >= 200 && status < 300) return
  const reason = json?.error === undefined ? '' : ` (${plainName(json.error)})`
  const code = status >= 500 || status === 429 ? 'unavailable' : 'rejected'
  throw new Oid4vcError(code, `${what} answered ${status}${reason}.`, redirectIn(json))
}

export async function exchangeJson(...args: Parameters<typeof exchange>): Promise<Json> {
  const [, what] = args
  const answer = await exchange(...args)
  checkAccepted(answer, what)
  wellFormed(answer.json, `${what} did not answer with a JSON object of at most ${MAX_DOCUMENT_BYTES} bytes.`)
  return answer.json
}
