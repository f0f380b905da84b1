import type { Async } from '@trustlatch/core'
import { hash } from '@trustlatch/core/internal'
import { type Content, html, named, page, pageHeading, STYLESHEET } from '@trustlatch/ui/internal'
import type { OperatorRequest, Section, View } from './operator-request.js'

const SECTIONS: readonly [Section, label: string, path: string][] = [
  ['approvals', 'Approvals', '/'],
  ['agents', 'Agents', '/agents'],
  ['freezes', 'Freezes', '/freezes'],
]

let styleDigest: Async<string> | undefined

/** The pages have no script, load nothing, and cannot be framed. Their URL may be a secret, so no other site gets it. */
export async function pageHeaders(): Promise<Record<string, string>> {
  styleDigest ??= hash('sha256', STYLESHEET, 'base64')
  return {
    'content-type': 'text/html; charset=utf-8',
    'cache-control': 'no-store',
    'content-security-policy': `default-src 'none'; style-src 'sha256-${await styleDigest}'; img-src data:; form-action 'self'; base-uri 'none'; frame-ancestors 'none'`,
    'referrer-policy': 'same-origin',
    'x-content-type-options': 'nosniff',
    'x-frame-options': 'DENY',
  }
}

/** An error page, with only a title and a message. */
export const messageView = (status: number, title: string, message: Content): View => ({
  status,
  title,
  content: html`<div class="card narrow">${pageHeading(title, message)}</div>`,
})

/** Without `request`, as for someone who was not let in, the page has no links. */
export function renderView({ title, section, content }: View, request?: OperatorRequest): string {
  return page({
    title,
    product: 'operator',
    head: html`<link rel="icon" href="data:,">`,
    navigation:
      request &&
      SECTIONS.map(([name, label, path]) => ({ label, href: request.link(path), current: name === section })),
    account: request && named(request.operator),
    content,
  })
}
