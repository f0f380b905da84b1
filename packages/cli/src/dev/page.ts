import { createHash } from 'node:crypto'
import { SCRIPT } from './page-script.js'
import { STYLE } from './page-style.js'
import { AGENTS, CALLS, type Choice, SWITCHES } from './sample.js'

const html = (text: string): string => text.replace(/[&<>"]/g, (char) => `&#${char.charCodeAt(0)};`)
const source = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`

function radios(name: string, choices: Record<string, Choice>): string {
  return Object.entries(choices)
    .map(
      ([value, { label, about }], position) => `<label class="card">
<input type="radio" name="${name}" value="${value}"${position === 0 ? ' checked' : ''}>
<b>${html(label)}</b> <small>${html(about)}</small></label>`,
    )
    .join('\n')
}

const switches = Object.entries(SWITCHES).map(
  ([value, { label, about }]) => `<label class="switch">
<input type="checkbox" role="switch" name="switches" value="${value}">
<b>${html(label)}</b> <small>${html(about)}</small></label>`,
)

/** Lets the page run its own style and script, call its own origin, and nothing else. */
export const PAGE_POLICY = [
  "default-src 'none'",
  `script-src ${source(SCRIPT)}`,
  `style-src ${source(STYLE)}`,
  "connect-src 'self'",
  'img-src data:',
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ')

export const PAGE = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>trustlatch playground</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
</head>
<body>
<header>
<svg viewBox="0 0 32 32" aria-hidden="true"><rect width="32" height="32" rx="8"/><path d="M11.5 14v-2.5a4.5 4.5 0 0 1 9 0V14M9 14h14v10H9zM16 18v2"/></svg>
<h1>trustlatch <span>playground</span></h1>
<p>Real tokens and signatures, sent to a guarded API on this machine.</p>
</header>
<main>
<form class="panel">
<fieldset class="cards"><legend>Agent</legend>${radios('agent', AGENTS)}</fieldset>
<fieldset class="cards"><legend>Route</legend>${radios('call', CALLS)}</fieldset>
<fieldset><legend>Try to break it</legend>${switches.join('\n')}</fieldset>
<button>Send request <kbd aria-hidden="true">Enter</kbd></button>
</form>
<div id="results">
<section id="verdict" class="panel" role="status" data-state="idle">
<h2><span id="outcome">Ready</span> <code id="code"></code></h2>
<p id="reason">Choose an agent and a route, then send. The verifier's verdict and its reason appear here.</p>
<ul id="notes"></ul>
</section>
<section class="panel wire" aria-labelledby="request-title">
<h2 id="request-title">Request <code id="request-line"></code></h2>
<dl id="headers"></dl>
<pre id="request-body"></pre>
</section>
<section class="panel wire" aria-labelledby="response-title">
<h2 id="response-title">Response <code id="response-line"></code></h2>
<pre id="response-body"></pre>
</section>
</div>
</main>
<script type="module">${SCRIPT}</script>
</body>
</html>
`
