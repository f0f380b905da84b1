// The schemas of replies. They type the code that builds them, and describe them in the OpenAPI document.
import { z } from 'zod'
import { agentStatus, applicationState, level, reportStatus } from './fields.js'

export const GRADES = ['A', 'B', 'C', 'D', 'F'] as const

const string = z.string()
const strings = z.array(string)
const time = string.meta({ format: 'date-time' })

export const pageOf = <T extends z.ZodType>(item: T) =>
  z.object({ items: z.array(item), next: string.nullable(), previous: string.nullable() })

export const nextStep = z.object({ trustLevel: level, action: string }).nullable()

export const listing = z.object({
  id: string,
  did: string,
  name: string,
  owner: z.object({ id: string, name: string, domain: string.nullable(), vouched: z.boolean() }),
  status: agentStatus,
  trustLevel: level,
  score: z.object({
    value: z.number(),
    grade: z.enum(GRADES),
    breakdown: z.object({
      age: z.number(),
      proofs: z.number(),
      endorsements: z.number(),
      incidents: z.number(),
    }),
  }),
  capabilities: strings,
  createdAt: time,
})

/** A level's limits beside the daily one. */
const otherLimits = {
  maxAmount: string.optional(),
  approvalAbove: string.optional(),
  rate: z.object({ max: z.number(), perSeconds: z.number() }).optional(),
}

export const agent = listing.extend({
  scopes: strings,
  withheldScopes: strings.describe('Granted, but left out of tokens while the owner may not grant them.'),
  dailyCap: string,
  ...otherLimits,
  currency: string,
  ownerCap: string.nullable(),
  wallets: strings,
  maxDepth: z.number(),
  listed: z.boolean(),
  certified: z.boolean(),
  assignedLevel: z.object({ trustLevel: level, reason: string }).nullable().describe('Set by the admin.'),
  suspendedBy: z.enum(['admin', 'owner']).nullable().describe('Who suspended the agent itself.'),
  ownerSuspended: z.boolean(),
  publicJwk: z.record(string, string),
  keyProved: z.boolean(),
  lastSeenAt: time.nullable().describe('When it last took a token.'),
  nextStep,
})

export const levelCount = z.object({
  trustLevel: level,
  dailyCap: string,
  ...otherLimits,
  currency: string,
  agents: z.number(),
})

const attention = z.object({ code: string, detail: string })

export const fleetEntry = agent
  .pick({
    id: true,
    name: true,
    trustLevel: true,
    status: true,
    dailyCap: true,
    currency: true,
    lastSeenAt: true,
    nextStep: true,
  })
  .extend({ ownerId: string, ownerName: string, score: z.number(), attention: z.array(attention) })

export const application = z.object({
  id: string,
  state: applicationState,
  name: string,
  contact: string,
  publicJwk: z.record(string, string),
  keyProved: z.boolean(),
  ownerId: string.nullable(),
  createdAt: time,
})

export const owner = z.object({
  id: string,
  name: string,
  scopes: strings,
  contact: string.nullable(),
  maxAgents: z.number(),
  liveAgents: z.number().describe('Those that are not revoked, and so count against maxAgents.'),
  vouched: z.boolean(),
  suspended: z.boolean(),
  domain: string.nullable(),
  domainRecord: string.describe('The TXT record at _trustlatch.<domain> that proves a domain.'),
  createdAt: time,
})

export const apiKey = z.object({ id: string, createdAt: time })
export const code = z.object({
  id: string,
  ownerId: string,
  ownerName: string,
  name: string,
  scopes: strings,
  expiresAt: time,
})
export const report = z.object({
  id: string,
  agentId: string,
  agentName: string.nullable().describe("Hidden if the agent is another owner's and is not listed."),
  reporter: string.nullable().describe('Hidden from the owner of the agent.'),
  reporterName: string.nullable(),
  summary: string,
  status: reportStatus,
  createdAt: time,
})
export const signingKeys = z.object({
  items: z.array(
    z.object({
      kid: string,
      state: string.describe('next, signing or retiring'),
      signsFrom: time,
      signsUntil: time,
    }),
  ),
})
export const trailEntry = z.object({
  seq: z.number(),
  at: time,
  actor: string,
  actorName: string.nullable(),
  keyId: string.nullable().describe('The API key that acted. An owner sees only its own.'),
  action: string,
  ownerId: string.nullable(),
  ownerName: string.nullable(),
  agentId: string.nullable(),
  agentName: string.nullable(),
  detail: z.record(string, z.unknown()),
})
export const problem = z.object({ status: z.number(), title: string, code: string, detail: string })

export type ListingView = z.infer<typeof listing>
export type AgentView = z.infer<typeof agent>
export type OwnerView = z.infer<typeof owner>
export type ReportView = z.infer<typeof report>
export type TrailView = z.infer<typeof trailEntry>
export type ApplicationView = z.infer<typeof application>
export type CodeView = z.infer<typeof code>
export type LevelView = z.infer<typeof levelCount>
export type FleetEntry = z.infer<typeof fleetEntry>
export type Attention = z.infer<typeof attention>
export type NextStep = z.infer<typeof nextStep>
