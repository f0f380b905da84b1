// The kinds of field. Each knows how to show itself, and how to turn what a person types into the API's value.
import { parseJsonObject } from '@trustlatch/core/internal'
import { type Content, checkbox, field, type Html, select, textarea } from '@trustlatch/ui/internal'
import { mayBeThousands } from '../../lib/levels.js'

/** What is wrong with the text of a field, as a sentence for the person who typed it. */
export class InputError extends Error {}

export interface FormInput {
  /** Also the member of the API's body. */
  name: string
  /** The text that the field starts with. */
  initial: string
  required: boolean
  render(text: string, error: string | undefined): Html
  /** Gets trimmed text, and may throw an {@link InputError}. `undefined` leaves the member out. */
  parse(text: string): unknown
}

interface InputOptions {
  initial?: string | undefined
  hint?: Content
  required?: boolean
}

function lineInput(
  name: string,
  label: string,
  { initial = '', hint, required = false }: InputOptions,
  parse: FormInput['parse'],
  inputMode?: 'decimal' | 'numeric',
): FormInput {
  const render: FormInput['render'] = (value, error) =>
    field({ label, name, value, error, hint, required, inputMode })
  return { name, initial, required, render, parse }
}

/** With `empty: null`, an empty field clears the value. */
export function textInput(
  name: string,
  label: string,
  options: InputOptions & { empty?: null } = {},
): FormInput {
  return lineInput(name, label, options, (text) => text || options.empty)
}

export const reasonInput = (required = false): FormInput =>
  textInput('reason', 'Reason', { required, hint: `${required ? 'It' : 'Optional. It'} goes in the trail.` })

/** Words that are separated by spaces or commas. */
export function listInput(
  name: string,
  label: string,
  items: readonly string[] = [],
  hint?: Content,
): FormInput {
  return lineInput(name, label, { initial: items.join(' '), hint }, (text) =>
    text.split(/[\s,]+/).filter(Boolean),
  )
}

/** Drops the commas, spaces or apostrophes between groups of three digits. */
function withoutGrouping(text: string): string {
  return /^[1-9]\d{0,2}([,\s'’]\d{3})+(\.\d+)?$/.test(text) ? text.replace(/[^\d.]/g, '') : text
}

export function countInput(
  name: string,
  label: string,
  initial: number,
  max: number,
  hint?: Content,
): FormInput {
  function parse(text: string): number {
    const digits = withoutGrouping(text)
    if (/^\d+$/.test(digits) && Number(digits) <= max) return Number(digits)
    throw new InputError(`Give a whole number from 0 to ${max.toLocaleString('en-US')}.`)
  }
  return lineInput(name, label, { initial: String(initial), hint, required: true }, parse, 'numeric')
}

const SYMBOLS: Record<string, string> = { USD: '$', EUR: '€', GBP: '£', JPY: '¥', INR: '₹' }

/** Reads `1,000`, `$50` or `19.5 USD` as a plain decimal. What could mean two amounts is refused. */
export function parseMoney(text: string, currency: string): string {
  let bare = text.toUpperCase()
  for (const sign of [currency, SYMBOLS[currency] ?? currency]) {
    if (bare.startsWith(sign)) bare = bare.slice(sign.length).trim()
    else if (bare.endsWith(sign)) bare = bare.slice(0, -sign.length).trim()
  }
  if (mayBeThousands(bare)) {
    throw new InputError(
      `This could mean ${Number(bare)} or ${bare.replace('.', '')}. Write the one that you mean.`,
    )
  }
  const decimal = withoutGrouping(bare).replace(/^\./, '0.')
  if (/^\d{1,9}(\.\d{1,6})?$/.test(decimal)) return decimal
  throw new InputError(
    `Give an amount in ${currency} below a billion, with a point for decimals, such as 2500 or 19.99.`,
  )
}

/** An empty field clears the amount. */
export function moneyInput(name: string, label: string, currency: string, options: InputOptions): FormInput {
  const parse = (text: string): string | null => (text ? parseMoney(text, currency) : null)
  return lineInput(name, `${label} in ${currency}`, options, parse, 'decimal')
}

export function checkInput(name: string, label: string, checked = false, hint?: Content): FormInput {
  return {
    name,
    initial: checked ? 'on' : '',
    required: false,
    render: (text, error) => checkbox({ label, name, hint, error, checked: text !== '' }),
    parse: (text) => text !== '',
  }
}

export function choiceInput(
  name: string,
  label: string,
  choices: readonly (readonly [value: string | number, label: string])[],
  initial: string | number,
): FormInput {
  const options = choices.map(([value, text]) => [String(value), text] as const)
  return {
    name,
    initial: String(initial),
    required: true,
    render: (value, error) => select({ label, name, value, error, choices: options }),
    parse(text) {
      const choice = choices.find(([value]) => String(value) === text)
      if (!choice) throw new InputError('Choose one from the list.')
      return choice[0]
    },
  }
}

/** It is never filled in again, so no key is ever sent back in a page. */
export function secretInput(name: string, label: string): FormInput {
  return {
    name,
    initial: '',
    required: true,
    render: (_, error) =>
      field({ label, name, error, required: true, type: 'password', autocomplete: 'current-password' }),
    parse: (text) => text,
  }
}

const looksPrivate = (text: string): boolean => /\bd\W{0,4}:|private|\btl[aoc]_/i.test(text)

/** A public JWK. If a private key is pasted by mistake, it is not sent back in the page. */
export function keyInput(label: string, { hint, required = false }: InputOptions): FormInput {
  const name = 'publicJwk'
  const placeholder = '{ "kty": "EC", "crv": "P-256", "x": "…", "y": "…" }'
  return {
    name,
    initial: '',
    required,
    render: (text, error) =>
      textarea({
        label,
        name,
        error,
        hint,
        required,
        placeholder,
        rows: 4,
        value: looksPrivate(text) ? '' : text,
      }),
    parse(text) {
      if (!text) return undefined
      const jwk = parseJsonObject(text.replace(/[“”]/g, '"'))
      if (jwk ? 'd' in jwk || 'privateJwk' in jwk : looksPrivate(text)) {
        throw new InputError(
          'That was a private key. It was not kept. Paste only the public half, which has no "d".',
        )
      }
      if (!jwk) throw new InputError('Paste the whole JWK, from its { to its }.')
      return jwk.publicJwk ?? jwk
    },
  }
}
