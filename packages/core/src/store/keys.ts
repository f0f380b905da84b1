import { andThen } from '../lib/async.js'
import { sha256 } from '../lib/hash.js'
import type { Async } from '../types.js'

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
 * `agent` is `digestKey(issuer, id)`.
 */
export const KEYS = {
  nonce: (key: string) => `n:${key}`,
  frozen: (agent: string) => `f:${agent}`,
  tokenRate: (agent: string, perSeconds: number, window: number) => `r:${agent}:${perSeconds}:${window}`,
  ruleRate: (max: number, perSeconds: number, window: number) => `rr:${max}:${perSeconds}:${window}`,
  tokenUses: (tokenId: string) => `u:${tokenId}`,
  ruleUses: (max: number) => `ru:${max}`,
  daily: (agent: string, currency: string, day: number) => `d:${agent}:${currency}:${day}`,
  spend: (digest: string) => `s:${digest}`,
  approval: (request: string) => `a:${request}`,
  ticket: (ticket: string) => `t:${ticket}`,
  ticketDecided: (ticket: string) => `td:${ticket}`,
  ticketUsed: (ticket: string) => `tu:${ticket}`,
}
