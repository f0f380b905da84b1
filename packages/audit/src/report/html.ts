/** Markup that is safe to put in a page. Only the {@link html} tag makes it from outside text. */
export class Html {
  constructor(readonly text: string) {}
}

export type Content = Html | string | number | false | undefined | readonly Content[]

function render(content: Content): string {
  if (content instanceof Html) return content.text
  if (Array.isArray(content)) return content.map(render).join('')
  if (content === false || content === undefined) return ''
  return String(content).replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`)
}

/** Escapes every value, so that none can be forgotten. */
export function html(parts: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(parts.map((part, index) => part + render(values[index])).join(''))
}

export const formatCount = (count: number | bigint): string => count.toLocaleString('en-US')

/** Millionths, exactly, with at least two decimals. */
export function formatMoney(micros: bigint): string {
  const fraction = String(micros % 1_000_000n).padStart(6, '0')
  return `${formatCount(micros / 1_000_000n)}.${fraction.replace(/0{1,4}$/, '')}`
}

export const formatTime = (time: number): string =>
  new Date(time).toISOString().slice(0, 16).replace('T', ' ')
