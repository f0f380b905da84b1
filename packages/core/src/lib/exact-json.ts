// JSON for texts that are signed. `JSON.parse` loses a number's spelling and the order of numeric keys.

export class JsonNumber {
  constructor(readonly text: string) {}
}

export type ExactJson = null | boolean | string | JsonNumber | ExactJson[] | Map<string, ExactJson>

const MAX_DEPTH = 64

/** Gives `undefined` for invalid JSON, a repeated key, or nesting deeper than 64. */
export function parseExactJson(text: string): ExactJson | undefined {
  // The platform's parser judges the syntax first, so the walk below can take it as given.
  const tokens = /"[^"\\]*(?:\\.[^"\\]*)*"|[[\]{}]|[^\s,:[\]{}]+/g
  const next = (): string => tokens.exec(text)?.[0] as string

  function read(token: string, depth: number): ExactJson {
    if (depth > MAX_DEPTH) throw new RangeError('too deep')
    if (token === '[') {
      const items: ExactJson[] = []
      for (let item = next(); item !== ']'; item = next()) items.push(read(item, depth + 1))
      return items
    }
    if (token !== '{') return /^[-\d]/.test(token) ? new JsonNumber(token) : JSON.parse(token)
    const members = new Map<string, ExactJson>()
    for (let name = next(); name !== '}'; name = next()) {
      const key: string = JSON.parse(name)
      if (members.has(key)) throw new SyntaxError('a repeated key')
      members.set(key, read(next(), depth + 1))
    }
    return members
  }

  try {
    JSON.parse(text)
    return read(next(), 0)
  } catch {
    return undefined
  }
}

export interface JsonStyle {
  /** Sorts keys by code point, which is also the order of their UTF-8 bytes. */
  sorted?: boolean
  /** Escapes everything from U+007F up, as Python does. */
  ascii?: boolean
  /** Puts a space after each `,` and `:`. */
  spaced?: boolean
}

function byCodePoint([a]: [string, unknown], [b]: [string, unknown]): number {
  for (let index = 0; index < a.length && index < b.length; index++) {
    const difference = (a.codePointAt(index) as number) - (b.codePointAt(index) as number)
    if (difference !== 0) return difference
  }
  return a.length - b.length
}

/** Writes JSON with each number as it was spelled. */
export function writeExactJson(value: ExactJson, style: JsonStyle = {}): string {
  const gap = style.spaced ? ' ' : ''
  const write = (item: ExactJson): string => writeExactJson(item, style)
  if (value instanceof JsonNumber) return value.text
  if (Array.isArray(value)) return `[${value.map(write).join(`,${gap}`)}]`
  if (value instanceof Map) {
    const members = style.sorted ? [...value].sort(byCodePoint) : [...value]
    return `{${members.map(([key, item]) => `${write(key)}:${gap}${write(item)}`).join(`,${gap}`)}}`
  }
  const text = JSON.stringify(value)
  if (!style.ascii) return text
  return text.replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)
}

/** What `JSON.parse` would have given. */
export function toPlainJson(value: ExactJson): unknown {
  return JSON.parse(writeExactJson(value))
}

/** The canonical text of plain JSON data (RFC 8785). Members that are `undefined` are left out. */
export function canonicalJson(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map((item) => canonicalJson(item ?? null)).join(',')}]`
  if (typeof value === 'number' && !Number.isFinite(value)) throw new RangeError('JSON has no such number')
  if (typeof value !== 'object' || value === null) return JSON.stringify(value)
  const members = Object.entries(value).filter(([, item]) => item !== undefined)
  members.sort(([a], [b]) => (a < b ? -1 : 1))
  return `{${members.map(([key, item]) => `${JSON.stringify(key)}:${canonicalJson(item)}`).join(',')}}`
}
