// A form carries a digest of each thing that it showed. From those, the server can tell which fields the person
// changed, and whether somebody else has changed the same thing since.
import type { Refusal } from '@trustlatch/core/extend'
import { type Content, html, printable } from '@trustlatch/ui/internal'
import { FieldRefusal, fail } from '../../lib/problem.js'
import { hashSecret } from '../../lib/secrets.js'
import type { FormInput } from './inputs.js'
import type { Visit } from './page.js'

/** What a form shows, as of one moment. */
export interface Shown {
  inputs: readonly FormInput[]
  /** The consequences that the person is asked to confirm. */
  confirmation?: Content
}

/** A page spells out invisible characters, so that is how an untouched field comes back. */
const digest = (text = ''): string => hashSecret(printable(text.trim())).slice(0, 16)

/** The hidden fields that record what was shown. */
export function recordShown({ inputs, confirmation }: Shown): Record<string, string> {
  return {
    shown: digest(String(html`${confirmation}`)),
    ...Object.fromEntries(inputs.map(({ name, initial }) => [`shown.${name}`, digest(initial)])),
  }
}

/** Without the fields that the posted form did not yet have. */
export function shownEarlier(inputs: readonly FormInput[], fields: Visit['fields']): FormInput[] {
  return inputs.filter(({ name }) => fields[`shown.${name}`] !== undefined)
}

export function changedInputs(inputs: readonly FormInput[], fields: Visit['fields']): FormInput[] {
  return inputs.filter(({ name }) => digest(fields[name]) !== fields[`shown.${name}`])
}

/** A refusal if what the form sends or confirms is no longer as it was shown. `current` has only the fields that are sent. */
export function findConflict(current: Shown, fields: Visit['fields']): Refusal | undefined {
  const digests = recordShown(current)
  const posted = shownEarlier(current.inputs, fields)
  // A field conflicts if its stored value is neither what the form showed nor what the person typed.
  const conflicting = posted.filter(({ name }) => {
    const key = `shown.${name}`
    return digests[key] !== fields[key] && digests[key] !== digest(fields[name])
  })
  const hasAllFields = posted.length === current.inputs.length
  if (hasAllFields && conflicting.length === 0 && digests.shown === fields.shown) return undefined
  const messages = conflicting.map(({ name, initial }) => [
    name,
    `Somebody changed this after you opened the form. It is now ${initial ? `“${initial}”` : 'empty or off'}. Send the form again to replace that.`,
  ])
  const detail = 'Something changed after you opened this form. Read it again before you send it.'
  return new FieldRefusal(fail('conflict', detail), Object.fromEntries(messages))
}
