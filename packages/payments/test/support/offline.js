// The payment packages fall back on a hosted facilitator and on public RPC nodes. No test may reach one.
import { afterEach, beforeEach, expect } from 'vitest'

/** Wraps `transport` so that it is given only loopback URLs. The other hosts are noted in `attempts`. */
export function loopbackOnly(transport, attempts) {
  return async (input, init) => {
    const { hostname } = new URL(input.url ?? input)
    if (hostname === '127.0.0.1') return transport(input, init)
    attempts.push(hostname)
    throw new Error(`A test tried to reach ${hostname}`)
  }
}

/** Fails each test of the file that fetches from another machine, even if a library swallows the error. */
export function stayOffline() {
  let original
  let attempts
  beforeEach(() => {
    original = globalThis.fetch
    attempts = []
    globalThis.fetch = loopbackOnly(original, attempts)
  })
  afterEach(() => {
    globalThis.fetch = original
    expect(attempts, 'hosts outside this machine').toEqual([])
  })
}
