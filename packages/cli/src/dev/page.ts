import { createHash } from 'node:crypto'
import type { Rule } from '@trustlatch/core'
import {
  type Content,
  card,
  codeBlock,
  type Html,
  html,
  LEVEL_MEANINGS,
  levelBadge,
  page,
  pageHeading,
  STYLESHEET,
  tags,
  trusted,
} from '@trustlatch/ui/internal'
import { SCRIPT } from './page-script.js'
import { STYLE } from './page-style.js'
import {
  AGENTS,
  CALLS,
  type Choice,
  OPERATOR_PATH,
  ROUTES,
  type SampleAgent,
  type SampleCall,
  SWITCHES,
} from './sample.js'
import { ruleAsCode, type SavedAgent } from './take-away.js'

const source = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`

/** Lets the page run its own style and script, call its own origin, and nothing else. */
export const PAGE_POLICY = [
  "default-src 'none'",
  `script-src ${source(SCRIPT)}`,
  `style-src ${source(STYLESHEET)} ${source(STYLE)}`,
  "connect-src 'self'",
  'img-src data:',
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ')

const HEAD = html`<link rel="icon" href="data:,"><style>${trusted(STYLE)}</style>
<script type="module">${trusted(SCRIPT)}</script>`

function radios<T extends Choice>(
  name: string,
  choices: Record<string, T>,
  describe: (choice: T) => Content,
): Content {
  return Object.entries(choices).map(
    ([value, choice], position) => html`<label class="choice">
<input type="radio" name="${name}" value="${value}"${position === 0 && html` checked`}>
<b>${choice.label}</b> <small>${choice.about}</small> <span>${describe(choice)}</span></label>`,
  )
}

const whatItHas = ({ grant, child }: SampleAgent): Html =>
  html`${levelBadge(grant.trustLevel)} ${tags((child ?? grant).scopes ?? [], '')}`

function whatItNeeds({ label }: SampleCall): Html {
  const { minTrust = 'L1', scopes = [] }: Rule = ROUTES[label]
  return html`${levelBadge(minTrust)} ${tags(scopes, '')}`
}

const switches = Object.entries(SWITCHES).map(
  ([value, { label, about }]) => html`<label class="switch">
<input type="checkbox" role="switch" name="switches" value="${value}">
<b>${label}</b> <small>${about}</small></label>`,
)

// Without `autocomplete`, a browser would restore the choices on a reload, and tell the script nothing.
const FORM = html`<form class="card" autocomplete="off">
<fieldset class="choices"><legend>Agent <span>and what its token grants</span></legend>${radios('agent', AGENTS, whatItHas)}</fieldset>
<fieldset class="choices"><legend>Route <span>and what its rule needs</span></legend>${radios('call', CALLS, whatItNeeds)}</fieldset>
<fieldset><legend>Try to break it</legend>${switches}</fieldset>
<button>Send request <kbd aria-hidden="true">Enter</kbd></button>
</form>`

const VERDICT = html`<section id="verdict" class="notice neutral" role="status">
<h2><span id="outcome"></span> <code id="code" class="tag"></code></h2>
<p id="reason"></p><ul id="notes"></ul></section>`

const EXCHANGE = html`<section id="exchange" class="card" hidden>
<h2>Request <code id="request-line"></code></h2>
<pre id="request-body" class="code"></pre>
<details><summary>Headers</summary><dl id="headers" class="code"></dl></details>
<h2>Response <code id="response-line"></code></h2>
<pre id="response-body" class="code"></pre></section>`

const LEVELS = card(
  'Levels and scopes',
  html`<p>An issuer vouches for an agent at one of five levels, and grants it scopes, which name what it may do. A route admits an agent that has at least its level, and all of its scopes.</p>
<p class="row levels">${Object.entries(LEVEL_MEANINGS).map(([level, meaning]) => html`<span>${levelBadge(level)} ${meaning}</span> `)}</p>`,
)

const copyHeading = (title: string, id: string): Html =>
  html`<div class="copy-heading"><h3>${title}</h3><button type="button" class="quiet" data-copy="${id}" aria-live="polite">Copy the ${id}</button></div>`

/** Every choice's code and command are in the page, and the script shows those of the current one. */
function takeAway(url: string, agents: Record<string, SavedAgent>): Html {
  const calls = Object.entries(CALLS)
  const apps = calls.map(
    ([call, { label }]) => html`<div data-call="${call}" hidden>${codeBlock(ruleAsCode(label, url))}</div>`,
  )
  const commands = Object.entries(agents).map(([agent, { callCommand }]) =>
    calls.map(([call, { label, body }]) => {
      const command = callCommand(url + label.slice(label.indexOf('/')), body)
      return html`<div data-agent="${agent}" data-call="${call}" hidden>${codeBlock(command)}</div>`
    }),
  )
  return card('Take it with you', [
    copyHeading("This route's rule, in an app of your own", 'code'),
    html`<div data-snippets="code">${apps}</div>`,
    copyHeading('This call from a terminal, without the switches', 'command'),
    html`<div data-snippets="command">${commands}</div>`,
  ])
}

/** The playground of the sample API at `url`. */
export function renderPage(url: string, agents: Record<string, SavedAgent>): string {
  return page({
    title: 'Try a guarded API',
    product: 'playground',
    head: HEAD,
    navigation: [
      { label: 'Playground', href: '/', current: true },
      { label: "Operator's pages", href: `${OPERATOR_PATH}/` },
    ],
    content: [
      pageHeading('Try a guarded API', 'Real tokens and signatures, sent to a sample API on this machine.'),
      html`<div class="playground">${FORM}<div id="results">${VERDICT}${EXCHANGE}${LEVELS}</div></div>`,
      takeAway(url, agents),
    ],
  })
}
