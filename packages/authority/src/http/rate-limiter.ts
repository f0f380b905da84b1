import { refuse } from '@trustlatch/core/extend'
import { parseAddress } from '@trustlatch/core/internal'
import { LRUCache } from 'lru-cache'
import { MINUTE } from '../lib/settings.js'

/** Counts requests a minute, in this process alone: a visitor must not be able to make the database write. */
export class RateLimiter {
  readonly #counts = new LRUCache<string, { minute: number; count: number }>({ max: 100_000 })
  readonly #now: () => number

  constructor(now: () => number) {
    this.#now = now
  }

  /** Refuses if there is no room for one more request, and counts nothing. Gives the count so far. */
  check(key: string, max: number): { minute: number; count: number } {
    const now = this.#now()
    const minute = Math.floor(now / MINUTE)
    const last = this.#counts.get(key)
    const count = last?.minute === minute ? last.count : 0
    if (count < max) return { minute, count }
    throw refuse('rate_limited', `At most ${max} such requests a minute are allowed.`, {
      retryAfter: ((minute + 1) * MINUTE - now) / 1000,
    })
  }

  take(key: string, max: number): void {
    const { minute, count } = this.check(key, max)
    this.#counts.set(key, { minute, count: count + 1 })
  }
}

/** Who a request counts against. Only what our own proxies added is believed, and IPv6 counts by its /64. */
export function visitorOf(
  peer: string | undefined,
  forwardedFor: string | undefined,
  proxies: number,
): string {
  const hop = proxies > 0 ? forwardedFor?.split(',').at(-proxies)?.trim() : undefined
  const address =
    parseAddress(hop?.replace(/^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$/, '$1$2')) ?? parseAddress(peer) ?? 0n
  return address >> 32n === 0xffffn ? `v4 ${address}` : `v6 ${address >> 64n}`
}
