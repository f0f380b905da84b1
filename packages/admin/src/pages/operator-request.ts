import type { FreezeTarget, Verifier } from '@trustlatch/core'
import type { OperatorLedger } from '@trustlatch/core/internal'
import type { Content } from '@trustlatch/ui/internal'

export type Section = 'approvals' | 'agents' | 'freezes'

/** One request of an operator who was let in. */
export interface OperatorRequest {
  verifier: Verifier
  ledger: OperatorLedger
  operator: string
  /** The query, and for a POST the form's fields too. */
  fields: URLSearchParams
  /** The URL of one of the pages, from the host's root. */
  link(path: string, query?: Query): string
}

export type Query = Readonly<Record<string, string | undefined>>

export interface View {
  title: string
  section?: Section
  content: Content
  /** Default 200. */
  status?: number
  /** The methods that a 405 names. */
  allow?: string
}

/** An agent, a person or a pair. `root` is given for a delegate whose id does not start with its root's. */
export interface Subject extends FreezeTarget {
  root?: string | undefined
}

/** The agent at the start of a chain, which is the agent itself unless it is a delegate. */
export const rootOf = (id: string, root: string | undefined): string =>
  root ?? (id.split('>', 1)[0] as string)

export const toQuery = ({ issuer, id, person, root }: Subject): Query => ({ issuer, id, person, root })

/** Gives `undefined` unless the fields name an issuer, and an agent or a person. */
export function readSubject(fields: URLSearchParams): Subject | undefined {
  const [issuer, id, person, root] = ['issuer', 'id', 'person', 'root'].map(
    (name) => fields.get(name) || undefined,
  )
  return issuer !== undefined && (id ?? person) !== undefined ? { issuer, id, person, root } : undefined
}
