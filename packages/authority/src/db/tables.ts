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
}

export interface Tables {
  counters: { name: 'change' | 'status_index'; value: number }
  owners: OwnerRow
  /** The admin's key has no owner. */
  api_keys: { id: string; hash: string; owner_id: string | null; created_at: number }
  sessions: { hash: string; key_id: string; expires_at: number }
  agents: AgentRow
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
  migrations: { version: number }
}

export type Db = Kysely<Tables>

export const flag = (value: boolean): Flag => (value ? 1 : 0)
export const readList = (json: string): string[] => JSON.parse(json)
