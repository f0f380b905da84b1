import type { Call, Caller } from './call.js'
import { Ranking } from './ranking.js'
import { foldSiblings, type Route, routeKey } from './routes.js'

const MAX_CALLERS = 2000
const MAX_REASONS_PER_CALLER = 100
const MAX_DETAILS = 3

/** The calls that were refused on one route with one code. */
export interface Reason {
  route: Route
  code: string
  /** The first few sentences that the refusals had. Entries that version 0.1.0 wrote have none. */
  details: Set<string>
  calls: number
}

export interface RefusedCaller {
  caller: Caller
  calls: number
  reasons: Reason[]
}

export interface RefusedRoute extends Reason {
  callers: Caller[]
}

const reasonKey = (route: Route, code: string): string => `${code} ${routeKey(route)}`
const blankReason = (route: Route, code: string): Reason => ({ route, code, details: new Set(), calls: 0 })
const byCalls = (a: { calls: number }, b: { calls: number }): number => b.calls - a.calls

function addTo(reason: Reason, calls: number, details: Iterable<string>): void {
  reason.calls += calls
  for (const detail of details) if (detail && reason.details.size < MAX_DETAILS) reason.details.add(detail)
}

/** Refusals by caller, route and code. Each caller has room of its own, so a busy one cannot crowd out the others. */
export class Refusals {
  calls = 0
  readonly #callers = new Ranking<{ caller: Caller; calls: number; reasons: Ranking<Reason> }>(
    MAX_CALLERS,
    ({ calls }) => calls,
  )

  get isPartial(): boolean {
    return this.#callers.isPartial || this.#callers.rows().some(({ reasons }) => reasons.isPartial)
  }

  add({ caller, route, code, detail }: Call): void {
    this.calls++
    const row = this.#callers.obtain(caller.key, () => ({
      caller,
      calls: 0,
      reasons: new Ranking(MAX_REASONS_PER_CALLER, ({ calls }) => calls),
    }))
    row.calls++
    const reason = row.reasons.obtain(reasonKey(route, code), () => blankReason(route, code))
    addTo(reason, 1, [detail])
  }

  /** The same refusals in two groupings, each with the most calls first. */
  group(): RefusalGroups {
    const rows = this.#callers.rows().map((row) => ({ ...row, reasons: row.reasons.rows() }))
    const fold = foldSiblings(rows.flatMap(({ reasons }) => reasons.map(({ route }) => route)))
    const routes = new Map<string, RefusedRoute>()
    const byCaller = rows.map(({ caller, calls, reasons }) => {
      const folded = new Map<string, Reason>()
      for (const reason of reasons) {
        const route = fold(reason.route)
        const key = reasonKey(route, reason.code)
        const own = folded.get(key) ?? blankReason(route, reason.code)
        const shared = routes.get(key) ?? { ...blankReason(route, reason.code), callers: [] }
        if (!folded.has(key)) shared.callers.push(caller)
        for (const sum of [own, shared]) addTo(sum, reason.calls, reason.details)
        folded.set(key, own)
        routes.set(key, shared)
      }
      return { caller, calls, reasons: [...folded.values()].sort(byCalls) }
    })
    return { byCaller, byRoute: [...routes.values()].sort(byCalls) }
  }
}

export interface RefusalGroups {
  byCaller: RefusedCaller[]
  byRoute: RefusedRoute[]
}
