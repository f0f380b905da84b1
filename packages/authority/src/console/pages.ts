import { html } from 'hono/html'
import { AGENT_PAGES } from './agent-pages.js'
import { ENROL_PAGES } from './enrol-pages.js'
import { OWNER_PAGES } from './owner-pages.js'
import type { ConsolePage } from './page.js'
import { RECORD_PAGES } from './record-pages.js'
import { signIn, signOut } from './session.js'
import { STYLE } from './style.js'

export const PAGES: readonly ConsolePage[] = [
  { method: 'GET', path: '/', summary: 'Leads to the console', open: true, handle: async () => '/console' },
  {
    method: 'GET',
    path: '/console/style.css',
    summary: "The console's style",
    open: true,
    handle: async ({ c }) =>
      c.body(STYLE, 200, { 'content-type': 'text/css; charset=utf-8', 'cache-control': 'max-age=300' }),
  },
  {
    method: 'GET',
    path: '/console/sign-in',
    summary: 'The sign-in form',
    open: true,
    handle: async ({ services }) => ({
      title: 'Sign in',
      content: html`<section class="card narrow"><h1>Sign in</h1><p class="lead">${services.settings.issuer}</p>
        <form class="stack" method="post" action="/console/sign-in">
          <label><span>Admin key or owner's API key</span><input type="password" name="key" required autofocus></label>
          <button>Sign in</button></form></section>`,
    }),
  },
  {
    method: 'POST',
    path: '/console/sign-in',
    summary: 'Start a session with an API key',
    open: true,
    async handle({ c, services, form }) {
      await signIn(services, c, form.key ?? '')
      return '/console'
    },
  },
  {
    method: 'POST',
    path: '/console/sign-out',
    summary: 'End the session',
    async handle({ c, services, session }) {
      await signOut(services, c, session)
      return '/console/sign-in'
    },
  },
  ...AGENT_PAGES,
  ...ENROL_PAGES,
  ...OWNER_PAGES,
  ...RECORD_PAGES,
]
