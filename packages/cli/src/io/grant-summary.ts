import type { Limits, TrustLevel } from '@trustlatch/core'
import type { Grant } from '@trustlatch/core/internal'
import { formatExpiry } from '../input/time.js'
import { type Chain, grantsOf } from '../input/token.js'
import { table } from './output.js'

/** What a chain says of the agent at its end. Whether that can be believed is the caller's to say. */
export interface GrantSummary {
  id: string
  issuer: string | undefined
  trustLevel: TrustLevel
  scopes: readonly string[]
  score: number | undefined
  audience: readonly string[] | undefined
  wallets: readonly string[]
  /** Of each link that has any, root first. All apply. */
  limits: Limits[]
  keyId: string | undefined
  maxDepth: number
  statusIndex: number | undefined
  expiresAt: number
}

export async function summarise(chain: Chain): Promise<GrantSummary> {
  const grants = grantsOf(chain)
  const [{ score, status }] = grants
  const { trustLevel, scopes, audience, wallets, key, maxDepth, expiresAt } = grants.at(-1) as Grant
  const { iss } = chain[0].payload
  return {
    id: grants.map(({ subject }) => subject).join('>'),
    issuer: typeof iss === 'string' ? iss : undefined,
    trustLevel,
    scopes,
    score,
    audience,
    wallets,
    limits: grants.map(({ limits }) => limits.source).filter((limits) => Object.keys(limits).length > 0),
    keyId: await key?.thumbprint(),
    maxDepth,
    statusIndex: status?.index,
    expiresAt,
  }
}

export function summaryLines(summary: GrantSummary, now: number): string[] {
  return table([
    ['agent', summary.id],
    ['issuer', summary.issuer],
    ['level', summary.trustLevel],
    ['scopes', summary.scopes.join(' ') || 'none'],
    ['score', summary.score],
    ['audience', summary.audience?.join(' ') ?? 'any'],
    ['wallets', summary.wallets.join(' ') || undefined],
    ...summary.limits.map((limits) => ['limits', JSON.stringify(limits)]),
    ['key', summary.keyId ?? 'none: whoever holds the token can use it'],
    ['may delegate', summary.maxDepth ? `${summary.maxDepth} deep` : undefined],
    ['status index', summary.statusIndex],
    ['expires', formatExpiry(summary.expiresAt, now)],
  ])
}
