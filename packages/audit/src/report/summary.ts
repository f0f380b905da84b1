import { LEVEL_MEANINGS } from '@trustlatch/ui/internal'
import type { AuditEntry, Gap, Line, Recovery } from '../log/lines.js'
import { type Call, type Caller, endedIn4xx, readCall, textOf } from './call.js'
import { Ranking } from './ranking.js'
import { Refusals } from './refusals.js'
import { type Route, routeKey } from './routes.js'
import { Spending } from './spending.js'

const MAX_CALLERS = 20_000
const MAX_ROUTES = 2000
const MAX_CURRENCIES = 200
const MAX_NOTES = 100
/** One more than the page names, so that it knows when there are others. */
const MAX_PEOPLE = 4

const LEVELS = Object.keys(LEVEL_MEANINGS)
const SAFE_METHODS = ['GET', 'HEAD', 'OPTIONS']

export interface CallerRow extends Record<Call['outcome'], number> {
  caller: Caller
  /** The level and the owner are those of its last call. */
  level: string
  owner: string
  /** The first few people for whom it acted. */
  people: Set<string>
}

export const callsOf = (row: Record<Call['outcome'], number>): number =>
  row.allowed + row.refused + row.observed

interface RouteRow {
  route: Route
  mayCostMoney: boolean
  /** Calls that ran in observe mode, and whose entries say nothing of an amount. */
  callsWithoutAmount: number
}

/** Totals over a log, in bounded memory. */
export class Summary {
  readonly counts = { allowed: 0, refused: 0, observed: 0 }
  /** Calls that no guard enforced, whether or not they would have been refused. */
  unenforced = 0
  retries = 0
  first = Number.POSITIVE_INFINITY
  last = Number.NEGATIVE_INFINITY
  readonly callers = new Ranking<CallerRow>(MAX_CALLERS, callsOf)
  readonly refusals = { refused: new Refusals(), observed: new Refusals() }
  readonly currencies = new Ranking<Spending>(MAX_CURRENCIES, ({ calls }) => calls)
  readonly notes: (Gap | Recovery)[] = []
  #hasMoreNotes = false
  readonly #routes = new Ranking<RouteRow>(MAX_ROUTES, (row) =>
    row.mayCostMoney ? 1 + row.callsWithoutAmount : 0,
  )

  /** Whether some table had to forget rows. */
  get isPartial(): boolean {
    const spenders = this.currencies.rows().map(({ total }) => total.spenders)
    const tables = [this.callers, this.currencies, ...Object.values(this.refusals), ...spenders]
    return this.#hasMoreNotes || tables.some(({ isPartial }) => isPartial)
  }

  /** The routes on which calls may have moved money that the totals do not have. */
  routesWithUnknownSpend(): RouteRow[] {
    return this.#routes.rows().filter((row) => row.mayCostMoney && row.callsWithoutAmount > 0)
  }

  add(line: Line): void {
    if (line.type === 'decision') this.#addDecision(line)
    else if (line.type !== 'gap' && line.type !== 'recovery') return
    else if (this.notes.length < MAX_NOTES) this.notes.push(line)
    else this.#hasMoreNotes = true
  }

  #addDecision(entry: AuditEntry): void {
    const call = readCall(entry)
    if (call.time < this.first) this.first = call.time
    if (call.time > this.last) this.last = call.time
    this.counts[call.outcome]++
    if (!entry.enforced) this.unenforced++
    if (entry.retry) this.retries++
    if (call.outcome !== 'allowed') this.refusals[call.outcome].add(call)
    for (const [currency, micros] of call.spends) {
      this.currencies.obtain(currency, () => new Spending(currency)).add(call, micros)
    }
    this.#addToCaller(call, entry)
    this.#addToRoute(call, entry)
  }

  #addToCaller({ caller, outcome }: Call, { agent }: AuditEntry): void {
    const row = this.callers.obtain(caller.key, () => ({
      caller,
      level: '',
      owner: '',
      people: new Set(),
      allowed: 0,
      refused: 0,
      observed: 0,
    }))
    row[outcome]++
    row.level = LEVELS.find((level) => level === agent?.trustLevel) ?? ''
    row.owner = textOf(agent?.owner?.name ?? agent?.owner?.id)
    if (agent?.onBehalfOf && row.people.size < MAX_PEOPLE) row.people.add(textOf(agent.onBehalfOf.id))
  }

  /**
   * Version 0.1.0 worked out no amount for a call that it would have refused, so any of its calls that can change
   * something may have paid. Otherwise a missing amount matters only on a route where other calls had one.
   */
  #addToRoute({ route, outcome, spends }: Call, entry: AuditEntry): void {
    const hasAmount = spends.size > 0 || Boolean(entry.amount)
    const lacksAmount = outcome === 'observed' && !hasAmount && !entry.retry && !endedIn4xx(entry)
    if (!hasAmount && !lacksAmount) return
    const row = this.#routes.obtain(routeKey(route), () => ({
      route,
      mayCostMoney: false,
      callsWithoutAmount: 0,
    }))
    if (lacksAmount) row.callsWithoutAmount++
    if (hasAmount || (entry.spends === undefined && !SAFE_METHODS.includes(route.method)))
      row.mayCostMoney = true
  }
}
