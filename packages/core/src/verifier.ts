import { FetchIncoming } from './http/fetch-request.js'
import { assertOption } from './lib/setup.js'
import { releaseSpend } from './limits/spends.js'
import type { VerifierOptions } from './options.js'
import { type Answer, decide, type Gate } from './pipeline/decide.js'
import { closeVisit } from './pipeline/report.js'
import { Visit } from './pipeline/visit.js'
import { type Problem, Refusal } from './refusal.js'
import { checkStoreFor, compileRule, RULE_FIELDS } from './rule.js'
import { readSettings, type Settings } from './settings.js'
import { digestKey, groupOf, KEYS } from './store/keys.js'
import type { Agent, Locals, ResponseSummary, Rule } from './types.js'

export interface Allowed {
  allowed: true
  /** Absent for an anonymous caller, and in observe mode for one that could not be verified. */
  agent: Agent | undefined
  locals: Locals
  /** Call it when the response ends, with no argument if the caller went away. It never rejects. */
  finish(response?: ResponseSummary): Promise<void>
  // Declared as absent, so that `verdict.code` can be read before `allowed` is.
  code?: undefined
  detail?: undefined
}

export interface Refused {
  allowed: false
  status: number
  /** `'answered'` if the request was for a format's own endpoint, whose reply `toResponse` gives. */
  code: Problem['code']
  detail: string
  headers: Record<string, string>
  problem: Problem
  toResponse(): Response
  // Declared as absent, so that `verdict.agent?.id` can be read before `allowed` is.
  agent?: undefined
  locals?: undefined
  finish?: undefined
}

export type Verdict = Allowed | Refused

/** The methods that write to the store reject with `code: 'store_unavailable'` if they cannot. */
export interface Verifier {
  /**
   * Decides a request: its credential, the proof of its key (RFC 9421, RFC 9530), replay, revocation, the rule, the
   * checks and the limits. The body stays readable. A bad request never throws; a bad rule does.
   */
  verify(request: Request, rule?: Rule): Promise<Verdict>
  /** Refuses an agent and its delegates from the next request on, in every process that shares the store. */
  freeze(agent: { issuer: string; id: string }): Promise<void>
  unfreeze(agent: { issuer: string; id: string }): Promise<void>
  /** Returns a spend, or `value` of it, to its own day. False if it is unknown or was returned before. */
  release(spendId: string, value?: string): Promise<boolean>
  /** Lets the agent repeat the request once within an hour. False if the id is unknown or was decided before. */
  approve(approvalId: string): Promise<boolean>
  /** False if the id is unknown, was denied before, or its approval has been used. */
  deny(approvalId: string): Promise<boolean>
}

const settingsByVerifier = new WeakMap<Verifier, Settings>()
const visits = new WeakMap<Request, Visit>()

export function settingsOf(verifier: Verifier): Settings {
  const settings = settingsByVerifier.get(verifier)
  assertOption(
    settings,
    'verifier must be the result of createVerifier(), from the same install as this adapter',
  )
  return settings
}

/** The gate of a `verifyAgentTrust`. Beside a policy there is no default rule: only what is given is a floor. */
export function entryGate<Native>(settings: Settings, rule: Rule<Native>): Gate {
  const hasPolicy = settings.policies.length > 0
  const compiled = compileRule(rule, hasPolicy ? 'L0' : 'L1')
  checkStoreFor(compiled, settings)
  const demands = RULE_FIELDS.some((name) => rule[name] !== undefined && name !== 'mode' && name !== 'checks')
  // Checks alone must not turn away a caller whom the policy would let in without a credential.
  const floor = demands ? [compiled] : compiled.checks.length > 0 ? [{ ...compiled, optional: true }] : []
  return { rules: hasPolicy ? floor : [compiled], mode: compiled.mode, entry: true }
}

function toRefused({ status, headers, body, problem: given }: Answer): Refused {
  const problem = given ?? {
    status,
    title: 'Answered',
    code: 'answered',
    detail: "This is the reply of a format's endpoint.",
  }
  const { code, detail } = problem
  return {
    allowed: false,
    status,
    code,
    detail,
    headers,
    problem,
    toResponse: () => new Response(body, { status, headers }),
  }
}

/** An operator's call fails with an `Error`, where a request would get a refusal. */
async function operate<T>(operation: () => Promise<T>): Promise<T> {
  try {
    return await operation()
  } catch (error) {
    throw error instanceof Refusal ? Object.assign(new Error(error.detail), { code: error.code }) : error
  }
}

/** Makes a verifier, with caches of its own: make it once, not per request. A bad option throws. */
export function createVerifier<Native = Request>(options: VerifierOptions<Native> = {}): Verifier {
  const settings = readSettings(options)
  const { store, approvals } = settings

  async function mark(agent: { issuer: string; id: string }, value: string | undefined): Promise<void> {
    assertOption(
      typeof agent?.issuer === 'string' && typeof agent.id === 'string',
      'name the agent as { issuer, id }',
    )
    await store.set(await groupOf(agent), KEYS.frozen(await digestKey(agent.issuer, agent.id)), value)
  }

  const verifier: Verifier = {
    async verify(request, rule = {}) {
      assertOption(
        typeof request?.url === 'string' && typeof request.headers?.get === 'function',
        'verify takes a Fetch Request',
      )
      const gate = entryGate(settings, rule)
      const earlier = visits.get(request)
      const visit = earlier && !earlier.closed ? earlier : new Visit(new FetchIncoming(request), earlier?.id)
      visits.set(request, visit)
      const answer = await decide(visit, settings, gate)
      if (answer) {
        await answer.pending
        return toRefused(answer)
      }
      const agent = visit.passOf(settings).caller?.agent
      return { allowed: true, agent, locals: visit.locals, finish: (response) => closeVisit(visit, response) }
    },
    freeze: (agent) => operate(() => mark(agent, '1')),
    unfreeze: (agent) => operate(() => mark(agent, undefined)),
    release: (spendId, value) => operate(() => releaseSpend(store, spendId, value, settings.now())),
    approve: (approvalId) => operate(() => approvals.decide(approvalId, 'approved')),
    deny: (approvalId) => operate(() => approvals.decide(approvalId, 'denied')),
  }
  settingsByVerifier.set(verifier, settings)
  return verifier
}
