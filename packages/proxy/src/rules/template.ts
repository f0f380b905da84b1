import { assertOption } from '@trustlatch/core/internal'
import { decodeFully, foldCase, type SplitPath } from './spellings.js'

/** A literal segment, or the text before and after the segment's parameter. */
type Segment = readonly [literal: string] | readonly [before: string, after: string]

const PARAMETER = /\{[^{}/]+\}/

function fitsSegment([before, after]: Segment, text: string): boolean {
  if (after === undefined) return text === before
  return text.length > before.length + after.length && text.startsWith(before) && text.endsWith(after)
}

function coversSegment(wide: Segment, narrow: Segment): boolean {
  if (narrow.length === 1) return fitsSegment(wide, narrow[0])
  return wide.length === 2 && narrow[0].startsWith(wide[0]) && narrow[1].endsWith(wide[1])
}

function checkTemplate(text: unknown): asserts text is string {
  assertOption(
    typeof text === 'string' && text.startsWith('/'),
    'a path must start with "/", as in /orders/{id}',
  )
  assertOption(!/\/[:<]\w/.test(text), 'write a parameter as {name}, as in /orders/{id}')
  assertOption(!/[?#]/.test(text), 'a route is chosen by its path alone, so leave out the query')
  assertOption(!/\*(?!$)|[^/]\*/.test(text), 'a * must be the whole last segment, as in /files/*')
  assertOption(
    !/\{[^}]*[:.*+][^}]*\}/.test(text),
    'a parameter has only a name. For the rest of a path, end it with /*',
  )
  assertOption(
    !/\/\/|\/\.\.?(?:\/|$)|[\\;\s\p{C}\uFFFD]|%(?:2f|5c|3b|(?![\da-f]{2}))/iu.test(text),
    'a path cannot have a doubled or escaped slash, a dot segment, ";", "\\", a bare "%", a space or an unprintable character',
  )
}

function toSegment(text: string): Segment {
  const parts = text.split(PARAMETER)
  assertOption(
    parts.length <= 2 && !/[{}]/.test(parts.join('')),
    'a segment can have one parameter, written as {name}',
  )
  return parts.map((part) => part.replace(/[^!-~]+/g, encodeURIComponent)) as unknown as Segment
}

/** The `path` of a route, such as `/orders/{id}`. One that ends in `/*` stands for its prefix and all below it. */
export class Template {
  readonly text: string
  readonly #exact: readonly Segment[]
  readonly #loose: readonly Segment[]
  readonly #isPrefix: boolean

  constructor(text: unknown) {
    checkTemplate(text)
    this.text = text
    this.#isPrefix = text.endsWith('/*')
    this.#exact = text
      .split('/')
      .slice(1, this.#isPrefix ? -1 : undefined)
      .map(toSegment)
    this.#loose = this.#exact
      .filter((segment) => segment.length === 2 || segment[0] !== '')
      .map((segment) => segment.map((part) => foldCase(decodeFully(part))) as unknown as Segment)
  }

  /** Whether the path is spelled as this template is. */
  fits({ exact }: SplitPath): boolean {
    return this.#fits(this.#exact, exact)
  }

  /** Whether some router would take the path for this template. */
  mayFit({ loose }: SplitPath): boolean {
    return loose.some((segments) => this.#fits(this.#loose, segments))
  }

  /** Whether every path that fits `other` fits this one too. */
  covers(other: Template): boolean {
    if (other.#isPrefix && !this.#isPrefix) return false
    return (
      this.#hasRoomFor(this.#exact, other.#exact) &&
      this.#exact.every((segment, index) => coversSegment(segment, other.#exact[index] as Segment))
    )
  }

  #hasRoomFor(own: readonly Segment[], { length }: readonly unknown[]): boolean {
    return this.#isPrefix ? length >= own.length : length === own.length
  }

  #fits(own: readonly Segment[], texts: readonly string[]): boolean {
    return (
      this.#hasRoomFor(own, texts) &&
      own.every((segment, index) => fitsSegment(segment, texts[index] as string))
    )
  }
}
