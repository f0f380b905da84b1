// The schemas of replies. They type the code that builds them, and describe them in the OpenAPI document.
import { z } from 'zod'
import { GRADES } from '../model/score.js'
import { agentStatus, level, reportStatus } from './fields.js'

const string = z.string()
const strings = z.array(string)
const time = string.meta({ format: 'date-time' })

export const pageOf = <T extends z.ZodType>(item: T) =>
  z.object({ items: z.array(item), next: string.nullable() })

export const nextStep = z.object({ trustLevel: level, action: string }).nullable()

export const listing = z.object({
  id: string,
  did: string,
  name: string,
  owner: z.object({ id: string, name: string, domain: string.nullable() }),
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

export const agent = listing.extend({
  scopes: strings,
  dailyCap: string,
  currency: string,
  ownerCap: string.nullable(),
  wallets: strings,
  maxDepth: z.number(),
  listed: z.boolean(),
  certified: z.boolean(),
  publicJwk: z.record(string, string),
  nextStep,
})

export const owner = z.object({
  id: string,
  name: string,
  scopes: strings,
  maxAgents: z.number(),
  vouched: z.boolean(),
  suspended: z.boolean(),
  domain: string.nullable(),
  domainRecord: string.describe('The TXT record at _trustlatch.<domain> that proves a domain.'),
  createdAt: time,
})

export const apiKey = z.object({ id: string, createdAt: time })
export const code = z.object({ id: string, ownerId: string, name: string, scopes: strings, expiresAt: time })
export const report = z.object({
  id: string,
  agentId: string,
  reporter: string.nullable().describe('Hidden from the owner of the agent.'),
  summary: string,
  status: reportStatus,
  createdAt: time,
})
export const signingKeys = z.object({
  items: z.array(
    z.object({ kid: string, state: string.describe('next, signing or retiring'), signsFrom: time }),
  ),
})
export const trailEntry = z.object({
  seq: z.number(),
  at: time,
  actor: string,
  action: string,
  ownerId: string.nullable(),
  agentId: string.nullable(),
  detail: z.record(string, z.unknown()),
})
export const problem = z.object({ status: z.number(), title: string, code: string, detail: string })

export type ListingView = z.infer<typeof listing>
export type AgentView = z.infer<typeof agent>
export type OwnerView = z.infer<typeof owner>
export type ReportView = z.infer<typeof report>
export type TrailView = z.infer<typeof trailEntry>
