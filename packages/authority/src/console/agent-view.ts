import { html } from 'hono/html'
import type { AgentView } from '../http/views.js'
import { button, dollars, field, form, named, pill, tags, time } from './layout.js'
import type { Html } from './page.js'
import { keyField, profileFields } from './profile-form.js'
import type { Session } from './session.js'

function facts(agent: AgentView): Html {
  const { owner } = agent
  // Browsers keep a badge for a minute, and this one must show a change at once.
  const fresh = `${agent.status}-${agent.trustLevel}-${agent.score.grade}`
  return html`<section class="card"><h2>Identity and rights</h2><dl>
    <dt>Id</dt><dd><code>${agent.id}</code></dd>
    <dt>DID</dt><dd><code>${agent.did}</code></dd>
    <dt>Owner</dt><dd><a href="/console/owners/${owner.id}">${named(owner.name)}</a>${owner.domain && html`<small>${owner.domain}</small>`}</dd>
    <dt>Scopes</dt><dd>${tags(agent.scopes)}</dd>
    <dt>Daily cap</dt><dd>${dollars(agent.dailyCap)}</dd>
    <dt>Wallets</dt><dd>${tags(agent.wallets)}</dd>
    <dt>Capabilities</dt><dd>${tags(agent.capabilities)}</dd>
    <dt>Directory</dt><dd>${agent.listed ? html`<img alt="Listed" src="/v1/directory/${agent.id}/badge.svg?${fresh}">` : 'Not listed'}</dd>
    <dt>Enrolled</dt><dd>${time(agent.createdAt)}</dd></dl></section>`
}

function score({ score: { value, grade, breakdown } }: AgentView): Html {
  return html`<section class="card"><h2>Score</h2>
    <span class="figure">${value} <span>of 100 · grade ${grade}</span></span><dl class="points">
    <dt>Age</dt><dd>${breakdown.age} of 20</dd><dt>Proofs</dt><dd>${breakdown.proofs} of 50</dd>
    <dt>Endorsements</dt><dd>${breakdown.endorsements} of 30</dd><dt>Incidents</dt><dd>${breakdown.incidents}</dd></dl></section>`
}

function actions(agent: AgentView, session: Session): Html {
  const path = `/console/agents/${agent.id}`
  const isAdmin = session.actor.role === 'admin'
  const revoke = html`${field('Reason', 'reason')}
    <label class="check"><input type="checkbox" required> I understand that this is final</label>
    <button class="danger">Revoke for good</button>`
  return html`<section class="card"><h2>Actions</h2>
    ${isAdmin && agent.trustLevel === 'L1' && button(session, `${path}/vouch`, 'Vouch for its owner')}
    ${isAdmin && agent.trustLevel === 'L3' && button(session, `${path}/certify`, 'Promote to L4')}
    ${isAdmin && agent.certified && button(session, `${path}/decertify`, 'Withdraw certification')}
    ${agent.status === 'active' ? button(session, `${path}/suspend`, 'Suspend') : button(session, `${path}/resume`, 'Resume')}
    <details><summary>Edit</summary>${form(session, `${path}/change`, html`${profileFields(agent)}<button>Save</button>`)}</details>
    <details><summary>Rotate key</summary>${form(session, `${path}/key`, html`${keyField('New public JWK')}<button>Replace the key</button>`)}</details>
    <details><summary>Revoke</summary>${form(session, `${path}/revoke`, revoke)}</details></section>`
}

export function agentDetails(agent: AgentView, session: Session): Html {
  const { nextStep: next, status } = agent
  return html`<h1>${named(agent.name)}</h1><p class="lead">${pill(agent.trustLevel)} ${pill(status)}</p>
    ${next && html`<p class="step"><strong>Next step, to ${next.trustLevel}:</strong> ${next.action}</p>`}
    <div class="columns"><div>${facts(agent)}</div><div>${score(agent)}${status !== 'revoked' && actions(agent, session)}</div></div>`
}
