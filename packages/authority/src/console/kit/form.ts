// The one way in which the console changes anything. A form is a page of its own: GET shows it, and POST carries
// it out once, or shows it again with what was typed and a message at the field that is wrong.
import { Refusal } from '@trustlatch/core/extend'
import { randomId } from '@trustlatch/core/internal'
import { type Content, type Html, html, notice } from '@trustlatch/ui/internal'
import { fail } from '../../lib/problem.js'
import { hashSecret } from '../../lib/secrets.js'
import { formView, parseInputs, typedInto } from './form-view.js'
import type { FormInput } from './inputs.js'
import { type ConsolePage, isAdmin, type Outcome, type SignedInVisit, type View, type Visit } from './page.js'
import { changedInputs, findConflict, recordShown, type Shown, shownEarlier } from './staleness.js'
import { claimSubmission, findEarlierResult, keepReceipt, type Receipt } from './submissions.js'

export interface FormSpec<Subject> {
  path: string
  /** The text of its button, and of the links that lead to it. */
  label: string
  /** The button's text, if it differs. */
  button?: string
  section: string
  adminOnly?: true
  danger?: true
  /** Reads what the form is about. It also runs under the write lock, so it may use only `services.db`. */
  load(visit: SignedInVisit): Promise<Subject>
  title(subject: Subject): string
  /** The page to which the form leads back. */
  back(subject: Subject): string
  /** Why this cannot be done now, if so. The form then has no button, and no page links to it. */
  unavailable?(subject: Subject, visit: Visit): string | false | undefined
  /** What follows from it. If that has changed by the time the form is sent, the person is asked again. */
  confirmation?(subject: Subject, visit: Visit): Content
  inputs?(subject: Subject, visit: Visit): FormInput[]
  /** The form edits what exists, so only the fields that the person changed are sent. */
  edits?: true
  /** Makes exactly one change, by calling `run` with this visit. A string is the receipt's message. */
  submit(visit: SignedInVisit, body: Record<string, unknown>, subject: Subject): Promise<string | Receipt>
}

export interface ConsoleForm<Subject> {
  pages: ConsolePage[]
  /** A link to the form, if the visitor can use it now. `ids` fill its path, and `about` names it in a table. */
  link(visit: Visit, subject: Subject, ids?: Record<string, string>, about?: string): Html | false
}

function shownFor<Subject>(spec: FormSpec<Subject>, subject: Subject, visit: Visit): Shown {
  return { inputs: spec.inputs?.(subject, visit) ?? [], confirmation: spec.confirmation?.(subject, visit) }
}

/** What the form would show now, with only the fields that this submission sends. */
function sentPart<Subject>(spec: FormSpec<Subject>, subject: Subject, visit: Visit): Shown {
  const shown = shownFor(spec, subject, visit)
  return spec.edits ? { ...shown, inputs: changedInputs(shown.inputs, visit.fields) } : shown
}

function findObstacle<Subject>(spec: FormSpec<Subject>, subject: Subject, visit: Visit): Refusal | undefined {
  const reason = spec.unavailable?.(subject, visit)
  return reason ? fail('conflict', reason) : findConflict(sentPart(spec, subject, visit), visit.fields)
}

function load<Subject>(spec: FormSpec<Subject>, visit: SignedInVisit): Promise<Subject> {
  if (spec.adminOnly && !isAdmin(visit)) throw fail('forbidden', 'Only the admin may do this.')
  return spec.load(visit)
}

function show<Subject>(
  spec: FormSpec<Subject>,
  subject: Subject,
  visit: SignedInVisit,
  refusal?: Refusal,
): View {
  const title = spec.title(subject)
  const back = spec.back(subject)
  const view = { title, section: spec.section, status: refusal?.status }
  const reason = spec.unavailable?.(subject, visit)
  if (reason) {
    const content = html`<section class="card narrow"><h1>${title}</h1>
      ${notice('warn', reason, refusal && 'The form was not carried out')}<p><a href="${back}">Go back</a></p></section>`
    return { ...view, content }
  }
  const shown = shownFor(spec, subject, visit)
  const content = formView({
    title,
    about: shown.confirmation,
    action: visit.c.req.path,
    inputs: shown.inputs,
    hidden: { csrf: visit.session.csrf, form: randomId(), ...recordShown(shown) },
    button: spec.button ?? spec.label,
    danger: spec.danger,
    cancel: back,
    typed:
      refusal && typedInto(shownEarlier(sentPart(spec, subject, visit).inputs, visit.fields), visit.fields),
    refusal,
  })
  return { ...view, content }
}

async function carryOut<Subject>(
  spec: FormSpec<Subject>,
  visit: SignedInVisit,
  hash: string,
): Promise<Receipt> {
  const subject = await load(spec, visit)
  const obstacle = findObstacle(spec, subject, visit)
  if (obstacle) throw obstacle
  const { inputs } = sentPart(spec, subject, visit)
  const body = parseInputs(inputs, visit.fields)
  const actor: SignedInVisit['actor'] = {
    ...visit.actor,
    // Checked again under the write lock, where nothing can change between the check and the change.
    async precondition(transaction) {
      await claimSubmission(transaction, hash)
      const current = await load(spec, { ...visit, services: { ...visit.services, ...transaction } })
      const late = findObstacle(spec, current, visit)
      if (late) throw late
    },
  }
  const result = await spec.submit({ ...visit, actor }, body, subject)
  if (typeof result !== 'string') return result
  const message = spec.edits && inputs.length === 0 ? 'You changed nothing, so nothing was saved.' : result
  return { to: spec.back(subject), message }
}

async function receive<Subject>(spec: FormSpec<Subject>, visit: SignedInVisit): Promise<Outcome> {
  // The hash covers the typed values, so going back and sending different values counts as a new submission.
  const hash = hashSecret(JSON.stringify([visit.c.req.path, visit.fields]))
  const earlier = await findEarlierResult(visit, hash)
  if (earlier) return earlier
  try {
    return await keepReceipt(visit, hash, await carryOut(spec, visit, hash))
  } catch (error) {
    if (!(error instanceof Refusal)) throw error
    const twin = await findEarlierResult(visit, hash)
    if (twin) return twin
    const subject = await load(spec, visit)
    return show(spec, subject, visit, findObstacle(spec, subject, visit) ?? error)
  }
}

export function defineForm<Subject>(spec: FormSpec<Subject>): ConsoleForm<Subject> {
  const { path, label } = spec
  return {
    pages: [
      {
        method: 'GET',
        path,
        summary: `The form "${label}"`,
        handle: async (visit) => show(spec, await load(spec, visit), visit),
      },
      { method: 'POST', path, summary: `Send the form "${label}"`, handle: (visit) => receive(spec, visit) },
    ],
    link(visit, subject, ids = visit.c.req.param(), about = undefined) {
      if ((spec.adminOnly && !isAdmin(visit)) || spec.unavailable?.(subject, visit)) return false
      const href = path.replace(/\{(\w+)\}/g, (_, name: string) => ids[name] ?? '')
      return html`<a class="button quiet" href="${href}"${about && html` aria-label="${label}: ${about}"`}>${label}</a>`
    },
  }
}
