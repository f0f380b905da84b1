import { type Async, andThen } from '../lib/async.js'
import { sha256 } from '../lib/hash.js'

/** The length of a {@link digestKey}: 132 bits. */
const KEY_LENGTH = 22

/** A name of fixed size for `parts`, in which no caller's text survives. */
export function digestKey(...parts: (string | number)[]): Async<string> {
  return andThen(sha256(JSON.stringify(parts)), (digest) => digest.slice(0, KEY_LENGTH))
}

/** The store group of an agent: the key of its root, which is what its id starts with. */
export function groupOf({ issuer, id }: { issuer: string; id: string }): Async<string> {
  return digestKey(issuer, id.split('>', 1)[0] as string)
}

/**
 * The keys that the core writes. They outlive a release in a shared store, so a name never changes its meaning.
 * `account` is the key of an agent, a person or a pair, as `limits/accounts.ts` makes it.
 */
export const KEYS = {
  nonce: (key: string) => `n:${key}`,
  frozen: (account: string) => `f:${account}`,

  // The key of a rate is followed by the number of its window.
  tokenRate: (account: string, perSeconds: number) => `r:${account}:${perSeconds}`,
  ruleRate: (max: number, perSeconds: number) => `rr:${max}:${perSeconds}`,
  namedRate: (account: string, perSeconds: number) => `nr:${account}:${perSeconds}`,
  tokenUses: (tokenId: string) => `u:${tokenId}`,
  ruleUses: (max: number) => `ru:${max}`,
  namedUses: (account: string) => `nu:${account}`,
  /** The mark of a reserved use or approval. */
  held: (id: string) => `h:${id}`,

  daily: (account: string, currency: string, day: number) => `d:${account}:${currency}:${day}`,
  monthly: (account: string, currency: string, month: number) => `m:${account}:${currency}:${month}`,
  /** The mark of a spend. The next two keys are named after it. */
  spend: (digest: string) => `s:${digest}`,
  spendReducedTo: (mark: string) => `${mark}:to`,
  spendPartlyReleased: (mark: string) => `${mark}:part`,

  idempotency: (key: string) => `i:${key}`,
  idempotencyLock: (key: string, previousAttempt: string) => `il:${key}:${previousAttempt}`,
  retried: (attempt: string) => `ir:${attempt}`,

  approval: (request: string) => `a:${request}`,
  approvalGrant: (request: string) => `ag:${request}`,
  approvalDenial: (request: string) => `ad:${request}`,
  approvalLock: (request: string, previousTicket: string) => `al:${request}:${previousTicket}`,
  approvalsAsked: (day: number) => `an:${day}`,
  ticket: (ticket: string) => `t:${ticket}`,
  ticketDecided: (ticket: string) => `td:${ticket}`,
  ticketDenied: (ticket: string) => `tn:${ticket}`,
  ticketUsed: (ticket: string) => `tu:${ticket}`,
}

/** The lists that the core keeps, where the store has `record`. */
export const LISTS = { approvals: 'approvals', freezes: 'freezes', currencies: 'currencies' }
