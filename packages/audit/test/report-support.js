import { createAuditReport } from '@trustlatch/audit/internal'
import { agentNamed, decision, publicJwk, writeLog } from './support.js'

export const REFUSED = { allowed: false, code: 'scope_missing', status: 403, spends: [] }
export const OBSERVED = { allowed: false, enforced: false, code: 'trust_too_low', spends: [] }

export const spend = (value, currency = 'USD') => ({ id: 'spend', value, currency })
export const paying = (id, value, currency, more) =>
  decision({
    agent: agentNamed(id),
    method: 'POST',
    path: '/charges',
    spends: [spend(value, currency)],
    ...more,
  })
export const observed = (id, path, more) => decision({ ...OBSERVED, agent: agentNamed(id), path, ...more })
export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index))

/** What a reader sees of some markup, with single spaces. */
export const textIn = (markup) =>
  markup
    .replace(/<style>.*?<\/style>/gs, '')
    .replace(/<\/?(bdi|time)[^>]*>/g, '')
    .replace(/<[^>]+>/g, ' ')
    .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))
    .replace(/\s+/g, ' ')
    .trim()

/** The report on a log file, with readers for its parts. Sections are named by their `id`. */
export async function reportOn(file, options) {
  const { html, verification } = await createAuditReport({ file, publicJwk, ...options })
  const all = (markup, pattern) => [...markup.matchAll(pattern)].map((match) => match[1])
  const section = (id) =>
    all(html, new RegExp(`<section class="card" id="${id}">(.*?)</section>`, 'gs')).join('')
  return {
    html,
    verification,
    text: textIn(html),
    answer: textIn(/<section class="notice answer.*?<\/section>/s.exec(html)[0]),
    section: (id) => textIn(section(id)),
    rows: (id) => all(section(id), /<tr role="row">(<td.*?)<\/tr>/gs).map(textIn),
    totals: all(html, /<summary><b>(.*?)<\/b>/g),
    bars: (kind) =>
      all(html, new RegExp(`<ol class="bars ${kind}">(.*?)</ol>`, 'gs')).flatMap((list) =>
        all(list, /<li>(.*?)<\/li>/gs).map(textIn),
      ),
  }
}

/** The report on these decisions. One that has `at`, in Unix milliseconds, moves the log's clock there. */
export async function reportOf(decisions, options) {
  let time = Date.UTC(2027, 0, 6, 10)
  function* withClock() {
    for (const each of decisions) {
      time = each.at ?? time
      yield each
    }
  }
  const { file, head } = await writeLog(withClock(), { now: () => time, ...options })
  return reportOn(file, { head })
}
