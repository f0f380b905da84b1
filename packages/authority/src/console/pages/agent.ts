import {
  type Content,
  card,
  codeBlock,
  facts,
  type Html,
  html,
  levelBadge,
  named,
  notice,
  pageHeading,
  tags,
  time,
} from '@trustlatch/ui/internal'
import { getAgent } from '../../routes/agents.js'
import { readTrail } from '../../routes/trail.js'
import type { AgentView } from '../../schemas/views.js'
import { type ConsolePage, isAdmin, run, type Visit } from '../kit/page.js'
import { agentCommand, lastSeen, limitTexts, ownerLink, statusBadge } from '../kit/parts.js'
import { AGENT_FORMS, whyNotResumable } from './agent-forms.js'
import { LEVEL_FORMS } from './level-forms.js'
import { badgeCard, scoreCard } from './listing-parts.js'
import { capExplanation } from './profile-inputs.js'
import { recentTrail } from './trail.js'

const note = (text: Content): Content => text && html`<small>${text}</small>`

function identityCard(visit: Visit, agent: AgentView): Html {
  const { owner, withheldScopes: withheld } = agent
  const hasRights = agent.status !== 'revoked'
  const withheldNote =
    withheld.length > 0 && html`Withheld while its owner may not grant them: ${tags(withheld)}`
  return card(
    'Identity and rights',
    facts([
      ['Id', html`<code>${agent.id}</code>`],
      ['DID', html`<code>${agent.did}</code>`],
      ['Owner', [ownerLink(owner), note(owner.domain)]],
      hasRights && ['Scopes', [tags(agent.scopes), note(withheldNote)]],
      hasRights && ['Limits', [limitTexts(agent).join(', '), note(capExplanation(agent))]],
      hasRights && ['Delegation depth', agent.maxDepth],
      ['Capabilities', tags(agent.capabilities)],
      ['Directory', agent.listed ? html`<a href="/directory/${agent.id}">Listed</a>` : 'Not listed'],
      ['Enrolled', time(agent.createdAt)],
      ['Last token', lastSeen(visit, agent.lastSeenAt)],
    ]),
  )
}

function levelCard(visit: Visit, agent: AgentView): Html {
  const { assignedLevel: assigned, nextStep: next, owner } = agent
  const canVouch = isAdmin(visit) && !owner.vouched
  const links = [
    LEVEL_FORMS.set.link(visit, agent),
    LEVEL_FORMS.clear.link(visit, agent),
    LEVEL_FORMS.certify.link(visit, agent),
    LEVEL_FORMS.decertify.link(visit, agent),
    canVouch &&
      html`<a class="button quiet" href="/console/owners/${owner.id}/vouch">Vouch for its owner</a>`,
    next?.trustLevel === 'L2' &&
      !assigned &&
      html`<a class="button quiet" href="/console/owners/${owner.id}/domain">Prove a domain</a>`,
  ].filter(Boolean)
  return card('Level', [
    assigned
      ? html`<p>The admin set it to ${assigned.trustLevel}: ${named(assigned.reason)}</p>`
      : html`<p>Its proofs give it ${agent.trustLevel}.</p>`,
    next && html`<p><strong>Next step, to ${next.trustLevel}:</strong> ${next.action}</p>`,
    links.length > 0 && html`<div class="row">${links}</div>`,
  ])
}

function walletCard(visit: Visit, agent: AgentView): Html {
  const command = agentCommand(
    visit,
    'wallet',
    `--id ${agent.id} --key agent.key --account eip155:8453:0xADDRESS`,
  )
  const remove = AGENT_FORMS.removeWallet.link(visit, agent)
  return card('Wallets', [
    html`<p>${tags(agent.wallets)}</p>`,
    remove && html`<p>${remove}</p>`,
    html`<p>To prove one, run this where the agent's key is. It prints a message for the wallet to sign, and the command that finishes the proof.</p>`,
    codeBlock(command),
  ])
}

function suspensionNotice(visit: Visit, agent: AgentView): Content {
  if (agent.status !== 'suspended') return undefined
  const reason = whyNotResumable(agent, visit) || `The ${agent.suspendedBy} suspended it.`
  const owner = agent.ownerSuspended && html` <a href="/console/owners/${agent.owner.id}">Go to the owner</a>`
  return notice('warn', [reason, owner], 'It gets no tokens')
}

export const agentPage: ConsolePage = {
  method: 'GET',
  path: '/console/agents/{id}',
  summary: 'One agent',
  async handle(visit) {
    const agent = await run(visit, getAgent)
    const trail = await run(visit, readTrail, { query: { agent: agent.id, limit: 10 } })
    const isLive = agent.status !== 'revoked'
    const { edit, suspend, resume, replaceKey, revoke } = AGENT_FORMS
    const actions =
      isLive && [edit, suspend, resume, replaceKey, revoke].map((form) => form.link(visit, agent))
    const content = [
      pageHeading(
        named(agent.name),
        html`${levelBadge(agent.trustLevel)} ${statusBadge(agent.status)}`,
        actions,
      ),
      suspensionNotice(visit, agent),
      html`<div class="columns">
        <div>${identityCard(visit, agent)}${isLive && walletCard(visit, agent)}</div>
        <div>${isLive && levelCard(visit, agent)}${scoreCard(agent)}${agent.listed && badgeCard(visit, agent)}</div></div>`,
      recentTrail(trail, `agent=${agent.id}`),
    ]
    return { title: agent.name, section: 'Agents', content }
  },
}
