import type { Client } from '@trustlatch/core'
import { type AddressRange, inNetwork, parseAddress } from '@trustlatch/core/internal'
import type { ProxyRequest } from './request.js'

export interface ClientOptions {
  /** The proxies in front of this one, whose `X-Forwarded-For` is believed. */
  trustedProxies: readonly AddressRange[]
  /** The header, in lower case, in which those proxies name the caller's country. */
  countryHeader: string | undefined
}

const MAX_HOPS = 16

/** Some load balancers add the caller's port. */
const withoutPort = (hop: string): string => hop.trim().replace(/^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$/, '$1$2')

/** Where a request comes from: the nearest address that is not a trusted proxy. A caller can forge all before it. */
export function findClient({ incoming }: ProxyRequest, options: ClientOptions): Client {
  const { trustedProxies, countryHeader } = options
  const isTrusted = (ip: string | undefined): boolean => {
    const address = parseAddress(ip)
    return address !== undefined && trustedProxies.some((range) => inNetwork(range, address))
  }
  let ip = incoming.socket.remoteAddress
  if (trustedProxies.length === 0 || !isTrusted(ip)) return { ip }

  const hops = incoming.headers['x-forwarded-for']?.toString().split(',').slice(-MAX_HOPS) ?? []
  while (hops.length > 0 && isTrusted(ip)) ip = withoutPort(hops.pop() as string)
  const country = countryHeader && incoming.headers[countryHeader]?.toString()
  return { ip: parseAddress(ip) === undefined ? undefined : ip, country }
}
