import { Writable } from 'node:stream'

export interface Sink {
  write(data: string | Uint8Array): unknown
  isTTY?: boolean
}

const MAX_COLUMN = 80
const TONES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33 } as const

export type Tone = keyof typeof TONES

/** Text, or pieces of which some have a tone. Colour is added after escaping, so text cannot bring its own. */
export type Line = string | readonly (string | readonly [Tone, string])[]

/** Writes control characters and direction overrides as JSON escapes, so that they cannot drive a terminal. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
}

export const jsonLines = (value: unknown): string[] => JSON.stringify(value, null, 2).split('\n')

/** Aligned columns. Rows that end in `undefined` are left out. */
export function table(rows: readonly (readonly (string | number | undefined)[])[]): string[] {
  const cells = rows.filter((row) => row.at(-1) !== undefined).map((row) => row.map(String))
  const widths: number[] = []
  for (const row of cells) {
    for (const [column, cell] of row.entries()) {
      // One very long cell must not widen every row.
      if (cell.length <= MAX_COLUMN) widths[column] = Math.max(widths[column] ?? 0, cell.length)
    }
  }
  return cells.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join('  ')
      .trimEnd(),
  )
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`
}

interface Streams {
  stdout: Sink
  stderr: Sink
  env: Record<string, string | undefined>
}

/** Results go to standard output and remarks to standard error. */
export class Output {
  json = false
  readonly #streams: Streams

  constructor(streams: Streams) {
    this.#streams = streams
  }

  /** Prints `data` under `--json`, and otherwise `lines`. */
  result(data: object, lines: readonly Line[]): void {
    this.#write(this.#streams.stdout, this.json ? jsonLines(data) : lines)
  }

  /** Like `result`, for text that must stay byte for byte as it is. */
  exact(data: object, text: string | Uint8Array): void {
    if (this.json) this.result(data, [])
    else this.#streams.stdout.write(text)
  }

  /** Writes a piece of a long result, and waits while a slow reader catches up. */
  async stream(text: string): Promise<void> {
    const { stdout } = this.#streams
    if (stdout.write(text) === false && stdout instanceof Writable) {
      await new Promise((resolve) => stdout.write('', resolve))
    }
  }

  remark(...lines: Line[]): void {
    this.#write(this.#streams.stderr, lines)
  }

  warn(text: string): void {
    this.remark([['yellow', 'warning: '], text])
  }

  error(text: string): void {
    this.remark([['red', 'error: '], text])
  }

  #write(sink: Sink, lines: readonly Line[]): void {
    const { NO_COLOR, TERM } = this.#streams.env
    const coloured = sink.isTTY && !NO_COLOR && TERM !== 'dumb'
    const render = (piece: Exclude<Line, string>[number]): string => {
      if (typeof piece === 'string') return printable(piece)
      const text = printable(piece[1])
      return coloured ? `\x1b[${TONES[piece[0]]}m${text}\x1b[0m` : text
    }
    const text = lines.map((line) => `${(typeof line === 'string' ? [line] : line).map(render).join('')}\n`)
    if (text.length > 0) sink.write(text.join(''))
  }
}
