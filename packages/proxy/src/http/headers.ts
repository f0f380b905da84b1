// The headers that go to the upstream, and those that come back.
import type { IncomingHttpHeaders } from 'node:http'
import type { Agent } from '@trustlatch/core'
import type { Origin } from '@trustlatch/core/internal'
import type { CredentialTest } from './credentials.js'
import { bareName, connectionOptions, HOP_BY_HOP } from './header-names.js'
import { identityHeaders } from './identity.js'
import type { ProxyRequest } from './request.js'

export interface HeaderOptions {
  isCredential: CredentialTest
  /** The caller's address. */
  addressOf(request: ProxyRequest): string | undefined
  /** The configured public address that the request is for. */
  originOf(request: ProxyRequest): Origin | undefined
}

/**
 * What the proxy writes itself, and what an upstream would take for the word of its own server: gunicorn routes by a
 * header `SCRIPT_NAME`, and a CGI program sends its own requests to the host in `Proxy`.
 */
const NOT_FROM_THE_CALLER = new Set(
  [
    ...HOP_BY_HOP,
    'host',
    'content-length',
    'expect',
    'forwarded',
    'x-real-ip',
    'proxy',
    'script-name',
    'path-info',
  ].map(bareName),
)

/**
 * Headers that the guard goes by. The upstream must see what the guard saw, so `Connection` cannot remove them and
 * another spelling cannot stand in for them. A retry that lost its `Idempotency-Key` would be paid twice and counted once.
 */
const JUDGED = new Map(
  [
    'authorization',
    'content-digest',
    'content-encoding',
    'content-type',
    'idempotency-key',
    'mcp-session-id',
  ].map((name) => [bareName(name), name]),
)

/**
 * The headers for the upstream, as names and values in turn, less `Host` and the framing. They are taken from Node's
 * merged view, which the guard read too, so a repeated header cannot be read in two ways.
 */
export function toUpstreamHeaders(
  request: ProxyRequest,
  agent: Agent | undefined,
  options: HeaderOptions,
): string[] {
  const { headers } = request.incoming
  const hopOnly = connectionOptions(headers.connection)
  const fields: string[] = []
  for (const name in headers) {
    const bare = bareName(name)
    if (NOT_FROM_THE_CALLER.has(bare) || bare.startsWith('xforwarded')) continue
    const judged = JUDGED.get(bare)
    if (judged ? judged !== name : hopOnly.includes(name)) continue
    const value = String(headers[name])
    if (!options.isCredential(bare, value, headers)) fields.push(name, value)
  }

  const address = options.addressOf(request)
  if (address) fields.push('X-Forwarded-For', address)
  const origin = options.originOf(request)
  if (origin) fields.push('X-Forwarded-Host', origin.authority, 'X-Forwarded-Proto', origin.scheme)
  if (origin?.prefix) fields.push('X-Forwarded-Prefix', origin.prefix)
  if (agent) fields.push(...identityHeaders(agent))
  return fields
}

/** Frameworks build a redirect from `Host`, which names the upstream. No caller can reach that address, or should try. */
function toPublicUrl(url: string, upstreamHost: string, origin: Origin | undefined): string {
  const [, host, rest] = /^https?:\/\/([^/?#]+)(.*)$/s.exec(url) ?? []
  return origin && host === upstreamHost && host !== origin.authority ? origin.href + rest : url
}

/** The upstream's response headers, less those that were about its connection to the proxy. */
export function toCallerHeaders(
  headers: IncomingHttpHeaders,
  upstreamHost: string,
  findOrigin: () => Origin | undefined,
): IncomingHttpHeaders {
  const hopOnly = connectionOptions(headers.connection)
  const kept: IncomingHttpHeaders = {}
  for (const name in headers) {
    if (!HOP_BY_HOP.includes(name) && !hopOnly.includes(name)) kept[name] = headers[name]
  }
  for (const name of ['location', 'content-location'] as const) {
    const url = kept[name]
    if (url) kept[name] = toPublicUrl(url, upstreamHost, findOrigin())
  }
  return kept
}
