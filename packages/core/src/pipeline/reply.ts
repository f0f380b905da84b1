import type { Challenge, Denial, Reply } from '../extension.js'
import { TOKEN_HEADER } from '../http/credential-header.js'
import { isThenable } from '../lib/async.js'
import { describeError } from '../lib/log.js'
import type { Problem, Refusal } from '../refusal.js'
import type { CompiledRule } from '../rule.js'
import type { Settings } from '../settings.js'
import type { VerifierState } from './verifier-state.js'

const TITLES: Record<number, string> = {
  400: 'Bad Request',
  401: 'Unauthorized',
  403: 'Forbidden',
  404: 'Not Found',
  409: 'Conflict',
  413: 'Content Too Large',
  422: 'Unprocessable Content',
  429: 'Too Many Requests',
  502: 'Bad Gateway',
  503: 'Service Unavailable',
}

export interface RefusalReply extends Reply {
  problem: Problem
  /** What `refusalBody` or a format's `challenge` threw. */
  error?: unknown
}

export function toProblem({ status, code, detail, extras }: Refusal, { helpUrl }: Settings): Problem {
  const {
    retryAfter: _retryAfter,
    headers: _headers,
    error: _error,
    claimed: _claimed,
    ...members
  } = extras ?? {}
  const problem: Problem = { status, title: TITLES[status] as string, code, detail, ...members }
  if (helpUrl && (status === 401 || status === 403)) problem.helpUrl = helpUrl
  return problem
}

/** A refusal as an RFC 9457 response, or in the API's own envelope. `rules` are those that the request fell under. */
export function toReply(
  refusal: Refusal,
  verifier: VerifierState,
  rules: readonly CompiledRule[],
): RefusalReply {
  const { settings, request } = verifier
  const { status, code, extras } = refusal
  const problem = toProblem(refusal, settings)
  const reply: RefusalReply = { status, problem, headers: {}, body: '' }
  // A refusal must go out whatever these callbacks do.
  function attempt<T>(what: string, callback: () => T): T | undefined {
    try {
      return callback()
    } catch (error) {
      settings.log('error', `${what} failed`, { error: describeError(error) })
      reply.error ??= error
      return undefined
    }
  }

  const ownBody = attempt('refusalBody', () => toOwnBody(problem, settings))
  const challenges = settings.readers.formats.flatMap((format): Challenge[] => {
    if (!format.reader.challenge) return []
    const { identity } = verifier
    const denial = { problem, request, isOwn: format === verifier.format, agent: identity?.agent }
    const challenge = attempt("a format's challenge", () =>
      format.reader.challenge?.({ ...denial, required: requirementsOf(rules) }),
    )
    return challenge ? [challenge] : []
  })

  reply.body = ownBody ?? JSON.stringify(problem)
  reply.headers = Object.assign({}, ...challenges.map(({ headers }) => headers).reverse(), extras?.headers, {
    'content-type': ownBody === undefined ? 'application/problem+json' : 'application/json',
    'cache-control': 'no-store',
  })
  const theirs = challenges.flatMap(({ authenticate = [] }) => authenticate)
  const ours = status === 401 ? [`AgentTrust error="${code}"`] : []
  // Clients read only the first challenge, and one that sent our header is looking for ours.
  const authenticate =
    request.headers.get(TOKEN_HEADER) === null ? [...theirs, ...ours] : [...ours, ...theirs]
  if (authenticate.length > 0) reply.headers['www-authenticate'] = authenticate.join(', ')
  const retryAfter = extras?.retryAfter ?? (status === 429 || status === 503 ? 1 : undefined)
  if (retryAfter !== undefined) reply.headers['retry-after'] = String(Math.max(1, Math.ceil(retryAfter)))
  return reply
}

function requirementsOf(rules: readonly CompiledRule[]): Denial['required'] {
  return {
    minTrust:
      rules
        .map(({ minTrust }) => minTrust)
        .toSorted()
        .at(-1) ?? 'L0',
    scopes: [...new Set(rules.flatMap(({ scopes }) => scopes))],
  }
}

function toOwnBody(problem: Problem, { refusalBody }: Settings): string | undefined {
  const body = refusalBody?.({ ...problem })
  if (!isThenable(body)) return JSON.stringify(body)
  body.then(undefined, () => {})
  throw new TypeError('refusalBody must return the body at once, not a promise')
}
