import type { TrustLevel } from '@trustlatch/core'
import { DAY } from '../lib/settings.js'
import { GRADES } from '../schemas/views.js'

/** How long an upheld report counts. */
export const INCIDENT_MEMORY = 365 * DAY

const PROOF_POINTS: Record<TrustLevel, number> = { L0: 0, L1: 10, L2: 25, L3: 40, L4: 50 }

export interface ScoreFacts {
  level: TrustLevel
  created_at: number
  /** Other owners who endorse the agent, and are themselves verified and active. */
  endorsers: number
  /** Upheld against any agent of the same owner, so that a new agent is no clean slate. */
  incidents: number
}

export interface Score {
  value: number
  grade: (typeof GRADES)[number]
  breakdown: { age: number; proofs: number; endorsements: number; incidents: number }
}

/** No term counts agents, so making more of them raises nothing. */
export function scoreOf(
  { level, created_at: createdAt, endorsers, incidents }: ScoreFacts,
  now: number,
): Score {
  const breakdown = {
    age: Math.min(20, Math.floor(Math.max(0, now - createdAt) / (9 * DAY))),
    proofs: PROOF_POINTS[level],
    endorsements: Math.min(30, 6 * endorsers),
    incidents: 0 - 15 * incidents,
  }
  const value = Math.max(
    0,
    Object.values(breakdown).reduce((sum, points) => sum + points),
  )
  return { value, grade: GRADES.find((_, index) => value >= 80 - 20 * index) ?? 'F', breakdown }
}
