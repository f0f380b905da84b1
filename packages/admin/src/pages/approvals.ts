import type { PendingApproval } from '@trustlatch/core'
import {
  button,
  type Content,
  card,
  facts,
  form,
  formatMoney,
  type Html,
  html,
  named,
  pageHeading,
  plural,
  time,
} from '@trustlatch/ui/internal'
import { type OperatorRequest, rootOf, type View } from './operator-request.js'
import { FROZEN, PAGE_SIZE, pager, spentToday, subjectCell, subjectLink } from './parts.js'

/** Text is shown as it is, and anything else as JSON, so that an approver sees every detail whole. */
const showDetail = (value: unknown): Html =>
  typeof value === 'string' ? named(value) : html`<code>${named(JSON.stringify(value))}</code>`

async function approvalCard(request: OperatorRequest, approval: PendingApproval): Promise<Html> {
  const { verifier, ledger, link } = request
  const { id, agent, onBehalfOf, method, path, amount, details = {}, requestedAt } = approval
  const caller = { ...agent, root: agent.delegatedBy?.[0] }
  const pair = { ...caller, person: onBehalfOf?.id }
  const root = { issuer: agent.issuer, id: rootOf(agent.id, caller.root) }
  const isDelegate = root.id !== agent.id
  const usage = ledger.store.count && (await verifier.usage(pair))
  // An agent can make a new delegate for each request, so a delegate's own total would tell the approver nothing.
  const rootUsage = usage && isDelegate ? await verifier.usage({ ...root, person: pair.person }) : usage
  const money = formatMoney(amount.value, amount.currency)
  const decide = (label: string, action: string, kind: 'primary' | 'quiet'): Html =>
    form(
      { action: link(action), layout: 'inline', hidden: { approval: id } },
      button(label, { kind, ariaLabel: `${label} ${money} for ${agent.id}` }),
    )
  const detailRows = Object.entries(details).map(([name, value]) => [named(name), showDetail(value)] as const)
  return card(html`${money} ${usage?.frozen && FROZEN}`, [
    facts([
      ['Agent', subjectCell(request, caller)],
      isDelegate && ['Root agent', subjectLink(request, root)],
      onBehalfOf && ['For', subjectLink(request, pair, named(onBehalfOf.id))],
      ['Request', html`<code>${named(`${method} ${path}`)}</code>`],
      ['Asked', time(requestedAt * 1000, ledger.now())],
      rootUsage && [isDelegate ? 'Its root spent today' : 'Spent today', spentToday(rootUsage)],
    ]),
    // Apart from the facts above, because a caller may choose the names of details too.
    detailRows.length > 0 && html`<details open><summary>Details</summary>${facts(detailRows)}</details>`,
    html`<div class="row">${decide('Approve', '/approve', 'primary')}${decide('Deny', '/deny', 'quiet')}</div>`,
  ])
}

export async function approvalsPage(request: OperatorRequest): Promise<View> {
  const after = request.fields.get('after') || undefined
  const found = await request.verifier.approvals({ limit: PAGE_SIZE + 1, after })
  const approvals = found.slice(0, PAGE_SIZE)
  const next = found.length > PAGE_SIZE ? approvals.at(-1)?.cursor : undefined
  const cards = await Promise.all(approvals.map((approval) => approvalCard(request, approval)))
  const count = next || after ? 'These requests wait' : plural(cards.length, 'request waits', 'requests wait')
  const lead: Content =
    cards.length > 0 &&
    `${count} for a person. An approval lets the agent make that request once, within an hour.`
  return {
    title: 'Approvals',
    section: 'approvals',
    content: [
      pageHeading('Approvals', lead),
      cards.length > 0
        ? html`<div class="halves">${cards}</div>`
        : html`<p class="empty">Nothing waits for an approval.</p>`,
      pager(request, '/', next),
    ],
  }
}
