// The stored format, version 1. Each line is the RFC 8785 text of one of these objects.
import { hash } from 'node:crypto'
import type { Agent, Locals } from '@trustlatch/core'
import { isCount, parseJsonObject } from '@trustlatch/core/internal'

export const MAX_LINE_BYTES = 64 * 1024
/** The most lines that one checkpoint may seal. */
export const MAX_SEALED_LINES = 20_000
/** The `prev` of a log's first line. */
export const NO_HASH = '0'.repeat(64)

export interface Chained {
  v: 1
  /** Counts a log's lines from 1, across all of its files. */
  seq: number
  /** The hash of the line before. */
  prev: string
  /** RFC 3339, in UTC. */
  time: string
}

/** An amount that stayed counted. It has no `id` if it is the sum of more purchases than fit in a line. */
export interface LoggedSpend {
  id?: string
  value: string
  currency: string
}

/** One decision. */
export interface AuditEntry extends Chained {
  type: 'decision'
  agent?: Pick<
    Agent,
    'id' | 'issuer' | 'format' | 'trustLevel' | 'proof' | 'keyId' | 'onBehalfOf' | 'owner'
  > & {
    delegatedBy?: readonly string[]
  }
  /** Whom a genuine token named in a request that then failed. Anyone who had the token may have sent it. */
  claimed?: { issuer: string; id: string }
  allowed: boolean
  enforced: boolean
  code?: string
  /** The refusal in a sentence, such as which level or scope was missing. */
  detail?: string
  method: string
  path: string
  /** The router's pattern, such as `/orders/:id`. */
  route?: string
  /** The MCP tools that were called: one, unless the request was a batch. */
  tools?: string[]
  status?: number
  durationMs: number
  contentDigest?: string
  /** What the request asked to spend. */
  amount?: Locals['amount']
  /** What stayed counted when the request ended. Entries that version 0.1.0 wrote do not have it. */
  spends?: LoggedSpend[]
  /** Present if the request repeated an earlier one, and so spent nothing more. */
  retry?: true
  approval?: Pick<NonNullable<Locals['approval']>, 'id' | 'state' | 'by'>
  payment?: { network?: string; payer?: string; payTo?: string }
  behaviourRisk?: number
}

/** Seals the lines from `from` up to the one before it. The latest is the log's head. */
export interface Checkpoint extends Chained {
  type: 'checkpoint'
  log: string
  from: number
  /** How many of the sealed lines, from the first, the writer found in the file and did not make. */
  adopted?: number
  /** The Merkle root of the sealed lines. */
  root: string
  /** The RFC 7638 thumbprint of the signing key. */
  kid: string
  sig: string
}

/** The first line of each file. */
export interface Start extends Chained {
  type: 'start'
  log: string
}

/** Stands where decisions are missing. */
export interface Gap extends Chained {
  type: 'gap'
  cause: 'overflow' | 'write_failed'
  lost: number
}

/** The writer before did not close the log, so what it had not yet written is missing. */
export interface Recovery extends Chained {
  type: 'recovery'
  /** Lines that were found unsealed. Anyone who could write to the file may have made them. */
  adopted: number
  /** The length of the incomplete line that was removed. */
  tornBytes: number
}

export type Line = AuditEntry | Checkpoint | Start | Gap | Recovery

/** A line that is not yet in the chain. */
export type Unchained<T extends Line> = Omit<T, 'v' | 'seq' | 'prev'>

export const isHash = (value: unknown): value is string =>
  typeof value === 'string' && /^[0-9a-f]{64}$/.test(value)

/** SHA-256, as hex. */
export const hashOf = (data: string | Uint8Array): string => hash('sha256', data, 'hex')

const UNSIGNED_TYPES: unknown[] = ['decision', 'start', 'gap', 'recovery']

/** Checks the members that chain a line. The rest are only as sound as the seal over them. */
export function toLine(value: Record<string, unknown> | undefined): Line | undefined {
  if (value?.v !== 1 || !isCount(value.seq, 1) || !isHash(value.prev)) return undefined
  // Retyping the last checkpoint must not turn it into a line that merely awaits its seal.
  const isTyped = 'sig' in value ? value.type === 'checkpoint' : UNSIGNED_TYPES.includes(value.type)
  return isTyped ? (value as unknown as Line) : undefined
}

export const parseLine = (text: Uint8Array | string): Line | undefined => toLine(parseJsonObject(text))
