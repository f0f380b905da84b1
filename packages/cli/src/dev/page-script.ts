/** The playground's script. It writes only text nodes, so nothing in a reply can become markup. */
export const SCRIPT = `
const form = document.querySelector('form')
const byId = (id) => document.getElementById(id)
const make = (tag, textContent, className = '') => Object.assign(document.createElement(tag), { textContent, className })

/** Fills an element with text, and marks the part that was tampered with. */
function put(id, text = '', tampered) {
  const [before, after] = tampered ? text.split(tampered) : [text]
  byId(id).replaceChildren(before, ...(after === undefined ? [] : [make('mark', tampered), after]))
}

function showVerdict(tone, outcome, code, reason, notes = []) {
  byId('verdict').className = 'notice ' + tone
  put('outcome', outcome)
  put('code', code)
  put('reason', reason)
  byId('notes').replaceChildren(...notes.map((note) => make('li', note)))
}

function headerRow([name, value]) {
  const cell = make('dd', value)
  if (name === 'x-agent-trust') {
    // The header, claims and signature of each token, in their own colours.
    const parts = value.split(/(?<=[.,])/).map((part, index) => make('span', part, 'part' + (index % 3)))
    cell.replaceChildren(...parts)
  }
  return [make('dt', name), cell]
}

function showOutcome({ request, response, notes }) {
  put('request-line', request.method + ' ' + request.target, request.tampered)
  put('request-body', request.body, request.tampered)
  byId('headers').replaceChildren(...Object.entries(request.headers).reverse().flatMap(headerRow))
  put('response-line', response.status + ' ' + response.statusText)
  put('response-body', JSON.stringify(response.body, null, 2))
  byId('exchange').hidden = false
  const { agent, code, detail } = response.body
  if (!agent) return showVerdict('bad', 'Refused', code, detail, notes)
  const proof = agent.proof === 'signature' ? 'signed this very request' : 'showed a bearer token'
  const reason = 'The issuer vouches for this agent at ' + agent.trustLevel + ', and it ' + proof + '.'
  showVerdict('good', 'Admitted', agent.id, reason, notes)
}

function readChoice() {
  const data = new FormData(form)
  return { agent: data.get('agent'), call: data.get('call'), switches: data.getAll('switches') }
}

// Counts changes and sends. A reply is shown only if there has been neither since its request.
let latest = 0

/** A verdict belongs to the choice that was sent, so any change takes it away. */
function showChoice() {
  latest++
  byId('results').ariaBusy = 'false'
  byId('exchange').hidden = true
  showVerdict('neutral', 'Not sent yet', '', 'Send this request to see whether the API admits it, and why.')
  const { agent, call } = readChoice()
  for (const snippet of document.querySelectorAll('[data-call]')) {
    snippet.hidden = snippet.dataset.call !== call || (snippet.dataset.agent ?? agent) !== agent
  }
}

async function send() {
  const reply = await fetch('/playground/send', {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(readChoice()),
    signal: AbortSignal.timeout(60000),
  })
  const outcome = await reply.json()
  if (!reply.ok) throw new Error(outcome.detail)
  return outcome
}

form.addEventListener('change', showChoice)
showChoice()

form.addEventListener('submit', async (event) => {
  event.preventDefault()
  const turn = ++latest
  byId('results').ariaBusy = 'true'
  const outcome = await send().catch((error) => ({ error }))
  if (turn !== latest) return
  if (outcome.error) {
    byId('exchange').hidden = true
    showVerdict('warn', 'No verdict', '', 'Is trustlatch dev still running?', [outcome.error.message])
  } else showOutcome(outcome)
  byId('verdict').scrollIntoView({ block: 'nearest' })
  byId('results').ariaBusy = 'false'
})

// Browsers differ on whether Enter submits from a radio button or a checkbox.
form.addEventListener('keydown', (event) => {
  if (event.key !== 'Enter' || event.target.tagName !== 'INPUT') return
  event.preventDefault()
  form.requestSubmit()
})

for (const button of document.querySelectorAll('[data-copy]')) {
  const label = button.textContent
  button.addEventListener('click', async () => {
    const snippet = document.querySelector('[data-snippets=' + button.dataset.copy + '] > :not([hidden])')
    try {
      await navigator.clipboard.writeText(snippet.textContent)
      button.textContent = 'Copied'
    } catch {
      getSelection().selectAllChildren(snippet)
      button.textContent = 'Selected'
    }
    setTimeout(() => { button.textContent = label }, 2000)
  })
}
`
