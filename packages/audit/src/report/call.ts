// Reads an entry for the report. An unsealed line may hold any JSON, so no member's type is taken on trust.
import type { AuditEntry } from '../log/lines.js'
import { sumByCurrency } from '../log/money.js'
import { guessPattern, type Route } from './routes.js'
import { toText } from './text.js'

/** More than the writer keeps of any member. */
const MAX_TEXT_LENGTH = 2048

/** Who made a call. An agent and the failed requests that only claim to be from it are two callers. */
export interface Caller {
  key: string
  kind: 'verified' | 'claimed' | 'unidentified'
  issuer: string
  id: string
}

export interface Call {
  /** Unix milliseconds, or `NaN`. */
  time: number
  /** `observed` is a refusal that was not enforced, so the handler ran. */
  outcome: 'allowed' | 'refused' | 'observed'
  caller: Caller
  route: Route
  code: string
  detail: string
  /** Millionths, by currency. */
  spends: Map<string, bigint>
}

export const textOf = (value: unknown): string => toText(value).slice(0, MAX_TEXT_LENGTH)

export const callerKey = (kind: Caller['kind'], issuer: string, id: string): string =>
  `${kind} ${issuer.length} ${issuer}${id}`

function callerOf({ agent, claimed }: AuditEntry): Caller {
  const kind = agent ? 'verified' : claimed ? 'claimed' : 'unidentified'
  const named = agent || claimed
  const [issuer, id] = [textOf(named?.issuer), textOf(named?.id)]
  return { key: callerKey(kind, issuer, id), kind, issuer, id }
}

/** A pattern such as `/*` belongs to a middleware or a fallback, and says less than the path does. */
const CATCH_ALL = /^\/?\{?\/?\*/

function routeOf(entry: AuditEntry): Route {
  const [method, path, pattern] = [textOf(entry.method), textOf(entry.path), textOf(entry.route)]
  const tools = Array.isArray(entry.tools) ? [...new Set(entry.tools.map(toText))] : []
  if (tools.length > 0) return { method: 'tool', pattern: textOf(tools.sort().join(', ')) }
  if (pattern && !CATCH_ALL.test(pattern)) return { method, pattern }
  return { method, pattern: guessPattern(path), guessedFrom: path }
}

type Settled = Partial<Pick<AuditEntry, 'allowed' | 'enforced' | 'status' | 'amount' | 'spends'>>

export const endedIn4xx = ({ status }: Settled): boolean =>
  typeof status === 'number' && status >= 400 && status < 500

/**
 * What stayed counted for an entry. An entry from the first release has no `spends`, only the amount that was asked
 * for. That release returned the amount after a refusal or a 4xx, and kept it after a 5xx or a disconnect.
 */
export function spendsOf(entry: Settled): Map<string, bigint> {
  if (Array.isArray(entry.spends)) return sumByCurrency(entry.spends)
  const isReturned = (!entry.allowed && entry.enforced) || endedIn4xx(entry)
  return sumByCurrency(isReturned ? [] : [entry.amount])
}

export function readCall(entry: AuditEntry): Call {
  return {
    time: Date.parse(toText(entry.time)),
    outcome: entry.allowed ? 'allowed' : entry.enforced ? 'refused' : 'observed',
    caller: callerOf(entry),
    route: routeOf(entry),
    code: textOf(entry.code),
    detail: textOf(entry.detail),
    spends: spendsOf(entry),
  }
}
