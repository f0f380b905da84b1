import { readCapped, withTimeout } from '@trustlatch/core/internal'
import { abortable, discard, sleep } from './abort.js'

export const MAX_WAIT_SECONDS = 86_400

const MAX_PROBLEM_BYTES = 64 * 1024
const READ_TIMEOUT_MS = 10_000
const MIN_PAUSE_MS = 1000
/** For a reply without `Retry-After`, which a browser hides unless CORS exposes it. */
const DEFAULT_PAUSE_MS = 5000

/** The pause that `Retry-After` asks for, as seconds or as a date (RFC 9110 section 10.2.3). */
function pauseOf({ headers }: Response): number {
  const field = headers.get('retry-after') ?? ''
  const pause = /^\d+$/.test(field) ? Number(field) * 1000 : Date.parse(field) - Date.now()
  return Number.isNaN(pause) ? DEFAULT_PAUSE_MS : Math.max(pause, MIN_PAUSE_MS)
}

/** Whether a guard says that an approval is still to be decided. The reply's own body stays unread. */
async function isPending(response: Response): Promise<boolean> {
  const isJson = /\bjson\b/i.test(response.headers.get('content-type') ?? '')
  const body = response.status === 403 && isJson ? response.clone().body : null
  if (!body) return false
  try {
    const text = new TextDecoder().decode(
      await withTimeout(readCapped(body, MAX_PROBLEM_BYTES), READ_TIMEOUT_MS),
    )
    // An API's own envelope may hold the problem at any depth. Inside a JSON string, these quotes would be escaped.
    return text.includes('"approval_required"') && /"approvalState"\s*:\s*"pending"/.test(text)
  } catch {
    // The caller meets the same failure when it reads the reply.
    return false
  }
}

/**
 * Calls `send` again for as long as its reply is a pending approval, and never sooner than `Retry-After` says. Gives
 * the first other reply, or the pending one if the next try would come after `deadline`, a `performance.now()`.
 */
export async function repeatWhilePending(
  send: () => Promise<Response>,
  deadline: number,
  signal: AbortSignal,
): Promise<Response> {
  for (;;) {
    const response = await send()
    const pause = pauseOf(response)
    if (performance.now() + pause > deadline || !(await abortable(isPending(response), signal)))
      return response
    discard(response)
    await sleep(pause, signal)
  }
}
