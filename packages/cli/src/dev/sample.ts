// The sample API's routes, and the agents and switches that the playground offers.
import type { Amount, Rule } from '@trustlatch/core'
import type { IssueOptions } from '@trustlatch/issuer'

export const ROUTES = {
  'GET /api/whoami': { minTrust: 'L1' },
  'POST /api/orders': { minTrust: 'L2', scopes: ['orders:write'] },
  'POST /api/charges': {
    minTrust: 'L3',
    scopes: ['payments:write'],
    amount: (request) => request.clone().json() as Promise<Amount>,
  },
} satisfies Record<string, Rule>

export interface Choice {
  label: string
  about: string
}

export interface SampleAgent extends Choice {
  grant: IssueOptions
  bearer?: boolean
  /** The agent is this child of `grant`. */
  child?: Pick<IssueOptions, 'subject' | 'scopes' | 'limits'>
}

export const BILLING: IssueOptions = {
  subject: 'billing-bot',
  trustLevel: 'L3',
  scopes: ['orders:write', 'payments:write'],
  limits: { currency: 'USD', maxAmount: '100' },
  maxDepth: 1,
}

export const AGENTS: Record<string, SampleAgent> = {
  billing: { label: 'billing-bot', about: 'L3, pays up to $100 a call', grant: BILLING },
  delegate: {
    label: 'billing-bot>refunds',
    about: 'Its delegate, up to $20',
    grant: BILLING,
    child: { subject: 'refunds', scopes: ['payments:write'], limits: { currency: 'USD', maxAmount: '20' } },
  },
  shop: {
    label: 'shop-bot',
    about: 'L2, places orders',
    grant: { subject: 'shop-bot', trustLevel: 'L2', scopes: ['orders:write'] },
  },
  reader: {
    label: 'reader-bot',
    about: 'L1, bearer token, no key',
    grant: { subject: 'reader-bot', trustLevel: 'L1' },
    bearer: true,
  },
}

export interface SampleCall extends Choice {
  label: keyof typeof ROUTES
  body?: object
  /** What is sent in its place after tampering. */
  tampered?: object
}

const charge = (value: string): SampleCall => ({
  label: 'POST /api/charges',
  about: `$${value}, needs L3`,
  body: { value: `${value}.00`, currency: 'USD', to: 'supplier' },
  tampered: { value: `${value}.00`, currency: 'USD', to: 'attacker' },
})

export const CALLS: Record<string, SampleCall> = {
  small: charge('15'),
  large: charge('75'),
  order: {
    label: 'POST /api/orders',
    about: 'Needs L2, orders:write',
    body: { item: 'tea', count: 1 },
    tampered: { item: 'tea', count: 900 },
  },
  whoami: { label: 'GET /api/whoami', about: 'Needs L1' },
}

export const SWITCHES = {
  tamper: { label: 'Tamper', about: 'Change the body after signing' },
  replay: { label: 'Replay', about: 'Send the same request twice' },
  expire: { label: 'Expire', about: 'Use a token that has run out' },
  revoke: { label: 'Revoke', about: 'Use a token that the issuer revoked' },
  steal: { label: 'Steal', about: "Use the token without the agent's key" },
} satisfies Record<string, Choice>
