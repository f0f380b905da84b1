// Turns the money and limits of a guard's rules into what `limits/` works with.
import { utf8 } from '../lib/encoding.js'
import { SetupError } from '../lib/setup.js'
import { isObject } from '../lib/values.js'
import { bindRuleLimits } from '../limits/accounts.js'
import { type Assessment, applyLimits, applyMoneyLimits } from '../limits/apply.js'
import { NO_AMOUNT, readAmount } from '../limits/money.js'
import type { ParsedLimits } from '../limits/parse.js'
import type { Party } from '../limits/party.js'
import { refuse } from '../refusal.js'
import { type CompiledRule, checkStoreFor, readRuleLimits } from '../rule.js'
import type { Settings } from '../settings.js'
import type { Agent } from '../types.js'
import type { Attempt } from './gate.js'
import type { Identity } from './identify.js'
import type { RuleTerms, VerifierState } from './verifier-state.js'

const MAX_DETAILS_BYTES = 4096

// A callback that throws has most often met a body that lacks a field.
const NO_DETAILS = refuse('malformed_request', 'The request lacks something that its approver must see.')

/** Whether the guard has anything to count or to hold against a limit. */
export function hasTerms({ state, verifier }: Attempt, rules: readonly CompiledRule[]): boolean {
  return (
    state.hasAmount ||
    (verifier.identity?.accounts.tokenLimits.length ?? 0) > 0 ||
    rules.some(
      ({ amount, approvalDetails, limits }) =>
        amount || approvalDetails || typeof limits === 'function' || limits.length > 0,
    )
  )
}

/** Calls the rule's `amount`, unless this guard has already, and adds it to the purchase. */
export async function declareAmount(attempt: Attempt, rule: CompiledRule): Promise<void> {
  const { state, verifier, enforced, ownPurchase, priced } = attempt
  const { amount, idempotentHandler: idempotent } = rule
  if (!amount || priced.includes(rule)) return
  priced.push(rule)
  const answer = await verifier.settings.call('amount', () => amount(verifier.request.native), {
    blame: NO_AMOUNT,
  })
  const purchase = ownPurchase ?? state.openPurchase
  purchase.declare({ ...readAmount(answer), enforced, idempotent })
}

async function limitsOf(
  { limits }: CompiledRule,
  agent: Agent,
  settings: Settings,
): Promise<readonly ParsedLimits[]> {
  if (typeof limits !== 'function') return limits
  const parsed = await settings.call('limits', async () => {
    const answer = await limits(agent)
    // Nothing is what a lookup gives for an agent that it does not know, so it cannot mean that no limit applies.
    if (answer === undefined) throw new TypeError('limits must return limits, or [] for none')
    try {
      return readRuleLimits(answer)
    } catch (error) {
      // They may come from a database, so a mistake in them is an outage for this agent and no fault of the set-up.
      throw error instanceof SetupError ? new TypeError(error.message) : error
    }
  })
  checkStoreFor({ limits: parsed }, settings)
  return parsed
}

/** Calls the rules' callbacks, adds their amounts to the purchase, and gives what they add to its limits. */
export async function readTerms(attempt: Attempt, rules: readonly CompiledRule[]): Promise<RuleTerms[]> {
  const { verifier, enforced } = attempt
  const { agent, accounts } = verifier.identity as Identity
  const terms: RuleTerms[] = []
  for (const rule of rules) {
    await declareAmount(attempt, rule)
    const parsed = await limitsOf(rule, agent, verifier.settings)
    const limits = await Promise.all(parsed.map((entry) => bindRuleLimits(entry, accounts)))
    terms.push({ limits, approvalDetails: rule.approvalDetails, enforced })
  }
  return terms
}

async function readDetails(
  { settings, request }: VerifierState,
  callback: (native: unknown) => unknown,
): Promise<object> {
  const answer = await settings.call('approvalDetails', () => callback(request.native), { blame: NO_DETAILS })
  const text = await settings.call('approvalDetails', () => {
    if (!isObject(answer)) throw new TypeError('approvalDetails must return an object, such as { payee }')
    return JSON.stringify(answer)
  })
  if (utf8(text).length > MAX_DETAILS_BYTES)
    throw refuse(
      'too_large',
      `What an approver must see of this request is longer than ${MAX_DETAILS_BYTES} bytes.`,
    )
  return JSON.parse(text)
}

function idempotencyKeyOf({ request }: VerifierState, { agent, signed }: Identity): string | undefined {
  if (agent.proof === 'signature' && !signed.includes('idempotency-key')) return undefined
  return request.headers.get('idempotency-key') ?? undefined
}

/**
 * Applies all the limits that the request has met so far, under every verifier that knows the caller. `ownTerms` are
 * those of a further `verify`, which hold for that call alone. With `enforcedOnly`, nothing that only an observing
 * guard brought in can refuse.
 */
export async function countRequest(
  attempt: Attempt,
  ownTerms: readonly RuleTerms[],
  enforcedOnly: boolean,
): Promise<void> {
  const { state, ownPurchase } = attempt
  const parties: Party[] = []
  const detailReaders: (() => Promise<object>)[] = []
  for (const verifier of state.verifiers) {
    const { identity, settings: ledger, request } = verifier
    if (!identity || verifier.fault || (enforcedOnly && !verifier.hasEnforced)) continue
    const shared = verifier.terms.filter(({ enforced }) => enforced || !enforcedOnly)
    const own = verifier === attempt.verifier ? ownTerms : []
    for (const { approvalDetails } of [...shared, ...own]) {
      if (approvalDetails) detailReaders.push(() => readDetails(verifier, approvalDetails))
    }
    const { agent, accounts } = identity
    parties.push({
      ledger,
      warn: ledger.warn,
      agent,
      accounts,
      request,
      idempotencyKey: idempotencyKeyOf(verifier, identity),
      limits: [...accounts.tokenLimits, ...shared.flatMap(({ limits }) => limits)],
      ownLimits: own.flatMap(({ limits }) => limits),
    })
  }
  const description = {
    content: state.approvalContent,
    details: () => Promise.all(detailReaders.map((read) => read())),
  }
  const purchase = ownPurchase ?? state.purchase
  const awaitsAmounts = attempt.gate.countsLater === true
  const assessment: Assessment = {
    purchase,
    tally: state.tally,
    parties,
    description,
    enforcedOnly,
    awaitsAmounts,
  }
  await applyLimits(assessment)
  // A further rule with no amount of its own is about what the guards have reserved.
  if (ownPurchase && !ownPurchase.hasAmount && state.hasAmount)
    await applyMoneyLimits({ ...assessment, purchase: state.purchase })
}
