// Each control sits inside its label, so a page can repeat a form without clashing ids.
import { type Content, type Html, html } from './html.js'

export interface FieldOptions {
  label: Content
  name: string
  value?: string | undefined
  /** A sentence below the control. */
  hint?: Content
  /** What is wrong with the value. The first field that has an error gets the focus. */
  error?: Content
  placeholder?: string | undefined
  required?: boolean | undefined
  maxLength?: number | undefined
}

function attributes({ name, error, placeholder, required, maxLength }: FieldOptions): Html {
  return html`name="${name}"${[
    placeholder && html` placeholder="${placeholder}"`,
    required && html` required`,
    maxLength !== undefined && html` maxlength="${maxLength}"`,
    error && html` aria-invalid="true" autofocus`,
  ]}`
}

function labelled({ label, hint, error }: FieldOptions, control: Html): Html {
  return html`<label class="field"><span>${label}</span> ${control}${[
    error && html` <strong class="field-error">${error}</strong>`,
    hint && html` <small>${hint}</small>`,
  ]}</label>`
}

/** A line of text. `inputMode` picks a phone's keyboard. */
export function field(
  options: FieldOptions & {
    type?: 'text' | 'password' | 'search' | 'email' | 'url'
    inputMode?: 'decimal' | 'numeric'
    autocomplete?: string
  },
): Html {
  const { value, type = 'text', inputMode, autocomplete = 'off' } = options
  return labelled(
    options,
    html`<input type="${type}" ${attributes(options)} value="${value}" autocomplete="${autocomplete}"${
      inputMode && html` inputmode="${inputMode}"`
    }>`,
  )
}

export function textarea(options: FieldOptions & { rows?: number }): Html {
  // A parser drops one line break after the opening tag, so this one protects the value's own.
  return labelled(
    options,
    html`<textarea ${attributes(options)} rows="${options.rows ?? 3}">\n${options.value}</textarea>`,
  )
}

export function select(
  options: FieldOptions & { choices: readonly (readonly [value: string, label: string])[] },
): Html {
  const choices = options.choices.map(
    ([value, label]) =>
      html`<option value="${value}"${value === options.value && html` selected`}>${label}</option>`,
  )
  return labelled(options, html`<select ${attributes(options)}>${choices}</select>`)
}

/** A ticked box sends `value`, which is `on` by default. */
export function checkbox(options: FieldOptions & { checked?: boolean | undefined }): Html {
  const { label, value = 'on', checked, hint, error } = options
  return html`<label class="check"><input type="checkbox" ${attributes(options)} value="${value}"${
    checked && html` checked`
  }> <span>${label}${[
    error && html` <strong class="field-error">${error}</strong>`,
    hint && html` <small>${hint}</small>`,
  ]}</span></label>`
}

/** A submit button. Give `ariaLabel` where each row of a table repeats the same word. */
export function button(
  label: Content,
  options: { kind?: 'primary' | 'quiet' | 'danger'; name?: string; value?: string; ariaLabel?: string } = {},
): Html {
  const { kind = 'primary', name, value, ariaLabel } = options
  return html`<button class="${kind}"${[
    name && html` name="${name}" value="${value}"`,
    ariaLabel && html` aria-label="${ariaLabel}"`,
  ]}>${label}</button>`
}

/** `stack` puts the fields below each other, `row` side by side, and `inline` suits a lone button. */
export function form(
  options: {
    action: string
    method?: 'get' | 'post'
    layout?: 'stack' | 'row' | 'inline'
    /**
     * Fields that are sent but not shown. One that is `undefined` is left out. Like all text, a value has its control
     * characters spelled out, so percent-encode one that a caller chose and that must come back unchanged.
     */
    hidden?: Readonly<Record<string, string | undefined>>
  },
  content: Content,
): Html {
  const { action, method = 'post', layout = 'stack', hidden = {} } = options
  const hiddenFields = Object.entries(hidden).map(
    ([name, value]) => value !== undefined && html`<input type="hidden" name="${name}" value="${value}">`,
  )
  return html`<form class="${layout}" method="${method}" action="${action}">${hiddenFields}${content}</form>`
}
