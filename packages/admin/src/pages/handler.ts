import type { Async, Verifier } from '@trustlatch/core'
import {
  assertOption,
  checkKeys,
  describeError,
  type Log,
  ledgerOf,
  SetupError,
  trimSlash,
  withTimeout,
} from '@trustlatch/core/internal'
import { ACTIONS, resultNotice } from './actions.js'
import { agentPage } from './agent.js'
import { agentsPage } from './agents.js'
import { approvalsPage } from './approvals.js'
import { isSameOrigin, readForm } from './forms.js'
import { freezesPage } from './freezes.js'
import { messageView, pageHeaders, renderView } from './layout.js'
import type { OperatorRequest, Query, View } from './operator-request.js'

const AUTHORIZE_TIMEOUT_MS = 10_000
const MAX_NAME_LENGTH = 256

/** What {@link adminPages} takes. */
export interface AdminPagesOptions {
  /** The pages show and change what is in its store. */
  verifier: Verifier
  /**
   * Asked on every request. It gives the operator's name, which is recorded with each decision and freeze, or
   * `undefined` to refuse. It must not read the body.
   */
  authorize(request: Request): Async<string | undefined>
  /** The path under which the pages are served, such as `'/admin'`. Default: the root. */
  basePath?: string | undefined
}

const PAGES = new Map<string, (request: OperatorRequest) => Promise<View | undefined>>([
  ['/', approvalsPage],
  ['/approvals', approvalsPage],
  ['/agents', agentsPage],
  ['/agent', agentPage],
  ['/freezes', freezesPage],
])

const NOT_FOUND = messageView(404, 'Not found', 'There is no such page.')
const WRONG_METHOD = messageView(405, 'Not allowed', 'This address does not take that method.')

function readBasePath({ basePath = '' }: AdminPagesOptions): string {
  assertOption(
    typeof basePath === 'string' && /^(\/(?!\.\.?(\/|$))[\w.~-]+)*\/?$/.test(basePath),
    "basePath must be a plain path, such as '/admin'",
  )
  return trimSlash(basePath)
}

function toSearch(query: Query): string {
  const given = Object.entries(query).filter((entry): entry is [string, string] => entry[1] !== undefined)
  return given.length > 0 ? `?${new URLSearchParams(given)}` : ''
}

/** Gives a page, or where to go next. */
async function route(
  operatorRequest: OperatorRequest,
  request: Request,
  url: URL,
  path: string,
): Promise<View | string> {
  const { fields } = operatorRequest
  const [show, act] = [PAGES.get(path), ACTIONS.get(path)]
  if (show && (request.method === 'GET' || request.method === 'HEAD')) {
    const view = await show(operatorRequest)
    return view ? { ...view, content: [resultNotice(fields), view.content] } : NOT_FOUND
  }
  if (!show && !act) return NOT_FOUND
  if (!act || request.method !== 'POST') return { ...WRONG_METHOD, allow: act ? 'POST' : 'GET, HEAD' }
  if (!isSameOrigin(request, url))
    return messageView(403, 'Nothing changed', 'The form did not come from these pages.')
  const form = await readForm(request)
  if (!Array.isArray(form)) return form
  for (const [name, value] of form) fields.set(name, value)
  return act(operatorRequest)
}

function failureView(error: unknown, isChange: boolean, log: Log): View {
  const code = (error as { code?: unknown } | undefined)?.code
  if (code === 'store_unavailable' || code === 'rate_limited') {
    const advice = isChange
      ? 'The change may or may not have been made. Go back and make it again, which is safe.'
      : 'Nothing can be shown until it answers. Reload this page to try again.'
    return messageView(503, 'The store is unavailable', advice)
  }
  if (error instanceof SetupError)
    return messageView(
      400,
      'This page cannot be shown',
      error.message.replace(/^trustlatch: /, 'The reason: '),
    )
  log('error', "an operator's page failed", { error: describeError(error) })
  return messageView(500, 'Something went wrong', "The reason is in the API's log.")
}

/**
 * A Fetch handler for the operator's pages: the approvals that wait, the agents that {@link activity} has seen, and the
 * freezes. Whoever `authorize` names may approve any payment, and only a POST from the same origin changes anything.
 *
 * ```ts
 * const pages = adminPages({ verifier, basePath: '/admin', authorize: (request) => staffNameOf(request) })
 * app.all('/admin/*', (c) => pages(c.req.raw))
 * ```
 */
export function adminPages(options: AdminPagesOptions): (request: Request) => Promise<Response> {
  checkKeys(options, ['verifier', 'authorize', 'basePath'], 'the options of adminPages')
  const { verifier, authorize } = options
  const ledger = ledgerOf(verifier)
  assertOption(
    typeof authorize === 'function',
    "adminPages needs authorize: a function that gives the operator's name, or undefined for anyone else",
  )
  const basePath = readBasePath(options)
  const link: OperatorRequest['link'] = (path, query = {}) => basePath + path + toSearch(query)

  async function identify(request: Request): Promise<string | View> {
    try {
      const name = await withTimeout(authorize(request), AUTHORIZE_TIMEOUT_MS)
      if (typeof name === 'string' && name.trim() !== '') return name.slice(0, MAX_NAME_LENGTH)
      if (name) ledger.log('error', "authorize must give the operator's name as text, or undefined", {})
      return messageView(403, 'Not signed in', 'These pages are for the operators of this API.')
    } catch (error) {
      ledger.log('error', 'authorize failed', { error: describeError(error) })
      return messageView(503, 'Cannot tell who you are', "The reason is in the API's log.")
    }
  }

  async function respond(request: Request, result: View | string, from?: OperatorRequest): Promise<Response> {
    const headers = await pageHeaders()
    if (typeof result === 'string')
      return new Response(null, { status: 303, headers: { ...headers, location: result } })
    if (result.allow) headers.allow = result.allow
    const body = request.method === 'HEAD' ? null : renderView(result, from)
    return new Response(body, { status: result.status ?? 200, headers })
  }

  return async (request) => {
    const url = new URL(request.url)
    const operator = await identify(request)
    if (typeof operator !== 'string') return respond(request, operator)
    if (!`${url.pathname}/`.startsWith(`${basePath}/`)) return respond(request, NOT_FOUND)
    const path = trimSlash(url.pathname.slice(basePath.length)) || '/'
    const operatorRequest = { verifier, ledger, operator, link, fields: url.searchParams }
    const result = await route(operatorRequest, request, url, path).catch((error) =>
      failureView(error, request.method === 'POST', ledger.log),
    )
    return respond(request, result, operatorRequest)
  }
}
