import type { Exchange } from './exchange.js'
import { fromFetch } from './http/fetch-request.js'
import { assertOption, checkKeys } from './lib/setup.js'
import { isObject } from './lib/values.js'
import type { FreezeTarget } from './limits/freezes.js'
import { releaseSpend } from './limits/release.js'
import { type ApprovalOptions, decide, listApprovals, type PendingApproval } from './operator/approvals.js'
import { type Freeze, listFreezes } from './operator/freeze-list.js'
import { type FreezeOptions, freeze, unfreeze } from './operator/freezes.js'
import { registerLedger } from './operator/ledgers.js'
import type { PageOptions } from './operator/lists.js'
import { readUsage, type Usage } from './operator/usage.js'
import type { VerifierOptions } from './options.js'
import { verifyRequest } from './pipeline/verify.js'
import { Refusal } from './refusal.js'
import type { Rule } from './rule.js'
import { readSettings, type Settings } from './settings.js'
import type { Verdict } from './verdict.js'

/**
 * Decides requests, and takes an operator's calls. Those reject with `code: 'store_unavailable'` if the store is down.
 * `Native` is what its option `client` is given.
 */
export interface Verifier<Native = unknown> {
  /**
   * Decides a request that was made from, or came with, an object of the server's own, such as Node's request for an
   * upgrade. `client` and the rule's callbacks are given that object. It must belong to this one request.
   */
  verify(request: Request, rule: Rule<Native>, options: { native: Native }): Promise<Verdict<Native>>
  /**
   * Decides a request: its credential, the proof of its key (RFC 9421, RFC 9530), replay, revocation, the rule, the
   * checks and the limits. The body stays readable. A bad request never throws; a bad rule does.
   */
  verify(request: Request, rule?: Rule): Promise<Verdict>
  /**
   * Refuses an agent and its delegates (`id`), all agents of a person (`person`), or the pair of both, from the next
   * request on and in every process that shares the store. Freezing again replaces the record. It rejects if the
   * verifier knows all of its issuers and `issuer` is not among them.
   */
  freeze(target: FreezeOptions): Promise<void>
  /** Lifts the freeze that has exactly these names, if there is one. */
  unfreeze(target: FreezeTarget): Promise<void>
  /** The freezes in force, newest first, and then those that version 0.1 stored. On Redis it needs `+scan`. */
  frozen(options?: PageOptions): Promise<Freeze[]>
  /** What an agent with its delegates (`id`), a person (`person`) or the pair of both has spent. */
  usage(target: FreezeTarget): Promise<Usage>
  /** Returns a spend, or `value` of it, to its own day. False if it is unknown or was returned before. */
  release(spendId: string, value?: string): Promise<boolean>
  /** Lets the agent repeat the request once within an hour. False if the id is unknown or was decided before. */
  approve(approvalId: string, options?: ApprovalOptions): Promise<boolean>
  /** Refuses the same request for an hour. False if the id is unknown, was denied before, or its approval has been used. */
  deny(approvalId: string, options?: ApprovalOptions): Promise<boolean>
  /** The requests that wait for an approval, newest first. */
  approvals(options?: PageOptions): Promise<PendingApproval[]>
}

const settingsByVerifier = new WeakMap<Verifier, Settings>()

export function settingsOf(verifier: Verifier): Settings {
  const settings = settingsByVerifier.get(verifier)
  assertOption(
    settings,
    'verifier must be the result of createVerifier(), from the same install as this adapter',
  )
  return settings
}

/** An operator's call fails with an `Error`, where a request would get a refusal. */
async function operate<T>(operation: () => Promise<T>): Promise<T> {
  try {
    return await operation()
  } catch (error) {
    throw error instanceof Refusal ? Object.assign(new Error(error.detail), { code: error.code }) : error
  }
}

const requestsByNative = new WeakMap<object, Request>()

/** What is known about a caller is kept on `native`, so one that outlived its request would admit the next caller too. */
function toExchange(request: Request, options: { native?: unknown }): Exchange {
  checkKeys(options, ['native'], 'the options of verify')
  const { native } = options
  if (native === undefined) return fromFetch(request)
  assertOption(isObject(native), "native must be the server's own object for this request")
  const exchange = fromFetch(request, { native })
  assertOption(
    (requestsByNative.get(native) ?? request) === request,
    'native was given with another request before. Pass an object that belongs to one request, not a socket or an app',
  )
  requestsByNative.set(native, request)
  return exchange
}

/**
 * Makes a verifier, with caches of its own: make it once, not per request. A bad option throws.
 *
 * ```ts
 * const verifier = createVerifier({ issuers: [{ issuer: 'https://trust.example.com' }], origin })
 * const verdict = await verifier.verify(request, { minTrust: 'L2' })
 * if (!verdict.allowed) return verdict.toResponse()
 * ```
 */
export function createVerifier<Native = Request>(
  options: VerifierOptions<Native> = {},
  // The result's type means `NoInfer` of `Native`, which TypeScript has built in only from version 5.4.
): Verifier<[Native][Native extends unknown ? 0 : never]> {
  const settings = readSettings(options)
  const allIssuers = settings.issuers.isComplete ? settings.issuers.names : undefined
  const verifier: Verifier<Native> = {
    verify: async <Given>(request: Request, rule: Rule<Given> = {}, given = {}) =>
      verifyRequest(settings, toExchange(request, given), rule),
    freeze: (target) => operate(() => freeze(settings, target, allIssuers)),
    unfreeze: (target) => operate(() => unfreeze(settings, target)),
    frozen: (page = {}) => operate(() => listFreezes(settings, page)),
    usage: (target) => operate(() => readUsage(settings, target)),
    release: (spendId, value) => operate(() => releaseSpend(settings, spendId, value)),
    approve: (approvalId, given = {}) => operate(() => decide(settings, approvalId, 'approved', given)),
    deny: (approvalId, given = {}) => operate(() => decide(settings, approvalId, 'denied', given)),
    approvals: (page = {}) => operate(() => listApprovals(settings, page)),
  }
  settingsByVerifier.set(verifier, settings)
  registerLedger(verifier, settings)
  return verifier
}
