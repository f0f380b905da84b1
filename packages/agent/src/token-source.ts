import type { Async } from '@trustlatch/core'
import { assertOption, decodeJws, isFiniteNumber, withTimeout } from '@trustlatch/core/internal'

const RENEW_TIMEOUT_MS = 30_000
const RENEW_AHEAD_MS = 30_000
/**
 * The least time between two renewals that refusals cause. Without it, an API that refuses every token would make the
 * agent flood its issuer.
 */
const REPLACE_PAUSE_MS = 5000

export interface TokenSource {
  get(): Async<string>
  /** Renews early because `refused` was refused. Gives another token to try, if there is one. */
  replace(refused: string | null): Promise<string | undefined>
}

/** A token that is read from a file or pasted usually ends in a line break. */
function tidy(token: unknown): string {
  const text = typeof token === 'string' ? token.trim() : ''
  assertOption(/^[ -~]+$/.test(text), 'trustToken must be a token on one line, or a function that gives one')
  return text
}

/**
 * The earliest expiry in a chain, in milliseconds. A token without `exp` counts as expiring at once, since its lifetime
 * is unknown.
 */
function expiryOf(chain: string): number {
  const times = chain.split(',').map((token) => decodeJws(token.split('~', 1)[0]?.trim() ?? '')?.payload.exp)
  return times.every(isFiniteNumber) ? Math.min(...times) * 1000 : 0
}

/** Gives the current token. A function's result is kept until shortly before it expires, with one call in flight. */
export function tokenSource(source: string | (() => Async<string>), now: () => number): TokenSource {
  if (typeof source !== 'function') {
    const token = tidy(source)
    return { get: () => token, replace: async () => undefined }
  }
  let held: { token: string; renewAt: number; expiresAt: number } | undefined
  let flight: Promise<string> | undefined
  let replacedAt = Number.NEGATIVE_INFINITY

  const renew = async (): Promise<string> => {
    try {
      const token = tidy(await withTimeout(source(), RENEW_TIMEOUT_MS))
      const expiresAt = expiryOf(token)
      held = { token, expiresAt, renewAt: expiresAt - Math.min(RENEW_AHEAD_MS, (expiresAt - now()) / 2) }
      return token
    } catch (error) {
      // The old token is better than none while it lasts.
      if (held && now() < held.expiresAt) return held.token
      throw error
    }
  }

  const renewOnce = (): Promise<string> => {
    flight ??= renew().finally(() => {
      flight = undefined
    })
    return flight
  }

  const get = (): Async<string> => (held && now() < held.renewAt ? held.token : renewOnce())

  return {
    get,
    async replace(refused) {
      if (held?.token !== refused) return get()
      if (!flight) {
        if (now() < replacedAt + REPLACE_PAUSE_MS) return undefined
        replacedAt = now()
      }
      const token = await renewOnce().catch(() => undefined)
      return token === refused ? undefined : token
    },
  }
}
