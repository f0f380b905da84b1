// What a POST does. Each action ends in a redirect, so that a reload repeats nothing.
import { SetupError } from '@trustlatch/core/internal'
import { type Content, notice, type Tone } from '@trustlatch/ui/internal'
import { freezesPage } from './freezes.js'
import { type OperatorRequest, readSubject, toQuery, type View } from './operator-request.js'
import { findOwnFreeze, revisionOf, wouldShorten } from './own-freeze.js'

/** A redirect names one of these, so that a link can put no words of its own on a page. */
const RESULTS: Record<string, [Tone, string]> = {
  approved: ['good', 'Approved. The agent can now make that request.'],
  denied: ['good', 'Denied. The same request is refused for an hour.'],
  undecided: ['warn', 'Nothing changed. That request was decided before, or has lapsed.'],
  frozen: ['good', 'The freeze was made.'],
  outlasted: ['warn', 'Nothing changed. A freeze that lasts longer is in force already.'],
  refrozen: [
    'warn',
    'Nothing changed. Somebody made a new freeze after you opened the page. Read its reason before you lift it.',
  ],
  unfrozen: ['good', 'The freeze was lifted.'],
}

export function resultNotice(fields: URLSearchParams): Content {
  const name = fields.get('done') ?? ''
  return Object.hasOwn(RESULTS, name) && notice(...(RESULTS[name] as [Tone, string]))
}

/** Gives where to go next, or the form again. */
type Action = (request: OperatorRequest) => Promise<string | View>

const decide =
  (method: 'approve' | 'deny', done: string): Action =>
  async ({ verifier, operator, fields, link }) => {
    const isDecided = await verifier[method](fields.get('approval') ?? '', { by: operator })
    return link('/', { done: isDecided ? done : 'undecided' })
  }

async function formAgain(request: OperatorRequest, message: string): Promise<View> {
  const view = await freezesPage(request)
  return { ...view, status: 400, content: [notice('bad', message, 'Nothing changed'), view.content] }
}

const NO_SUBJECT = 'Give an issuer, and an agent or a person.'

const freeze: Action = async (request) => {
  const { verifier, ledger, operator, fields, link } = request
  const subject = readSubject(fields)
  if (!subject) return formAgain(request, NO_SUBJECT)
  const { issuer, id, person } = subject
  const seconds = fields.get('seconds') ? Number(fields.get('seconds')) : undefined
  try {
    // The form may come from a page that was opened before another operator's freeze, which it must not cut short.
    if (wouldShorten(await findOwnFreeze(ledger, subject), seconds, ledger.now()))
      return link('/agent', { ...toQuery(subject), done: 'outlasted' })
    await verifier.freeze({
      issuer,
      id,
      person,
      reason: fields.get('reason') ?? undefined,
      by: operator,
      seconds,
    })
  } catch (error) {
    if (!(error instanceof SetupError)) throw error
    return formAgain(request, `The freeze was rejected: ${error.message.replace(/^trustlatch: /, '')}.`)
  }
  return link('/agent', { ...toQuery(subject), done: 'frozen' })
}

const unfreeze: Action = async (request) => {
  const subject = readSubject(request.fields)
  if (!subject) return formAgain(request, NO_SUBJECT)
  const current = await findOwnFreeze(request.ledger, subject)
  if (current && revisionOf(current) !== request.fields.get('revision'))
    return request.link('/agent', { ...toQuery(subject), done: 'refrozen' })
  await request.verifier.unfreeze(subject)
  return request.link('/agent', { ...toQuery(subject), done: 'unfrozen' })
}

export const ACTIONS: ReadonlyMap<string, Action> = new Map([
  ['/approve', decide('approve', 'approved')],
  ['/deny', decide('deny', 'denied')],
  ['/freeze', freeze],
  ['/unfreeze', unfreeze],
])
