// What the fleet report tells an owner to look at.
import { micros } from '../lib/levels.js'
import { DAY } from '../lib/settings.js'
import type { AgentView, Attention } from '../schemas/views.js'

const IDLE_DAYS = 30

interface Finding extends Attention {
  applies(agent: AgentView, now: number): boolean
}

const FINDINGS: readonly Finding[] = [
  {
    code: 'suspended',
    detail: 'It is suspended, and gets no token.',
    applies: ({ status }) => status === 'suspended',
  },
  {
    code: 'key_unproved',
    detail: 'It has not proved its key.',
    applies: ({ keyProved }) => !keyProved,
  },
  {
    code: 'never_seen',
    detail: 'No token is on record for it.',
    applies: ({ keyProved, lastSeenAt }) => keyProved && lastSeenAt === null,
  },
  {
    code: 'idle',
    detail: `It has taken no token for ${IDLE_DAYS} days. Revoke it if it is no longer used.`,
    applies: ({ lastSeenAt }, now) => lastSeenAt !== null && now - Date.parse(lastSeenAt) >= IDLE_DAYS * DAY,
  },
  {
    code: 'scopes_withheld',
    detail: 'Its tokens lack scopes that its owner may no longer grant.',
    applies: ({ withheldScopes }) => withheldScopes.length > 0,
  },
  {
    code: 'cap_above_level',
    detail: "Its own daily cap is above its level's, which applies instead.",
    applies: (agent) => isCapAboveLevel(agent),
  },
  {
    code: 'incidents',
    detail: 'Upheld reports against its owner lower its score.',
    applies: ({ score }) => score.breakdown.incidents < 0,
  },
]

export function isCapAboveLevel({ ownerCap, dailyCap }: AgentView): boolean {
  return ownerCap !== null && micros(ownerCap) > micros(dailyCap)
}

export function attentionFor(agent: AgentView, now: number): Attention[] {
  return FINDINGS.filter(({ applies }) => applies(agent, now)).map(({ code, detail }) => ({ code, detail }))
}
