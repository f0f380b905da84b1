// Anyone can make us write a message's canonical form, since its signature cannot be checked before. So this goes
// from text to bytes in one pass, and builds no tree: that would cost a hundred times as much as `JSON.parse`.

const MAX_DEPTH = 64
/** One character can become a six-byte escape, and sorting needs room for a second copy. */
const BYTES_PER_CHARACTER = 12

const code = (character: string): number => character.charCodeAt(0)
const [QUOTE, BACKSLASH, COMMA, COLON] = [code('"'), code('\\'), code(','), code(':')]
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [code('['), code(']'), code('{'), code('}')]
const [SPACE, MINUS, ZERO, NINE, TILDE] = [code(' '), code('-'), code('0'), code('9'), code('~')]
const HEX_DIGITS = Array.from('0123456789abcdef', code)
const encoder = new TextEncoder()

/**
 * `python` is `json.dumps` with sorted keys, which keeps a number's spelling and escapes all but ASCII. `jcs` is
 * RFC 8785.
 */
type Style = 'python' | 'jcs'

/** Where a member of an object is in the output. */
interface Member {
  name: string
  /** Set for a name that may sort otherwise than by its UTF-16 units. */
  byCodePoint: boolean
  start: number
  value: number
  end: number
}

export interface CanonicalMember {
  /** Empty if the object has no such member. */
  bytes: Uint8Array
  /** Whether the text holds anything that the other style may write differently. */
  dependsOnStyle: boolean
}

/**
 * The canonical form of one member of `text`, which `JSON.parse` must have accepted as an object. It is `undefined`
 * for a repeated key anywhere in the text, for nesting deeper than 64, and in JCS for a number that is too large.
 */
export function canonicalMember(text: string, name: string, style: Style): CanonicalMember | undefined {
  const writer = new CanonicalWriter(text, style)
  try {
    return { bytes: writer.member(name), dependsOnStyle: writer.dependsOnStyle }
  } catch (error) {
    if (error instanceof RangeError) return undefined
    throw error
  }
}

class CanonicalWriter {
  dependsOnStyle = false
  readonly #text: string
  readonly #style: Style
  readonly #output: Uint8Array
  #at = 0
  #end = 0

  constructor(text: string, style: Style) {
    this.#text = text
    this.#style = style
    this.#output = new Uint8Array(text.length * BYTES_PER_CHARACTER)
  }

  member(name: string): Uint8Array {
    const { value = 0, end = 0 } = this.#members(0).find((member) => member.name === name) ?? {}
    return this.#output.subarray(value, end)
  }

  /** The next character that is not white space. */
  #peek(): number {
    let next = this.#text.charCodeAt(this.#at)
    while (next <= SPACE) next = this.#text.charCodeAt(++this.#at)
    return next
  }

  /** Copies the next character that is not white space. */
  #copy(): number {
    const next = this.#peek()
    this.#output[this.#end++] = next
    this.#at++
    return next
  }

  #value(depth: number): void {
    if (depth > MAX_DEPTH) throw new RangeError('too deep')
    const first = this.#peek()
    if (first === QUOTE) this.#string()
    else if (first === OPEN_OBJECT) this.#object(depth)
    else if (first === OPEN_LIST) this.#list(depth)
    else this.#scalar(first)
  }

  #list(depth: number): void {
    this.#copy()
    if (this.#peek() === CLOSE_LIST) this.#copy()
    else {
      do this.#value(depth + 1)
      while (this.#copy() === COMMA)
    }
  }

  /** Writes the members in the order in which they come, and gives them sorted. */
  #members(depth: number): Member[] {
    const members: Member[] = []
    let isSorted = true
    this.#copy()
    if (this.#peek() === CLOSE_OBJECT) this.#copy()
    else {
      do {
        this.#peek()
        const [from, start] = [this.#at, this.#end]
        const decoded = this.#string()
        const name = decoded ?? this.#text.slice(from + 1, this.#at - 1)
        const byCodePoint = decoded !== undefined && this.#style === 'python'
        this.#output[this.#end++] = COLON
        this.#peek()
        this.#at++
        const value = this.#end
        this.#value(depth + 1)
        const member = { name, byCodePoint, start, value, end: this.#end }
        isSorted &&= members.length === 0 || compare(members[members.length - 1] as Member, member) < 0
        members.push(member)
      } while (this.#copy() === COMMA)
    }
    return isSorted ? members : members.sort(compare)
  }

  #object(depth: number): void {
    const first = this.#end + 1
    const members = this.#members(depth)
    if (members.every(({ start }, index) => index === 0 || start > (members[index - 1] as Member).start))
      return
    // The members are laid out in order after the end of the output, and then moved back as one.
    const output = this.#output
    let spare = this.#end
    for (const { start, end } of members) {
      output.copyWithin(spare, start, end)
      spare += end - start
      output[spare++] = COMMA
    }
    output.copyWithin(first, this.#end, spare - 1)
  }

  /** A number, `true`, `false` or `null`. */
  #scalar(first: number): void {
    const [text, output, from, start] = [this.#text, this.#output, this.#at, this.#end]
    let isWhole = first !== MINUS || text.charCodeAt(from + 1) !== ZERO
    let next = first
    do {
      output[this.#end++] = next
      isWhole &&= next === MINUS || (next >= ZERO && next <= NINE)
      next = text.charCodeAt(++this.#at)
    } while (next > SPACE && next !== COMMA && next !== CLOSE_LIST && next !== CLOSE_OBJECT)
    if (first > NINE || (isWhole && this.#at - from < 16)) return

    this.dependsOnStyle = true
    if (this.#style === 'python') return
    const number = Number(text.slice(from, this.#at))
    if (!Number.isFinite(number)) throw new RangeError('JSON has no such number')
    this.#end = start
    this.#put(String(number))
  }

  /** Gives the string's value, unless it is plain ASCII and so stands in the text as it is. */
  #string(): string | undefined {
    const [text, from] = [this.#text, this.#at]
    let [hasEscape, isAscii] = [false, true]
    let at = from + 1
    for (let next = text.charCodeAt(at); next !== QUOTE; next = text.charCodeAt(++at)) {
      if (next > TILDE) isAscii = false
      if (next !== BACKSLASH) continue
      hasEscape = true
      at++
    }
    this.#at = at + 1
    const token = text.slice(from, this.#at)
    const value: string | undefined = hasEscape ? JSON.parse(token) : undefined
    this.#put(value === undefined ? token : JSON.stringify(value))
    return value ?? (isAscii ? undefined : token.slice(1, -1))
  }

  #put(text: string): void {
    const output = this.#output
    let end = this.#end
    for (let at = 0; at < text.length; at++) {
      const unit = text.charCodeAt(at)
      if (unit <= TILDE) {
        output[end++] = unit
        continue
      }
      this.dependsOnStyle = true
      if (this.#style === 'jcs') {
        end += encoder.encodeInto(text.slice(at), output.subarray(end)).written
        break
      }
      output[end++] = BACKSLASH
      output[end++] = code('u')
      for (let shift = 12; shift >= 0; shift -= 4) output[end++] = HEX_DIGITS[(unit >> shift) & 15] as number
    }
    this.#end = end
  }
}

/** A sort must compare each two neighbours in its result, so this meets every repeated key. */
function compare(a: Member, b: Member): number {
  if (a.name === b.name) throw new RangeError('a repeated key')
  if (!a.byCodePoint || !b.byCodePoint) return a.name < b.name ? -1 : 1
  let at = 0
  while (a.name.charCodeAt(at) === b.name.charCodeAt(at)) at++
  return (a.name.codePointAt(at) ?? -1) - (b.name.codePointAt(at) ?? -1)
}
