import { Refusal } from '@trustlatch/core/extend'
import type { Content } from '@trustlatch/ui/internal'
import { formView, parseInputs, typedInto } from './form-view.js'
import type { FormInput } from './inputs.js'
import type { ConsolePage, View, Visit } from './page.js'

/** A form for visitors with no session. Sending it twice must be harmless, since nothing remembers that it was sent. */
export interface OpenFormSpec {
  path: string
  title: string
  section: string
  button: string
  /** The text above the fields. It may refuse, if the form is not on offer. */
  about(visit: Visit): Content
  inputs: readonly FormInput[]
  hidden?(visit: Visit): Record<string, string | undefined>
  /** Gives the path to go to. */
  submit(visit: Visit, body: Record<string, unknown>): Promise<string>
}

export function defineOpenForm(spec: OpenFormSpec): ConsolePage[] {
  const { path, title, section, button, inputs } = spec

  function show(visit: Visit, refusal?: Refusal): View {
    const typed = refusal && typedInto(inputs, visit.fields)
    const [about, hidden] = [spec.about(visit), spec.hidden?.(visit)]
    const content = formView({ title, about, action: path, inputs, hidden, button, typed, refusal })
    return { title, section, content, status: refusal?.status }
  }

  async function receive(visit: Visit): Promise<View | string> {
    try {
      return await spec.submit(visit, parseInputs(inputs, visit.fields))
    } catch (error) {
      if (error instanceof Refusal) return show(visit, error)
      throw error
    }
  }

  return [
    { method: 'GET', path, summary: `The form "${title}"`, open: true, handle: async (visit) => show(visit) },
    { method: 'POST', path, summary: `Send the form "${title}"`, open: true, handle: receive },
  ]
}
