import { assertOption, checkKeys } from '../lib/setup.js'
import { decideApproval, parseApprovalId, readStanding } from '../limits/approval.js'
import type { Ledger } from '../limits/ledger.js'
import { LISTS } from '../store/keys.js'
import type { Person } from '../types.js'
import { type PageOptions, readPage } from './lists.js'

const MAX_NAME_LENGTH = 256

/** A request that waits for a person's approval. */
export interface PendingApproval {
  /** What `approve` and `deny` take. */
  id: string
  /** It has `delegatedBy` only if it is a delegate whose id does not name its root. */
  agent: { issuer: string; id: string; delegatedBy?: readonly string[] }
  onBehalfOf?: Person
  method: string
  path: string
  amount: { value: string; currency: string }
  /** What the rules' `approvalDetails` gave. */
  details?: Record<string, unknown>
  /** Unix seconds. */
  requestedAt: number
  cursor: string
}

/** What `approve` and `deny` take besides the id. */
export interface ApprovalOptions {
  /** Who decided. It becomes `locals.approval.by`. */
  by?: string | undefined
}

export function decide(
  ledger: Ledger,
  id: string,
  state: 'approved' | 'denied',
  options: ApprovalOptions,
): Promise<boolean> {
  // A released program may pass these methods to `map`, which adds an index.
  const given = typeof options === 'number' ? {} : options
  checkKeys(given, ['by'], 'the options of approve and deny')
  const { by } = given as ApprovalOptions
  assertOption(
    by === undefined || (typeof by === 'string' && by.length <= MAX_NAME_LENGTH),
    `"by" must be a name of at most ${MAX_NAME_LENGTH} characters`,
  )
  return decideApproval(ledger, id, state, by)
}

/** Each entry is checked against its ticket, which another version may have decided without removing the entry. */
export function listApprovals(ledger: Ledger, options: PageOptions): Promise<PendingApproval[]> {
  return readPage(ledger.store, LISTS.approvals, options, async ({ id, value, cursor }) => {
    const subject = parseApprovalId(ledger, id)
    if (!subject || (await readStanding(subject)).pending?.serial !== subject.serial) return undefined
    const { version: _version, ...listing } = JSON.parse(value)
    return { id, ...listing, cursor }
  })
}
