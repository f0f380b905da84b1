import { Refusal } from '@trustlatch/core/extend'
import { html, STYLESHEET } from '@trustlatch/ui/internal'
import { FieldRefusal, notFound } from '../../lib/problem.js'
import { secretInput } from '../kit/inputs.js'
import { STYLESHEET_PATH } from '../kit/layout.js'
import { defineOpenForm } from '../kit/open-form.js'
import type { ConsolePage, Visit } from '../kit/page.js'
import { signIn, signOut } from '../kit/session.js'

/** A name may be long, and must not squeeze the navigation or a table's other columns. */
const OWN_STYLE = `
.account bdi { max-width: 150px; overflow: hidden; text-overflow: ellipsis; white-space: nowrap }
@media (min-width: 761px) { td:not(.actions, .number) > div { max-width: 340px } }
`

/** The paths whose mistakes are answered with a page, and not with JSON. */
export const isPagePath = (path: string): boolean => /^\/(console|directory|apply)(\/|$)/.test(path)

/** Only a page of ours can be the target, so a link cannot send a visitor elsewhere after signing in. */
function wantedPage({ fields: { next = '' } }: Visit): string | undefined {
  return /^\/(console|directory)(\/[\w-]+)*\/?(\?[!-~]{0,2000})?$/.test(next) ? next : undefined
}

const signInPages = defineOpenForm({
  path: '/console/sign-in',
  title: 'Sign in',
  section: 'Sign in',
  button: 'Sign in',
  about: ({ services }) => html`<p class="muted">${services.settings.issuer}</p>`,
  inputs: [secretInput('key', "Admin key or owner's API key")],
  hidden: (visit) => ({ next: wantedPage(visit) }),
  async submit(visit, { key }) {
    try {
      await signIn(visit.services, visit.c, String(key))
    } catch (error) {
      throw error instanceof Refusal ? new FieldRefusal(error, { key: error.detail }) : error
    }
    return wantedPage(visit) ?? '/console'
  },
})

/** For a page path that no page has. */
export const missingPage: ConsolePage = {
  method: 'GET',
  path: '',
  summary: 'Drops a final slash, or says that there is no such page',
  open: true,
  async handle({ c }) {
    const { pathname, search } = new URL(c.req.url)
    if (/^(\/[\w-]+)+\/$/.test(pathname)) return pathname.slice(0, -1) + search
    throw notFound('page')
  },
}

export const ACCESS_PAGES: ConsolePage[] = [
  {
    method: 'GET',
    path: '/',
    summary: 'Leads to the console, or without a session to the directory',
    open: true,
    handle: async ({ session }) => (session ? '/console' : '/directory'),
  },
  {
    method: 'GET',
    path: STYLESHEET_PATH,
    summary: "The pages' style",
    open: true,
    handle: async ({ c }) =>
      c.body(STYLESHEET + OWN_STYLE, 200, {
        'content-type': 'text/css; charset=utf-8',
        'cache-control': 'max-age=300',
      }),
  },
  ...signInPages,
  {
    method: 'POST',
    path: '/console/sign-out',
    summary: 'End the session',
    async handle({ c, services, session }) {
      await signOut(services, c, session)
      return '/console/sign-in'
    },
  },
]
