import { digestKey } from '../store/keys.js'
import type { ParsedLimits } from './parse.js'
import { SKEW_MS } from './periods.js'

/** Someone whose calls and spends are counted: an agent, a person, or a pair of both. */
export interface Account {
  group: string
  key: string
  /** For a delegate, the time after which its counters may be forgotten, since anyone can make more delegates. */
  endsAt?: number | undefined
}

/** Limits, and the account that they count on. */
export interface BoundLimits {
  limits: ParsedLimits
  account: Account
  /** Present if the limits came in a token, and not in a rule. */
  token?: { id: string | undefined; expiresAt: number | undefined }
}

/** Where one caller is counted. For an agent that acts for nobody, `agent`, `pair` and `person` are the same. */
export interface Accounts {
  /** The root agent, over all of its people. */
  agent: Account
  /** The root agent together with its person. */
  pair: Account
  /** The person, over all of their agents. */
  person: Account
  /** Every account that a spend adds to, whether or not a limit asks for it: another rule or a later token may. */
  totals: readonly Account[]
  tokenLimits: readonly BoundLimits[]
}

/** What the accounts are worked out from. */
export interface AccountHolder {
  issuer: string
  /** Root first. */
  links: readonly {
    id: string
    limits: ParsedLimits | undefined
    tokenId?: string | undefined
    expiresAt?: number | undefined
  }[]
  person: string | undefined
  /** Agents with the same pool share one pair with each person. */
  pool: string | undefined
  /** Whether the token's own limits count for the pair, and not for the agent. */
  limitsPerPair: boolean
}

export async function personAccount(issuer: string, person: string): Promise<Account> {
  const key = await digestKey(issuer, 'person', person)
  return { group: key, key }
}

/** A pair has a group of its own, whose name starts with its agent's so that a store can bound them together. */
export async function pairAccount(agentKey: string, person: string): Promise<Account> {
  const key = await digestKey(agentKey, 'pair', person)
  return { group: `${agentKey}~${key}`, key }
}

/** `tolerance` is how long after its expiry a token is still accepted, in milliseconds. */
export async function openAccounts(holder: AccountHolder, tolerance: number): Promise<Accounts> {
  const { issuer, links, pool } = holder
  const totals: Account[] = []
  for (const { id, expiresAt } of links) {
    const key = await digestKey(issuer, id)
    const root = totals[0]
    const endsAt = root && expiresAt !== undefined ? expiresAt * 1000 + tolerance + SKEW_MS : undefined
    totals.push({ group: root?.key ?? key, key, endsAt })
  }
  const chain = [...totals]
  const agent = chain[0] as Account
  let [pair, person] = [agent, agent]
  if (holder.person !== undefined) {
    const ownPair = await pairAccount(agent.key, holder.person)
    pair =
      pool === undefined ? ownPair : await pairAccount(await digestKey(issuer, 'pool', pool), holder.person)
    person = await personAccount(issuer, holder.person)
    // The pair comes first, so that a flood of new people meets their agent's quota before it reaches another.
    totals.unshift(...new Set([pair, ownPair, person]))
  }
  const tokenLimits = links.flatMap(({ limits, tokenId, expiresAt }, position): BoundLimits[] => {
    const account = holder.limitsPerPair ? pair : (chain[position] as Account)
    return limits ? [{ limits, account, token: { id: tokenId, expiresAt } }] : []
  })
  return { agent, pair, person, totals, tokenLimits }
}

/** A rule's limits count on the account that `per` names, or with a `name` on a separate one in the same group. */
export async function bindRuleLimits(limits: ParsedLimits, accounts: Accounts): Promise<BoundLimits> {
  const account = accounts[limits.per ?? 'pair']
  if (limits.name === undefined) return { limits, account }
  return { limits, account: { group: account.group, key: await digestKey(account.key, 'name', limits.name) } }
}
