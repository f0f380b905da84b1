/** The literal text around a segment's parameters: `['users']`, `['', '']` for `{id}`, `['', '.json']`. */
export type Segment = readonly string[]

const ESCAPES = /(?:%[\da-f]{2})+/gi

/** Makes alike all spellings that some router takes for the same text. */
export function fold(text: string): string {
  if (!text.includes('%')) return text.toLowerCase()
  const decode = (run: string): string => {
    try {
      return decodeURIComponent(run)
    } catch {
      return run
    }
  }
  return text.replace(ESCAPES, decode).toLowerCase()
}

export function toSegments(template: string): Segment[] {
  return template.split('/').map((segment) => segment.split(/\{[^{}]*\}/))
}

/** A template as the tree holds it: folded, and with no empty segments. */
export function toShape(template: string): Segment[] {
  return toSegments(template)
    .filter((segment) => segment.length > 1 || segment[0])
    .map((segment) => segment.map(fold))
}

/** Takes each literal at its first place, which needs no backtracking. A parameter may be empty. */
export function fits(segment: Segment, text: string): boolean {
  const first = segment[0] as string
  if (segment.length === 1) return text === first
  let at = text.startsWith(first) ? first.length : -1
  for (let index = 1; index < segment.length - 1 && at >= 0; index++) {
    const part = segment[index] as string
    const found = text.indexOf(part, at)
    at = found < 0 ? -1 : found + part.length
  }
  const last = segment.at(-1) as string
  return at >= 0 && at <= text.length - last.length && text.endsWith(last)
}

/** Finds every template that fits a path, at a cost that depends on the path and not on their number. */
export class PathTree<T> {
  readonly #values: T[] = []
  readonly #literals = new Map<string, PathTree<T>>()
  /** Segments with parameters, by the text at their two ends, so that `{id}:verb` is a lookup too. */
  readonly #templates = new Map<string, { segment: Segment; tree: PathTree<T> }[]>()
  /** The lengths that those two ends have. */
  readonly #ends: [number, number][] = []

  add(shape: readonly Segment[], value: T): void {
    let tree: PathTree<T> = this
    for (const segment of shape) tree = tree.#child(segment) ?? tree.#addChild(segment)
    tree.#values.push(value)
  }

  /** The values that were added with this very shape. */
  at(shape: readonly Segment[]): readonly T[] {
    let tree: PathTree<T> = this
    for (const segment of shape) {
      const child = tree.#child(segment)
      if (!child) return []
      tree = child
    }
    return tree.#values
  }

  /** Adds to `found` the value of each template that fits these folded segments. */
  collect(path: readonly string[], found: Set<T>, depth = 0): void {
    const text = path[depth]
    if (text === undefined) {
      for (const value of this.#values) found.add(value)
      return
    }
    this.#literals.get(text)?.collect(path, found, depth + 1)
    for (const [head, tail] of this.#ends) {
      if (head + tail > text.length) continue
      const near = this.#templates.get(`${text.slice(0, head)}/${text.slice(text.length - tail)}`) ?? []
      for (const { segment, tree } of near) if (fits(segment, text)) tree.collect(path, found, depth + 1)
    }
  }

  #child(segment: Segment): PathTree<T> | undefined {
    if (segment.length === 1) return this.#literals.get(segment[0] as string)
    const near = this.#templates.get(`${segment[0]}/${segment.at(-1)}`)
    return near?.find((entry) => entry.segment.join('/') === segment.join('/'))?.tree
  }

  #addChild(segment: Segment): PathTree<T> {
    const tree = new PathTree<T>()
    const [first, last] = [segment[0] as string, segment.at(-1) as string]
    if (segment.length === 1) {
      this.#literals.set(first, tree)
      return tree
    }
    const key = `${first}/${last}`
    this.#templates.set(key, [...(this.#templates.get(key) ?? []), { segment, tree }])
    if (!this.#ends.some(([head, tail]) => head === first.length && tail === last.length))
      this.#ends.push([first.length, last.length])
    return tree
  }
}
