/** The playground's script. It writes only through `textContent`, so nothing in a reply can become markup. */
export const SCRIPT = `
const form = document.querySelector('form')
const byId = (id) => document.getElementById(id)
const put = (id, text = '') => { byId(id).textContent = text }
const make = (tag, textContent, className = '') => Object.assign(document.createElement(tag), { textContent, className })

function showVerdict(state, outcome, code, reason, notes = []) {
  byId('verdict').dataset.state = state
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

function showWire(request, response) {
  put('request-line', request && request.method + ' ' + request.target)
  byId('headers').replaceChildren(...Object.entries(request?.headers ?? {}).reverse().flatMap(headerRow))
  put('request-body', request?.body)
  put('response-line', response && response.status + ' ' + response.statusText)
  put('response-body', response && JSON.stringify(response.body, null, 2))
}

function show({ request, response, notes }) {
  const { agent, code, detail } = response.body
  showWire(request, response)
  if (!agent) return showVerdict('refused', 'Refused', code, detail, notes)
  const proof = agent.proof === 'signature' ? 'signed this very request' : 'showed a bearer token'
  const reason = 'The issuer vouches for this agent at ' + agent.trustLevel + ', and it ' + proof + '.'
  showVerdict('admitted', 'Admitted', agent.id, reason, notes)
}

let latest = 0
form.addEventListener('submit', async (event) => {
  event.preventDefault()
  const turn = ++latest
  const data = new FormData(form)
  byId('results').ariaBusy = 'true'
  try {
    const reply = await fetch('/playground/send', {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ agent: data.get('agent'), call: data.get('call'), switches: data.getAll('switches') }),
    })
    const outcome = await reply.json()
    if (!reply.ok) throw new Error(outcome.detail)
    if (turn === latest) show(outcome)
  } catch (error) {
    if (turn !== latest) return
    showWire()
    showVerdict('idle', 'No verdict', '', 'Is trustlatch dev still running?', [error.message])
  }
  if (turn === latest) byId('results').ariaBusy = 'false'
})

// Browsers differ on whether Enter submits from a radio button or a checkbox.
form.addEventListener('keydown', (event) => {
  if (event.key !== 'Enter' || event.target.tagName !== 'INPUT') return
  event.preventDefault()
  form.requestSubmit()
})
`
