import type { GuardedRequest } from '../exchange.js'
import type { Challenge, Denial, Reply } from '../extension.js'
import { TOKEN_HEADER } from '../http/credential-header.js'
import { isThenable } from '../lib/async.js'
import { describeError } from '../lib/log.js'
import type { Problem, Refusal } from '../refusal.js'
import { metadataUrl } from '../resource-metadata.js'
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

/** A format's challenge, and whether that format read the request's credential. */
type Offer = Challenge & { isOwn: boolean }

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
  if (settings.advertises && code === 'credential_missing')
    problem.required = requirementsOf(rules, status, request)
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
  const resourceMetadata = settings.hasResourceMetadata ? metadataUrl(request) : undefined
  const challenges = settings.readers.formats.flatMap((format): Offer[] => {
    if (!format.reader.challenge) return []
    const isOwn = format === verifier.format
    const challenge = attempt("a format's challenge", () =>
      format.reader.challenge?.({
        problem,
        request,
        isOwn,
        agent: verifier.identity?.agent,
        required: requirementsOf(rules, status, request),
        headers: extras?.headers ?? {},
        resourceMetadata,
      }),
    )
    return challenge ? [{ ...challenge, isOwn }] : []
  })

  reply.body = ownBody ?? JSON.stringify(problem)
  reply.headers = Object.assign({}, ...challenges.map(({ headers }) => headers).reverse(), extras?.headers, {
    'content-type': ownBody === undefined ? 'application/problem+json' : 'application/json',
    'cache-control': 'no-store',
  })
  const alone = challenges.find(({ standsAlone }) => standsAlone)
  const theirs = withoutRivals(alone ? [alone] : challenges)
  const link = settings.advertises && resourceMetadata ? `, resource_metadata="${resourceMetadata}"` : ''
  const ours = status === 401 && !alone ? [`AgentTrust error="${code}"${link}`] : []
  // Clients read only the first challenge, and one that sent our header is looking for ours.
  const authenticate =
    request.headers.get(TOKEN_HEADER) === null ? [...theirs, ...ours] : [...ours, ...theirs]
  if (authenticate.length > 0) reply.headers['www-authenticate'] = authenticate.join(', ')
  const retryAfter = extras?.retryAfter ?? (status === 429 || status === 503 ? 1 : undefined)
  if (retryAfter !== undefined) reply.headers['retry-after'] = String(Math.max(1, Math.ceil(retryAfter)))
  return reply
}

/** Lets one format speak for each scheme, since a client reads only the first challenge of its scheme. */
function withoutRivals(offers: readonly Offer[]): string[] {
  const schemeOf = (challenge: string): string => (challenge.split(' ', 1)[0] as string).toLowerCase()
  const speakers = new Map<string, string[]>()
  for (const { authenticate = [], isOwn } of offers) {
    for (const scheme of new Set(authenticate.map(schemeOf))) {
      if (isOwn || !speakers.has(scheme))
        speakers.set(
          scheme,
          authenticate.filter((challenge) => schemeOf(challenge) === scheme),
        )
    }
  }
  return [...speakers.values()].flat()
}

function requirementsOf(
  rules: readonly CompiledRule[],
  status: number,
  request: GuardedRequest,
): Denial['required'] {
  const ofEndpoint = (status === 401 && request.endpoint?.scopes) || []
  return {
    minTrust:
      rules
        .map(({ minTrust }) => minTrust)
        .toSorted()
        .at(-1) ?? 'L0',
    scopes: [...new Set([...rules.flatMap(({ scopes }) => scopes), ...ofEndpoint])],
  }
}

function toOwnBody(problem: Problem, { refusalBody }: Settings): string | undefined {
  const body = refusalBody?.({ ...problem })
  if (!isThenable(body)) return JSON.stringify(body)
  body.then(undefined, () => {})
  throw new TypeError('refusalBody must return the body at once, not a promise')
}
