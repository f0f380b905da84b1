// Reads the addresses and the time-outs.
import {
  type AddressRange,
  assertOption,
  checkKeys,
  isCount,
  isFiniteNumber,
  isLoopback,
  parseNetwork,
  parseUrl,
} from '@trustlatch/core/internal'
import type { ClientOptions } from '../http/client.js'
import type { UpstreamTimeouts } from '../http/upstream.js'
import { at, each, type Mapping, member, toMapping, toText } from './place.js'

/** In seconds. */
export interface Timeouts extends UpstreamTimeouts {
  /** How long a caller may take to send a whole request. */
  request: number
  /** How long the requests under way may go on after SIGTERM. */
  shutdown: number
}

// Servers close an unused connection after as little as two seconds, and a request that meets the closing is lost.
const DEFAULT_TIMEOUTS: Timeouts = {
  request: 300,
  connect: 5,
  response: 60,
  stream: 600,
  keepAlive: 1,
  shutdown: 25,
}

export function readTimeouts(value: unknown = {}): Timeouts {
  const written = toMapping(value, '{ response: 60 }')
  checkKeys(written, Object.keys(DEFAULT_TIMEOUTS), 'timeouts')
  for (const [name, seconds] of Object.entries(written)) {
    const least = name === 'keepAlive' || name === 'shutdown' ? 0 : 0.001
    const isValid = isFiniteNumber(seconds) && seconds >= least && seconds <= 86_400
    at(name, () =>
      assertOption(isValid, `this must be a number of seconds from ${least} to 86400, with no unit`),
    )
  }
  return { ...DEFAULT_TIMEOUTS, ...written }
}

export function readUpstream(value: unknown): URL {
  assertOption(
    value !== undefined,
    'this is missing. Give the URL of your service, such as http://127.0.0.1:8000',
  )
  const url = parseUrl(value)
  assertOption(
    url && /^https?:$/.test(url.protocol),
    'this must be an http or https URL, such as http://127.0.0.1:8000',
  )
  assertOption(
    url.href === `${url.origin}/`,
    'give only the scheme, the host and the port. Paths are passed on as they arrive',
  )
  return url
}

/** A proxy that is its own upstream would pass a public request round until it has no sockets left. */
export function assertNotItself(upstream: URL, host: string, port: number): void {
  const toAddress = (name: string) => (name === 'localhost' ? '127.0.0.1' : name.replace(/[[\]]/g, ''))
  const isOwnHost = ['0.0.0.0', '::'].includes(host)
    ? isLoopback(upstream.hostname)
    : toAddress(host) === toAddress(upstream.hostname)
  assertOption(
    !isOwnHost || Number(upstream.port || (upstream.protocol === 'https:' ? 443 : 80)) !== port,
    'this is where the proxy itself listens. Give the proxy or the service another port',
  )
}

export function readPort(value: unknown): number {
  assertOption(isCount(value) && value <= 65_535, 'this must be a port from 0 to 65535')
  return value
}

function readNetwork(value: unknown): AddressRange {
  const range = parseNetwork(value)
  assertOption(range, 'this must be an address or a network, such as 10.0.0.0/8')
  return range
}

export function readClientOptions(settings: Mapping): ClientOptions {
  const trustedProxies = member(settings, 'trustedProxies', (value) => each(value, readNetwork)) ?? []
  const countryHeader = member(settings, 'countryHeader', (value) => {
    assertOption(
      trustedProxies.length > 0,
      'any caller could send this header. Name its senders in trustedProxies',
    )
    return toText(value).toLowerCase()
  })
  return { trustedProxies, countryHeader }
}
