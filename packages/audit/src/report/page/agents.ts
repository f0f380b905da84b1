import {
  type Content,
  card,
  formatCount,
  type Html,
  html,
  LEVEL_MEANINGS,
  levelBadge,
  named,
  plural,
  table,
} from '@trustlatch/ui/internal'
import { callerKey } from '../call.js'
import { type CallerRow, callsOf, type Summary } from '../summary.js'
import { callerBlock, folded, money, shortList } from './parts.js'

const COLUMNS = [
  'Agent',
  'Level',
  ...['Calls', 'Refused', 'Would be refused', 'Spend'].map((heading) => ({
    heading,
    kind: 'number' as const,
  })),
]

function parties({ owner, people }: CallerRow): Content {
  const firstPeople = shortList([...people].slice(0, 3), named)
  return [
    owner && html`<small>Run by ${named(owner)}</small>`,
    people.size > 0 && html`<small>Acted for ${firstPeople}${people.size > 3 && ' and others'}</small>`,
  ]
}

function levelCounts(rows: readonly CallerRow[]): Html {
  const counts = Object.entries(LEVEL_MEANINGS).map(([level, meaning]) => {
    const count = rows.filter((row) => row.level === level).length
    return count > 0 && html`<span>${levelBadge(level)} ${meaning}: ${plural(count, 'agent')}</span> `
  })
  return html`<p class="row levels">${counts}</p>`
}

/** Every caller, the busiest first. An agent's row also counts the failed calls that were made in its name. */
export function agentsSection({ callers, currencies }: Summary): Content {
  const all = callers.rows()
  if (all.length === 0) return undefined
  const spendings = currencies.rows()
  const toCells = (row: CallerRow): Content[] => {
    const { kind, issuer, id, key } = row.caller
    const claimed = kind === 'verified' ? callers.get(callerKey('claimed', issuer, id)) : undefined
    const count = (outcome: 'refused' | 'observed'): Content => [
      formatCount(row[outcome]),
      claimed && claimed[outcome] > 0 && html` <small>and ${formatCount(claimed[outcome])} claimed</small>`,
    ]
    const amounts = spendings.flatMap(({ currency, total }) => {
      const spender = total.spenders.get(key)
      return spender ? html`<div class="amount">${money(spender.micros, currency)}</div>` : []
    })
    const who = [callerBlock(row.caller), parties(row)]
    return [
      who,
      row.level && levelBadge(row.level),
      formatCount(callsOf(row)),
      count('refused'),
      count('observed'),
      amounts,
    ]
  }
  const tables = folded(all, { open: 10, most: 1000 }, (rows) =>
    table({ label: 'Agents', columns: COLUMNS, rows: rows.map(toCells) }),
  )
  return card('Agents', [levelCounts(all), html`<div class="agents stack">${tables}</div>`], {
    id: 'agents',
    about: 'The busiest first, each with the level of its last call.',
  })
}
