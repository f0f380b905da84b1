import { dayAt } from '@trustlatch/core/internal'
import {
  button,
  type Content,
  field,
  form,
  formatCount,
  html,
  levelBadge,
  named,
  notice,
  pageHeading,
  table,
  time,
} from '@trustlatch/ui/internal'
import type { Profile } from '../activity/profile.js'
import { type Counts, listAgents, readCounts, SEARCH_WINDOW } from '../activity/read.js'
import { catchUp } from '../activity/recorder.js'
import { type OperatorRequest, toQuery, type View } from './operator-request.js'
import { findOwnFreeze } from './own-freeze.js'
import {
  FROZEN,
  KIND_LABELS,
  lines,
  PAGE_SIZE,
  pager,
  spentToday,
  subjectLink,
  unfreezeButton,
} from './parts.js'

const REASONS_SHOWN = 3
const MAX_SEARCH_LENGTH = 1000

function topReasons({ refusals }: Counts): Content {
  const reasons = refusals
    .slice(0, REASONS_SHOWN)
    .map(
      ({ kind, code, count }) =>
        html`${formatCount(count)} <code>${named(code)}</code>${
          kind !== 'refused' && html` <span class="muted">${KIND_LABELS[kind].toLowerCase()}</span>`
        }`,
    )
  const others = refusals.slice(REASONS_SHOWN).reduce((sum, { count }) => sum + count, 0)
  return lines(others > 0 ? [...reasons, html`${formatCount(others)} for other reasons`] : reasons, 'None')
}

async function agentRow(request: OperatorRequest, profile: Profile, now: number): Promise<Content[]> {
  const { verifier, ledger, link } = request
  const { issuer, id, trustLevel, owner, lastCall } = profile
  const agent = { issuer, id }
  const [counts, usage] = await Promise.all([
    readCounts(ledger.store, profile, dayAt(now)),
    verifier.usage(agent),
  ])
  const freeze = usage.frozen && (await findOwnFreeze(ledger, agent))
  return [
    html`${subjectLink(request, agent)} ${trustLevel && levelBadge(trustLevel)} ${usage.frozen && FROZEN}<small>${
      owner && html`${named(owner)}, `
    }${named(issuer)}</small>`,
    lastCall ? time(lastCall.at, now) : html`<span class="muted">None verified</span>`,
    formatCount(counts.calls),
    topReasons(counts),
    spentToday(usage),
    freeze
      ? unfreezeButton(request, freeze)
      : html`<a class="button quiet" href="${link('/agent', toQuery(agent))}#freeze" aria-label="Freeze ${id}">Freeze</a>`,
  ]
}

export async function agentsPage(request: OperatorRequest): Promise<View> {
  const { ledger, fields, link } = request
  const search = (fields.get('q') ?? '').trim().slice(0, MAX_SEARCH_LENGTH)
  const after = fields.get('after') || undefined
  await catchUp(ledger.sharedStore)
  const { profiles, next } = await listAgents(ledger.store, {
    limit: PAGE_SIZE,
    after,
    search,
    issuers: ledger.issuers.names,
  })
  const now = Date.now()
  const rows = await Promise.all(profiles.map((profile) => agentRow(request, profile, now)))
  const isPartial = search !== '' && next !== undefined && rows.length < PAGE_SIZE
  return {
    title: 'Agents',
    section: 'agents',
    content: [
      pageHeading(
        'Agents',
        'Who called in the last week, latest first. Figures are for the UTC day, and include delegates.',
      ),
      form({ action: link('/agents'), method: 'get', layout: 'row' }, [
        field({ label: 'Search by id, issuer, owner or person', name: 'q', type: 'search', value: search }),
        button('Search', { kind: 'quiet' }),
      ]),
      isPartial &&
        notice(
          'info',
          `This searched ${formatCount(SEARCH_WINDOW)} agents. Press Older to search on, or give a whole id, which is always found.`,
        ),
      table({
        label: 'Agents',
        columns: [
          'Agent',
          'Last call',
          { heading: 'Calls today', kind: 'number' },
          'Refusals today',
          { heading: 'Spent today', kind: 'number' },
          { heading: 'Action', kind: 'actions' },
        ],
        rows,
        empty:
          search || after
            ? 'No agent was found.'
            : html`No agent has called yet. Calls show here if the verifier has <code>onDecision: activity({ store })</code>.`,
      }),
      pager(request, '/agents', next, { q: search || undefined }),
    ],
  }
}
