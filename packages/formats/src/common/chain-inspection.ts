import { decodeJws, isFiniteNumber, type Jws } from '@trustlatch/core/internal'
import type { Inspection } from './inspection.js'
import { textOf } from './pasted-headers.js'

/** What one link says of itself. */
export interface LinkSummary {
  issuer: unknown
  subject: unknown
  /** Unix seconds. */
  expiresAt: unknown
  details: Record<string, unknown>
}

/** A chain is its root's, names its last subject, and ends with the first link that does. */
export function summariseChain(format: string, links: readonly LinkSummary[]): Inspection | undefined {
  if (links.length === 0) return undefined
  const ends = links.map(({ expiresAt }) => expiresAt).filter(isFiniteNumber)
  return {
    format,
    issuer: textOf(links[0]?.issuer),
    subject: textOf(links.at(-1)?.subject),
    expiresAt: ends.length > 0 ? Math.floor(Math.min(...ends)) : undefined,
    details: { links: links.map(({ details }) => details) },
  }
}

/** The tokens of a comma-separated chain. None, unless all of them decode. */
export function decodeTokens(text: string): Jws[] {
  const tokens = text.split(',').map((token) => decodeJws(token.trim()))
  return tokens.every((token) => token !== undefined) ? tokens : []
}
