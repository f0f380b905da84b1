// The sample API's routes, and the agents and switches that the playground offers.
import type { Amount, Rule, TrustLevel } from '@trustlatch/core'
import type { IssueOptions } from '@trustlatch/issuer'

export const OPERATOR_PATH = '/admin'

export const ROUTES = {
  'GET /api/whoami': { minTrust: 'L1' },
  'POST /api/orders': { minTrust: 'L2', scopes: ['orders:write'] },
  'POST /api/charges': {
    minTrust: 'L3',
    scopes: ['payments:write'],
    amount: (request) => request.clone().json() as Promise<Amount>,
    approvalDetails: async (request) => ({ payee: ((await request.clone().json()) as { to?: unknown }).to }),
  },
} satisfies Record<string, Rule>

export interface Choice {
  label: string
  about: string
}

export interface SampleAgent extends Choice {
  grant: IssueOptions & { trustLevel: TrustLevel }
  bearer?: boolean
  /** The agent is this child of `grant`. */
  child?: Pick<IssueOptions, 'subject' | 'scopes' | 'limits'>
}

const BILLING: SampleAgent['grant'] = {
  subject: 'billing-bot',
  trustLevel: 'L3',
  scopes: ['orders:write', 'payments:write'],
  limits: { currency: 'USD', maxAmount: '100', approvalAbove: '80' },
  maxDepth: 1,
}

export const AGENTS: Record<string, SampleAgent> = {
  billing: { label: 'billing-bot', about: 'Up to $100, approval above $80', grant: BILLING },
  delegate: {
    label: 'billing-bot>refunds',
    about: 'Its delegate, up to $20',
    grant: BILLING,
    child: { subject: 'refunds', scopes: ['payments:write'], limits: { currency: 'USD', maxAmount: '20' } },
  },
  shop: {
    label: 'shop-bot',
    about: 'Places orders',
    grant: { subject: 'shop-bot', trustLevel: 'L2', scopes: ['orders:write'] },
  },
  reader: {
    label: 'reader-bot',
    about: 'Has a bearer token, no key',
    grant: { subject: 'reader-bot', trustLevel: 'L1' },
    bearer: true,
  },
}

export interface SampleCall extends Choice {
  label: keyof typeof ROUTES
  body?: Record<string, string | number>
  /** The field that tampering changes, and its new value. */
  tampered?: [name: string, value: string | number]
}

const charge = (value: string): SampleCall => ({
  label: 'POST /api/charges',
  about: `Pay $${value}`,
  body: { value: `${value}.00`, currency: 'USD', to: 'supplier' },
  tampered: ['to', 'attacker'],
})

export const CALLS: Record<string, SampleCall> = {
  small: charge('15'),
  large: charge('75'),
  held: charge('95'),
  order: {
    label: 'POST /api/orders',
    about: 'Order tea',
    body: { item: 'tea', count: 1 },
    tampered: ['count', 900],
  },
  whoami: { label: 'GET /api/whoami', about: 'Ask who is calling' },
}

export const SWITCHES = {
  tamper: { label: 'Tamper', about: 'Change the request after signing' },
  replay: { label: 'Replay', about: 'Send the same request twice' },
  expire: { label: 'Expire', about: 'Use a token that has run out' },
  revoke: { label: 'Revoke', about: 'Use a token that the issuer revoked' },
  steal: { label: 'Steal', about: "Use the token without the agent's key" },
} satisfies Record<string, Choice>
