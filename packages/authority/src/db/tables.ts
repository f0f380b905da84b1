import type { TrustLevel } from '@trustlatch/core'
import type { Kysely } from 'kysely'

// Times are milliseconds since the epoch. Lists and keys are JSON text, and flags are 0 or 1, in both databases.
type Flag = 0 | 1

export interface OwnerRow {
  id: string
  name: string
  scopes: string
  max_agents: number
  vouched: Flag
  suspended: Flag
  domain: string | null
  contact: string | null
  /** How many status indexes its agents took on the UTC day `index_day`. */
  index_count: number
  index_day: number
  created_at: number
}

/** What an owner decides about an agent, at once or through a code. */
export interface ProfileRow {
  name: string
  scopes: string
  capabilities: string
  listed: Flag
  daily_cap: string | null
  max_depth: number
}

export interface AgentRow extends ProfileRow {
  id: string
  owner_id: string
  public_jwk: string
  key_proved: Flag
  wallets: string
  certified: Flag
  /** The level that the admin set in place of the proofs, and why. */
  assigned_level: TrustLevel | null
  assigned_reason: string | null
  status: 'active' | 'suspended' | 'revoked'
  /** A suspension by the admin, which the owner cannot lift. */
  held: Flag
  /** Shared by all of its live tokens. Null until the next token needs one. */
  status_index: number | null
  created_at: number
}

export interface CodeRow extends ProfileRow {
  id: string
  hash: string
  owner_id: string
  expires_at: number
}

export interface ApplicationRow {
  /** The future agent's id. */
  id: string
  name: string
  contact: string
  public_jwk: string
  key_proved: Flag
  /** A hash of the address that it came from, while it is pending. */
  address: string
  state: 'pending' | 'accepted' | 'rejected'
  owner_id: string | null
  created_at: number
  expires_at: number
}

export interface ReportRow {
  id: string
  agent_id: string
  /** The agent's owner. */
  owner_id: string
  reporter: string
  summary: string
  status: 'open' | 'upheld' | 'dismissed'
  created_at: number
}

export interface SigningKeyRow {
  kid: string
  public_jwk: string
  /** A JWK, or a compact JWE of one. */
  private_jwk: string
  signs_from: number
}

export interface TrailRow {
  seq: number
  at: number
  actor: string
  action: string
  owner_id: string | null
  agent_id: string | null
  detail: string
  /** The API key that acted. Entries from schema 1 have none. */
  key_id: string | null
  /** Random. It tells two entries apart that got the same `seq` before and after a failover. */
  mark: string | null
}

export interface Tables {
  counters: { name: 'change' | 'status_index'; value: number }
  owners: OwnerRow
  /** The admin's key has no owner. */
  api_keys: { id: string; hash: string; owner_id: string | null; created_at: number }
  sessions: { hash: string; key_id: string; expires_at: number }
  agents: AgentRow
  /** Apart from `agents`, so that a renewal never waits for the lock of a change. */
  last_seen: { agent_id: string; at: number }
  applications: ApplicationRow
  codes: CodeRow
  /** A row for each capability of a listed agent, and one with the empty capability. */
  listings: { capability: string; owner_id: string; agent_id: string }
  /** `seq` is the change that retired the index. */
  retired_indexes: { idx: number; seq: number }
  challenges: { agent_id: string; account: string; message: string; expires_at: number }
  endorsements: { agent_id: string; owner_id: string }
  reports: ReportRow
  signing_keys: SigningKeyRow
  nonces: { hash: string; expires_at: number }
  trail: TrailRow
  /** `value` is JSON. */
  settings: { name: 'levels'; value: string }
  /** The console's forms that were carried out. `receipt` is encrypted with the cookie of their session. */
  submissions: { hash: string; receipt: string | null; expires_at: number }
  migrations: { version: number }
}

export type Db = Kysely<Tables>

export const flag = (value: boolean): Flag => (value ? 1 : 0)
export const readList = (json: string): string[] => JSON.parse(json)
