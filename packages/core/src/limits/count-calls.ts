import { andThen } from '../lib/async.js'
import type { Caller } from '../pipeline/caller.js'
import type { Pass } from '../pipeline/visit.js'
import { refuse } from '../refusal.js'
import { KEYS } from '../store/keys.js'
import type { Async, Limits, StoreItem } from '../types.js'
import type { ParsedLimits } from './parse.js'
import { DAY_MS } from './spends.js'

/** How long uses are remembered where nothing expires. */
const FOREVER_MS = 3650 * DAY_MS
/** Counters outlive their window by this, for replicas whose clocks differ. */
const SKEW_MS = 10_000

interface CallItem extends StoreItem {
  /** Set for a rate, which is never returned. */
  retryAfter?: number
}

function rateItem(
  { max, perSeconds }: NonNullable<Limits['rate']>,
  now: number,
  key: (window: number) => string,
): CallItem {
  const window = Math.floor(now / (perSeconds * 1000))
  const left = (window + 1) * perSeconds * 1000 - now
  return { key: key(window), by: 1, max, ttlMs: left + SKEW_MS, retryAfter: left / 1000 }
}

/** Counts the call against the `rate` and `maxUses` of every link and rule, all or none. */
export function countCall(
  pass: Pass,
  caller: Caller,
  ruleLimits: readonly ParsedLimits[],
  now: number,
): Async<void> {
  const { settings } = pass
  const items: CallItem[] = []
  for (const { key, limits, tokenId = key, expiresAt } of caller.links) {
    const { rate, maxUses } = limits
    if (rate) items.push(rateItem(rate, now, (window) => KEYS.tokenRate(key, rate.perSeconds, window)))
    if (maxUses === undefined) continue
    const life =
      expiresAt === undefined ? FOREVER_MS : Math.max(0, expiresAt * 1000 - now) + settings.tolerance
    items.push({
      key: KEYS.tokenUses(tokenId),
      by: 1,
      max: maxUses,
      ttlMs: Math.min(life + SKEW_MS, FOREVER_MS),
    })
  }
  for (const { rate, maxUses } of ruleLimits) {
    if (rate) items.push(rateItem(rate, now, (window) => KEYS.ruleRate(rate.max, rate.perSeconds, window)))
    if (maxUses !== undefined)
      items.push({ key: KEYS.ruleUses(maxUses), by: 1, max: maxUses, ttlMs: FOREVER_MS })
  }
  if (items.length === 0) return

  const { ledger } = pass.visit
  const uses = items.filter(
    (item) => item.retryAfter === undefined && !ledger.hasMoved(settings, caller.group, item.key),
  )
  return andThen(ledger.add(settings, caller.group, items), (failed) => {
    if (failed?.retryAfter !== undefined) {
      throw refuse('rate_limited', `The agent may make ${failed.max} calls per window, and has made them.`, {
        retryAfter: failed.retryAfter,
      })
    }
    if (failed)
      throw refuse('limit_exceeded', `The agent may make ${failed.max} calls in all, and has made them.`)
    if (uses.length > 0) ledger.reserveUses(settings, caller.group, uses)
  })
}
