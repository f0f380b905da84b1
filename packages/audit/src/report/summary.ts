import { toCurrency, toMicros } from '@trustlatch/core/internal'
import type { AuditEntry, Gap, Line, Recovery } from '../log/lines.js'
import { printable } from './text.js'

export const HOUR_MS = 3_600_000
/** Callers choose many of the keys, so each table stops growing at a size of its own. */
const MAX_AGENTS = 20_000
const MAX_ROWS = 2000
const MAX_CURRENCIES = 6
const MAX_HOURS = 100_000
const MAX_NOTES = 20

export interface AgentRow {
  id: string
  issuer: string
  /** At its last call. */
  level: string
  calls: number
  refused: number
  observed: number
  spend: Map<string, bigint>
}

export interface ObservedRow {
  agent: string
  action: string
  code: string
  calls: number
}

const label = (value: unknown): string => printable(value).slice(0, 200)

/** Totals over a log, in bounded memory. */
export class Summary {
  allowed = 0
  refused = 0
  observed = 0
  first = Number.POSITIVE_INFINITY
  last = Number.NEGATIVE_INFINITY
  /** Whether some table was too full for a row. */
  isPartial = false
  readonly agents = new Map<string, AgentRow>()
  readonly refusals = new Map<string, { calls: number }>()
  readonly observedCodes = new Map<string, { calls: number }>()
  readonly observedRows = new Map<string, ObservedRow>()
  /** Millionths, by currency and hour. */
  readonly spend = new Map<string, Map<number, { micros: bigint }>>()
  readonly notes: (Gap | Recovery)[] = []

  add(line: Line): void {
    if (line.type === 'decision') this.#addDecision(line)
    else if (line.type !== 'gap' && line.type !== 'recovery') return
    else if (this.notes.length < MAX_NOTES) this.notes.push(line)
    else this.isPartial = true
  }

  #addDecision(entry: AuditEntry): void {
    const time = Date.parse(printable(entry.time))
    if (time < this.first) this.first = time
    if (time > this.last) this.last = time
    const outcome = entry.allowed ? 'allowed' : entry.enforced ? 'refused' : 'observed'
    this[outcome]++
    const agent = this.#agentRow(entry)
    if (agent) {
      agent.calls++
      agent.level = label(entry.agent?.trustLevel)
      if (outcome !== 'allowed') agent[outcome]++
    }
    if (outcome !== 'allowed') {
      const codes = outcome === 'refused' ? this.refusals : this.observedCodes
      this.#count(codes, label(entry.code), {})
    }
    if (outcome === 'observed') {
      const action = label(entry.tools) || `${label(entry.method)} ${label(entry.path)}`
      const row = { agent: label(entry.agent?.id), action, code: label(entry.code) }
      this.#count(this.observedRows, JSON.stringify(row), row)
    }
    if (outcome !== 'refused' && !Number.isNaN(time)) this.#addSpend(entry, time, agent)
  }

  /** As the limits count it: a 4xx returns the money, and a 5xx or a disconnect does not. */
  #addSpend({ amount, status }: AuditEntry, time: number, agent: AgentRow | undefined): void {
    const currency = toCurrency(amount?.currency)
    const micros = toMicros(amount?.value, 'up')
    const isReturned = typeof status === 'number' && status >= 400 && status < 500
    if (!currency || !micros || !Number.isFinite(micros) || isReturned) return
    const hours = this.#row(this.spend, currency, MAX_CURRENCIES, () => new Map<number, { micros: bigint }>())
    const hour = hours && this.#row(hours, Math.floor(time / HOUR_MS), MAX_HOURS, () => ({ micros: 0n }))
    if (!hour) return
    hour.micros += BigInt(micros)
    agent?.spend.set(currency, (agent.spend.get(currency) ?? 0n) + BigInt(micros))
  }

  #agentRow({ agent }: AuditEntry): AgentRow | undefined {
    if (!agent) return undefined
    const [id, issuer] = [printable(agent.id), printable(agent.issuer)]
    const blank = { level: '', calls: 0, refused: 0, observed: 0 }
    return this.#row(this.agents, `${issuer}\n${id}`, MAX_AGENTS, () => ({
      id,
      issuer,
      ...blank,
      spend: new Map(),
    }))
  }

  #count<T extends object>(table: Map<string, T & { calls: number }>, key: string, fields: T): void {
    const row = this.#row(table, key, MAX_ROWS, () => ({ ...fields, calls: 0 }))
    if (row) row.calls++
  }

  #row<K, V>(table: Map<K, V>, key: K, max: number, make: () => V): V | undefined {
    if (!table.has(key)) {
      if (table.size < max) table.set(key, make())
      else this.isPartial = true
    }
    return table.get(key)
  }
}
