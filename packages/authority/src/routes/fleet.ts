import { z } from 'zod'
import { isoTime, mapPage, type PageRequest, readPage } from '../db/paging.js'
import { type Call, route } from '../http/route.js'
import { csvLine } from '../lib/csv.js'
import { viewAgent } from '../model/agent-views.js'
import { ownedBy, STATUS, selectAgents } from '../model/agents.js'
import { attentionFor } from '../model/attention.js'
import { LEVEL, loadLevels } from '../model/levels.js'
import * as fields from '../schemas/fields.js'
import * as views from '../schemas/views.js'

const MAX_REPORT_PAGE = 1000

type FleetCall = Call<unknown, { owner?: string | undefined }>

async function countByLevel({ services, actor, query }: FleetCall): Promise<views.LevelView[]> {
  const rows = await services.db
    .selectFrom('agents')
    .innerJoin('owners', 'owners.id', 'agents.owner_id')
    .select((eb) => [LEVEL.as('level'), eb.fn.countAll<number>().as('agents')])
    .where(STATUS, '=', 'active')
    .where(ownedBy(actor, query.owner))
    .groupBy('level')
    .execute()
  const levels = await loadLevels(services)
  return fields.level.options.map((trustLevel) => {
    const { dailyAmount, ...otherLimits } = levels[trustLevel]
    const agents = rows.find(({ level }) => level === trustLevel)?.agents ?? 0
    return { trustLevel, dailyCap: dailyAmount, ...otherLimits, currency: levels.currency, agents }
  })
}

async function readFleet({ services, actor, query }: FleetCall, paging: PageRequest) {
  const { settings } = services
  const live = selectAgents(services)
    .where('agents.status', '!=', 'revoked')
    .where(ownedBy(actor, query.owner))
  return mapPage(await readPage(live, 'agents.id', paging), (row): views.FleetEntry => {
    const agent = viewAgent(row, settings)
    const { id, name, trustLevel, status, dailyCap, currency, lastSeenAt, nextStep } = agent
    return {
      ...{ id, name, trustLevel, status, dailyCap, currency, lastSeenAt, nextStep },
      ownerId: agent.owner.id,
      ownerName: agent.owner.name,
      score: agent.score.value,
      attention: attentionFor(agent, settings.now()),
    }
  })
}

const CSV_COLUMNS = [
  'id',
  'name',
  'ownerId',
  'ownerName',
  'trustLevel',
  'status',
  'score',
  'dailyCap',
  'currency',
  'lastSeenAt',
] as const

export const countAgents = route({
  method: 'GET',
  path: '/v1/levels',
  access: 'owner',
  summary: 'The limits of each level, and how many active agents it has',
  query: z.strictObject({ owner: fields.id.optional() }),
  reply: z.object({ items: z.array(views.levelCount) }),
  handle: async (call) => ({ items: await countByLevel(call) }),
})

export const getFleetReport = route({
  method: 'GET',
  path: '/v1/fleet-report',
  access: 'owner',
  summary: 'The agents that are not revoked, by level, with what needs attention. The CSV has all of them',
  query: fields.paging.extend({
    limit: z.coerce.number().int().min(1).max(MAX_REPORT_PAGE).default(MAX_REPORT_PAGE),
    owner: fields.id.optional(),
    format: z.enum(['json', 'csv']).optional(),
  }),
  reply: views
    .pageOf(views.fleetEntry)
    .extend({ generatedAt: z.string(), levels: z.array(views.levelCount) }),
  async handle(call) {
    const page = await readFleet(call, call.query)
    page.items.sort((a, b) => b.trustLevel.localeCompare(a.trustLevel))
    return { generatedAt: isoTime(call.services.settings.now()), levels: await countByLevel(call), ...page }
  },
  async *csv(call) {
    let text = csvLine([...CSV_COLUMNS, 'attention'])
    let cursor: string | undefined
    do {
      const { items, next } = await readFleet(call, { cursor, limit: MAX_REPORT_PAGE })
      for (const entry of items) {
        const attention = entry.attention.map(({ code }) => code).join(' ')
        text += csvLine([...CSV_COLUMNS.map((column) => entry[column]), attention])
      }
      yield text
      text = ''
      cursor = next ?? undefined
    } while (cursor)
  },
})
