import { type Content, type Html, html, trusted } from './html.js'
import { STYLESHEET } from './stylesheet.js'

export interface NavigationLink {
  label: Content
  href: string
  current?: boolean
}

export interface PageOptions {
  title: string
  /** The word after "trustlatch" in the header, such as `authority`. */
  product: string
  content: Content
  navigation?: readonly NavigationLink[] | undefined
  /** The right end of the header, for who is signed in. */
  account?: Content
  /** Where the program serves {@link STYLESHEET}. Without it, the stylesheet is put in the page. */
  stylesheetUrl?: string
  /** Further elements for the head, such as the page's own style. */
  head?: Content
}

const LOGO = html`<svg viewBox="0 0 24 24" width="24" height="24" aria-hidden="true"><rect width="24" height="24" rx="6"/><path d="M8.5 11V9a3.5 3.5 0 0 1 7 0v2M7 11h10v7H7zM12 14v1"/></svg>`

/** A whole document. It loads nothing but `stylesheetUrl`, and has no script and no `style` attribute. */
export function page(options: PageOptions): string {
  const { title, product, content, navigation = [], account, stylesheetUrl, head } = options
  const links = navigation.map(
    ({ label, href, current }) =>
      html`<a href="${href}"${current && html` aria-current="page"`}>${label}</a>`,
  )
  const style = stylesheetUrl
    ? html`<link rel="stylesheet" href="${stylesheetUrl}">`
    : html`<style>${trusted(STYLESHEET)}</style>`
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title} · trustlatch ${product}</title>
${style}${head}</head>
<body><header class="masthead"><a class="skip" href="#content">Skip to the content</a><div>
<span class="brand">${LOGO} trustlatch <span>${product}</span></span>
${links.length > 0 && html`<nav aria-label="Sections">${links}</nav>`}
${account && html`<div class="account">${account}</div>`}
</div></header>
<main id="content" tabindex="-1">${content}</main></body></html>
`.toString()
}

/** The top of a page: its title, a sentence below it, and buttons or links beside it. */
export function pageHeading(title: Content, lead?: Content, actions?: Content): Html {
  return html`<div class="page-heading"><div><h1>${title}</h1>${lead && html`<p class="lead">${lead}</p>`}</div>${
    actions && html`<div class="row">${actions}</div>`
  }</div>`
}
