/** Markup that is safe to put in a page. Only {@link html} and {@link trusted} make it. */
class Html {
  readonly #markup: string

  constructor(markup: string) {
    this.#markup = markup
  }

  toString(): string {
    return this.#markup
  }
}

export type { Html }

/** What a template accepts. `false`, `null` and `undefined` give nothing, so `condition && html`…`` works. */
export type Content = Html | string | number | false | null | undefined | readonly Content[]

/** Characters that reorder or hide the text around them. Tabs and line breaks are harmless in a page. */
const MISLEADING = /(?![\t\n\r])[\p{Cc}\p{Bidi_Control}\p{Cs}\p{Zl}\p{Zp}]/gu
const INVISIBLE = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu

export const spellOut = (character: string): string => `\\u{${character.codePointAt(0)?.toString(16)}}`

/**
 * Spells out every control, direction and zero-width character, as in `\u{202e}`. A name that a caller chose can
 * then neither drive a terminal nor pose as another's.
 */
export const printable = (text: string): string => text.replace(INVISIBLE, spellOut)

function render(content: Content): string {
  if (content instanceof Html) return content.toString()
  if (Array.isArray(content)) return content.map(render).join('')
  if (content === false || content === null || content === undefined) return ''
  return String(content)
    .replace(MISLEADING, spellOut)
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
}

/**
 * A template tag that escapes every value, and spells out its control and direction characters. A value is safe
 * between tags and in a quoted attribute. A URL is not checked, so start each `href` with text of your own.
 */
export function html(parts: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(parts.map((part, index) => part + render(values[index])).join(''))
}

/** Takes a constant of the program, such as a stylesheet, as it is. Never pass it text from outside. */
export const trusted = (markup: string): Html => new Html(markup)
