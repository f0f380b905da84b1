import { isoTime } from '../db/paging.js'
import { readList } from '../db/tables.js'
import type { Settings } from '../lib/settings.js'
import type { AgentView, ListingView } from '../schemas/views.js'
import { type AgentRecord, rightsOf } from './agents.js'
import { nextStepOf } from './levels.js'
import { scoreOf } from './score.js'

export function didOf({ issuer }: Settings, id: string): string {
  return `did:web:${encodeURIComponent(new URL(issuer).host)}:agents:${id}`
}

/** What anyone may know of a listed agent. */
export function viewListing(agent: AgentRecord, settings: Settings): ListingView {
  return {
    id: agent.id,
    did: didOf(settings, agent.id),
    name: agent.name,
    owner: {
      id: agent.owner_id,
      name: agent.owner_name,
      domain: agent.owner_domain,
      vouched: agent.owner_vouched === 1,
    },
    status: agent.standing,
    trustLevel: agent.level,
    score: scoreOf(agent, settings.now()),
    capabilities: readList(agent.capabilities),
    createdAt: isoTime(agent.created_at),
  }
}

export function viewAgent(agent: AgentRecord, settings: Settings): AgentView {
  const { limits, ...rights } = rightsOf(agent)
  const { dailyAmount, ...otherLimits } = limits
  const { assigned_level: assigned, last_seen_at: lastSeen } = agent
  const suspender = agent.held ? 'admin' : 'owner'
  return {
    ...viewListing(agent, settings),
    ...rights,
    ...otherLimits,
    withheldScopes: readList(agent.scopes).filter((scope) => !rights.scopes.includes(scope)),
    dailyCap: dailyAmount,
    ownerCap: agent.daily_cap,
    listed: agent.listed === 1,
    certified: agent.certified === 1,
    assignedLevel: assigned && { trustLevel: assigned, reason: agent.assigned_reason ?? '' },
    suspendedBy: agent.status === 'suspended' ? suspender : null,
    ownerSuspended: agent.owner_suspended === 1,
    publicJwk: JSON.parse(agent.public_jwk),
    keyProved: agent.key_proved === 1,
    lastSeenAt: lastSeen === null ? null : isoTime(lastSeen),
    nextStep: nextStepOf(agent),
  }
}
