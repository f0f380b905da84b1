import type { Reply } from '../extension.js'
import { isThenable } from '../lib/async.js'
import { describeError } from '../lib/log.js'
import type { Problem, Refusal } from '../refusal.js'
import type { Settings } from '../settings.js'

const TITLES: Record<number, string> = {
  400: 'Bad Request',
  401: 'Unauthorized',
  403: 'Forbidden',
  413: 'Content Too Large',
  429: 'Too Many Requests',
  503: 'Service Unavailable',
}

export interface RefusalReply extends Reply {
  problem: Problem
}

/** A refusal as an RFC 9457 response, or in the API's own envelope. */
export function toReply({ status, code, detail, extras }: Refusal, settings: Settings): RefusalReply {
  const { retryAfter = 1, ...members } = extras ?? {}
  const problem: Problem = { status, title: TITLES[status] as string, code, detail, ...members }
  if (settings.helpUrl && (status === 401 || status === 403)) problem.helpUrl = settings.helpUrl

  const own = ownBody(problem, settings)
  const headers: Record<string, string> = {
    'content-type': own === undefined ? 'application/problem+json' : 'application/json',
    'cache-control': 'no-store',
  }
  if (status === 401) headers['www-authenticate'] = `AgentTrust error="${code}"`
  if (status === 429 || status === 503) headers['retry-after'] = String(Math.max(1, Math.ceil(retryAfter)))
  return { status, headers, problem, body: own ?? JSON.stringify(problem) }
}

function ownBody(problem: Problem, { refusalBody, log }: Settings): string | undefined {
  try {
    const body = refusalBody?.({ ...problem })
    if (!isThenable(body)) return JSON.stringify(body)
    body.then(undefined, () => {})
    throw new TypeError('refusalBody must return the body at once, not a promise')
  } catch (error) {
    log('error', 'refusalBody failed', { error: describeError(error) })
    return undefined
  }
}
