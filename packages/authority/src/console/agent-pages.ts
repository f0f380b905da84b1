import { html } from 'hono/html'
import * as agents from '../routes/agents.js'
import { readTrail } from '../routes/operations.js'
import { changeOwner } from '../routes/owners.js'
import { actionForms } from './action-forms.js'
import { agentDetails } from './agent-view.js'
import { dollars, named, older, pill, table } from './layout.js'
import type { ConsolePage, SignedInVisit } from './page.js'
import { readKey, readProfile } from './profile-form.js'
import { trailTable } from './record-pages.js'

const MEANINGS = { L0: 'Unproved', L1: 'Key', L2: 'Owner', L3: 'Wallet', L4: 'Certified' }

const ACTIONS: Record<string, (visit: SignedInVisit) => Promise<unknown>> = {
  suspend: ({ run }) => run(agents.suspendAgent),
  resume: ({ run }) => run(agents.resumeAgent),
  revoke: ({ run, form }) => run(agents.revokeAgent, { body: { reason: form.reason } }),
  certify: ({ run }) => run(agents.certifyAgent),
  decertify: ({ run }) => run(agents.decertifyAgent),
  change: ({ run, form }) => run(agents.changeAgent, { body: readProfile(form) }),
  key: ({ run, form }) => run(agents.rotateAgentKey, { body: readKey(form) }),
  async vouch({ run }) {
    const { owner } = await run(agents.getAgent)
    return run(changeOwner, { params: { id: owner.id }, body: { vouched: true } })
  },
}

export const AGENT_PAGES: ConsolePage[] = [
  {
    method: 'GET',
    path: '/console',
    summary: 'Agents by level',
    async handle({ run, form: { level, owner, cursor } }) {
      const query = { trustLevel: level, status: level && 'active', owner, cursor }
      const { items, next } = await run(agents.listAgents, { query })
      const tiles = (await run(agents.countAgents)).items.map(
        ({
          trustLevel,
          dailyCap,
          agents: count,
        }) => html`<a class="card" aria-current="${String(trustLevel === level)}"
          href="${trustLevel === level ? '/console' : `?level=${trustLevel}`}">${pill(trustLevel)} ${MEANINGS[trustLevel]}
          <span class="figure">${count.toLocaleString('en-US')}</span><small>${dailyCap === '0' ? 'No spending' : `Up to ${dollars(dailyCap)} a day`}</small></a>`,
      )
      const rows = items.map((agent) => [
        html`<a href="/console/agents/${agent.id}">${named(agent.name)}</a><small><code>${agent.id}</code></small>`,
        named(agent.owner.name),
        pill(agent.trustLevel),
        pill(agent.status),
        html`${agent.score.value}&nbsp;<span class="muted">${agent.score.grade}</span>`,
        dollars(agent.dailyCap),
      ])
      const content = html`<h1>Agents</h1><p class="lead">Active agents at each level. Choose a level to see only those.</p>
        <div class="tiles">${tiles}</div>
        ${table(['Agent', 'Owner', 'Level', 'Status', 'Score', 'Daily cap'], rows, 'No agents here yet.')}${older(next, { level, owner })}`
      return { title: 'Agents', section: 'Agents', content }
    },
  },
  {
    method: 'GET',
    path: '/console/agents/{id}',
    summary: 'One agent',
    async handle({ run, session }) {
      const agent = await run(agents.getAgent)
      const { items, next } = await run(readTrail, { query: { agent: agent.id, limit: 10 } })
      const content = html`${agentDetails(agent, session)}<h2>Trail</h2>${trailTable(items)}
        ${next && html`<p class="more"><a href="/console/trail?agent=${agent.id}">The whole trail</a></p>`}`
      return { title: agent.name, section: 'Agents', content }
    },
  },
  ...actionForms('agent', ACTIONS),
]
