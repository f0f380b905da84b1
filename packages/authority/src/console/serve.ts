import type { Refusal } from '@trustlatch/core/extend'
import { html, notice } from '@trustlatch/ui/internal'
import type { Context } from 'hono'
import type { ContentfulStatusCode } from 'hono/utils/http-status'
import { SYSTEM } from '../db/storage.js'
import { readBody } from '../http/body.js'
import { visitorFrom } from '../http/serve-route.js'
import type { Services } from '../http/services.js'
import { layout } from './kit/layout.js'
import type { ConsolePage, Outcome, View, Visit } from './kit/page.js'
import { assertCsrfToken, assertSameOrigin, findSession, type Session } from './kit/session.js'
import { type Receipt, readReceipt } from './kit/submissions.js'

async function readFields(c: Context): Promise<Visit['fields']> {
  const fields =
    c.req.method === 'POST'
      ? new URLSearchParams(new TextDecoder().decode(await readBody(c.req.raw)))
      : new URL(c.req.url).searchParams
  return Object.fromEntries(Array.from(fields, ([name, value]) => [name, value.trim() || undefined]))
}

/** The sign-in form, which then leads to the page that was asked for. */
function signInPath(c: Context): string {
  const { pathname, search } = new URL(c.req.url)
  const wanted = pathname + search
  if (wanted === '/console' || pathname === '/console/sign-out') return '/console/sign-in'
  return `/console/sign-in?${new URLSearchParams({ next: wanted })}`
}

function handle(page: ConsolePage, visit: Visit): Promise<Outcome> | Outcome {
  const { c, session, fields } = visit
  if (page.open) return page.handle(visit)
  if (!session) return signInPath(c)
  if (page.method === 'POST') assertCsrfToken(session, fields.csrf)
  return page.handle({ ...visit, session })
}

function refusalView({ status, detail }: Refusal, session: Session | undefined): View {
  const title = status === 404 ? 'Not found' : 'That did not work'
  const home = session
    ? html`<a href="/console">Go to the agents</a>`
    : html`<a href="/directory">Go to the directory</a>`
  const content = html`<section class="card narrow"><h1>${title}</h1>${notice('bad', detail)}<p>${home}</p></section>`
  return { title, status, content }
}

export async function servePage(
  page: ConsolePage,
  services: Services,
  c: Context,
  toRefusal: (error: unknown, c: Context) => Refusal,
): Promise<Response> {
  let session: Session | undefined
  const respond = (view: View, receipt?: Receipt): Response =>
    c.html(layout(view, services.settings, session, receipt), (view.status ?? 200) as ContentfulStatusCode)

  try {
    if (page.method === 'POST') assertSameOrigin(services, c)
    const fields = await readFields(c)
    session = await findSession(services, c)
    const visit = {
      c,
      services,
      fields,
      session,
      actor: session?.actor ?? SYSTEM,
      visitor: visitorFrom(services, c),
    }
    const outcome = await handle(page, visit)
    if (typeof outcome === 'string') return c.redirect(outcome, 303)
    if (!('content' in outcome)) return outcome
    return respond(
      outcome,
      session && fields.done ? await readReceipt({ ...visit, session }, fields.done) : undefined,
    )
  } catch (error) {
    return respond(refusalView(toRefusal(error, c), session))
  }
}
