import { pathOf } from '@trustlatch/core/internal'
import type { Handler } from './handler.js'

/** Answers `/healthz` for as long as the process runs, and `/readyz` while `whyNotReady` has nothing to say. */
export function createHealthHandler(whyNotReady: () => string | undefined): Handler {
  function answer(path: string): [status: number, text: string] {
    if (path !== '/healthz' && path !== '/readyz') return [404, 'not_found']
    const reason = path === '/readyz' ? whyNotReady() : undefined
    return reason ? [503, reason] : [200, 'ok']
  }
  return async (incoming, response) => {
    const [status, text] = answer(pathOf(incoming.url ?? '/'))
    response.writeHead(status, { 'content-type': 'application/json', 'cache-control': 'no-store' })
    response.end(JSON.stringify({ status: text }))
  }
}
