import type { Refusal } from '@trustlatch/core/internal'
import type { Context } from 'hono'
import { html } from 'hono/html'
import type { ContentfulStatusCode } from 'hono/utils/http-status'
import type { Services } from '../context.js'
import { readBody } from '../http/body.js'
import { invoke } from '../http/route.js'
import { layout } from './layout.js'
import type { ConsolePage, SignedInVisit, View } from './page.js'
import { assertCsrfToken, assertSameOrigin, findSession, type Session } from './session.js'

/** A field that was left empty counts as not given. */
async function readForm(c: Context): Promise<SignedInVisit['form']> {
  const fields =
    c.req.method === 'POST'
      ? new URLSearchParams(new TextDecoder().decode(await readBody(c.req.raw)))
      : new URL(c.req.url).searchParams
  return Object.fromEntries(Array.from(fields, ([name, value]) => [name, value.trim() || undefined]))
}

export async function servePage(
  page: ConsolePage,
  services: Services,
  c: Context,
  toRefusal: (error: unknown, c: Context) => Refusal,
): Promise<Response> {
  let session: Session | undefined
  async function visit(): Promise<View | Response | string> {
    if (page.method === 'POST') assertSameOrigin(services, c)
    const form = await readForm(c)
    if (page.open) return page.handle({ c, services, form })
    session = await findSession(services, c)
    if (!session) return '/console/sign-in'
    if (page.method === 'POST') assertCsrfToken(session, form.csrf)
    const caller = { services, actor: session.actor }
    const run: SignedInVisit['run'] = (operation, input) =>
      invoke(operation, caller, { params: c.req.param(), ...input })
    return page.handle({ c, services, form, session, run })
  }

  try {
    const outcome = await visit()
    if (typeof outcome === 'string') return c.redirect(outcome, 303)
    return 'content' in outcome ? await c.html(layout(outcome, session)) : outcome
  } catch (error) {
    const { status, detail } = toRefusal(error, c)
    const content = html`<section class="card narrow"><h1>That did not work</h1>
      <p class="alert" role="alert">${detail}</p>
      <p>Go back to correct it, or <a href="/console">return to the console</a>.</p></section>`
    return c.html(layout({ title: 'That did not work', content }, session), status as ContentfulStatusCode)
  }
}
