// Reading a posted form, and showing it again with what was typed and what is wrong.
import type { Refusal } from '@trustlatch/core/extend'
import { button, type Content, form, type Html, html, notice } from '@trustlatch/ui/internal'
import { FieldRefusal, fail } from '../../lib/problem.js'
import { type FormInput, InputError } from './inputs.js'
import type { Visit } from './page.js'

/** The API's body for these fields. Throws a refusal that has a message for each field that is wrong. */
export function parseInputs(inputs: readonly FormInput[], fields: Visit['fields']): Record<string, unknown> {
  const values: Record<string, unknown> = {}
  const errors: Record<string, string> = {}
  for (const { name, required, parse } of inputs) {
    try {
      const text = fields[name] ?? ''
      if (required && !text) throw new InputError('Fill this in.')
      values[name] = parse(text)
    } catch (error) {
      if (!(error instanceof InputError)) throw error
      errors[name] = error.message
    }
  }
  if (Object.keys(errors).length === 0) return values
  throw new FieldRefusal(fail('malformed_request', 'The form has a mistake.'), errors)
}

export interface FormViewOptions {
  title: Content
  about?: Content
  action: string
  inputs: readonly FormInput[]
  hidden?: Record<string, string | undefined>
  button: string
  danger?: boolean | undefined
  /** The path to which "Cancel" leads. */
  cancel?: string
  /** What was typed. A field that is missing here shows its initial text. */
  typed?: Visit['fields'] | undefined
  /** Why the form was not carried out. */
  refusal?: Refusal | undefined
}

export function formView(options: FormViewOptions): Html {
  const { title, about, action, inputs, hidden, danger, cancel, typed, refusal } = options
  const errors = refusal instanceof FieldRefusal ? refusal.fields : {}
  const isAtField = inputs.some(({ name }) => errors[name])
  const alert =
    refusal &&
    notice(
      'bad',
      isAtField ? 'See the message at the marked field.' : refusal.detail,
      'The form was not carried out',
    )
  const controls = inputs.map((input) =>
    input.render(typed?.[input.name] ?? input.initial, errors[input.name]),
  )
  const buttons = html`<div class="row">${button(options.button, { kind: danger ? 'danger' : 'primary' })}${
    cancel && html`<a class="button quiet" href="${cancel}">Cancel</a>`
  }</div>`
  return html`<section class="card narrow"><h1>${title}</h1>${alert}${about}${form({ action, hidden }, [controls, buttons])}</section>`
}

/** The text of each of these fields as it was posted. */
export function typedInto(inputs: readonly FormInput[], fields: Visit['fields']): Visit['fields'] {
  return Object.fromEntries(inputs.map(({ name }) => [name, fields[name] ?? '']))
}
