import { button, codeBlock, form, type Html, html, named, notice, page } from '@trustlatch/ui/internal'
import type { Settings } from '../../lib/settings.js'
import type { View } from './page.js'
import type { Session } from './session.js'
import type { Receipt } from './submissions.js'

export const STYLESHEET_PATH = '/console/style.css'

/** Each entry of the navigation: its label, its path, and whether it is shown. */
function sectionsFor({ signup }: Settings, session: Session | undefined): [string, string, boolean][] {
  if (!session) {
    return [
      ['Directory', '/directory', true],
      ['Apply', '/apply', signup === 'review'],
      ['Sign in', '/console/sign-in', true],
    ]
  }
  const { role, id } = session.actor
  const isAdmin = role === 'admin'
  return [
    ['Agents', '/console', true],
    ['Enrol', '/console/enrol', true],
    ['Owners', '/console/owners', isAdmin],
    ['Account', `/console/owners/${id}`, !isAdmin],
    ['Applications', '/console/applications', isAdmin],
    ['Fleet', '/console/fleet', true],
    ['Reports', '/console/reports', true],
    ['Trail', '/console/trail', true],
    ['Keys', '/console/signing-keys', isAdmin],
    ['Directory', '/directory', true],
  ]
}

function showReceipt({ message, toCopy = [], onward }: Receipt): Html {
  const blocks = toCopy.map(({ label, text }) => html`<p><strong>${label}</strong></p>${codeBlock(text)}`)
  const link = onward && html`<p><a href="${onward.href}">${onward.label}</a></p>`
  return notice('good', html`<p>${message}</p>${blocks}${link}`)
}

/** The whole document. `receipt` is the result of the form that led here. */
export function layout(view: View, settings: Settings, session?: Session, receipt?: Receipt): string {
  const section = view.section === 'Owners' && session?.actor.role === 'owner' ? 'Account' : view.section
  const navigation = sectionsFor(settings, session)
    .filter(([, , isShown]) => isShown)
    .map(([label, href]) => ({ label, href, current: label === section }))
  const signOut = { action: '/console/sign-out', layout: 'inline', hidden: { csrf: session?.csrf } } as const
  return page({
    title: view.title,
    product: 'authority',
    stylesheetUrl: STYLESHEET_PATH,
    navigation,
    account: session && [named(session.name), form(signOut, button('Sign out', { kind: 'quiet' }))],
    content: [receipt && showReceipt(receipt), view.content],
  })
}
