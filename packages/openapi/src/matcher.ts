import { describeRoute, type GuardedRequest, type Route } from '@trustlatch/core/extend'
import { pathOf } from '@trustlatch/core/internal'
import { fits, fold, PathTree, type Segment, toSegments, toShape } from './path-tree.js'

interface Entry<T> {
  value: T
  /** As a client sends it. */
  spelling: readonly Segment[]
  /** For each segment: 2 if literal, 1 if partly so, 0 if a parameter. */
  ranks: readonly number[]
}

/** Escapes what a client cannot send as it is, and leaves the document's own escapes alone. */
const escapeText = (text: string): string => text.replace(/[^!-~\p{Cs}]+/gu, encodeURIComponent)

const rankOf = (segment: Segment): number => (segment.length === 1 ? 2 : segment.some(Boolean) ? 1 : 0)

/** Whether `a` is more literal than `b` in some segment. Where `a` has ended, it leaves no room for a parameter. */
function outranks<T>(a: Entry<T>, b: Entry<T>): boolean {
  return b.ranks.some((rank, index) => (a.ranks[index] ?? 2) > rank)
}

function isSpelledExactly<T>({ spelling }: Entry<T>, sent: readonly string[]): boolean {
  const matches = (segment: Segment, index: number): boolean =>
    fits(segment, sent[index] as string) && (segment.length === 1 || sent[index] !== '')
  return spelling.length === sent.length && spelling.every(matches)
}

/** The routes that match, in the router's order. If it cannot say, that counts as a route which cannot be known. */
function* routesOf({ router }: GuardedRequest): Generator<Route> {
  try {
    yield* router.routes?.() ?? []
  } catch {
    yield describeRoute(undefined)
  }
}

/** Every way in which the framework, under any of its options, might split a path. */
function readingsOf(request: GuardedRequest, whole: string): string[][] {
  const paths = new Set([whole])
  const { isLenient } = request.router
  if (isLenient) paths.add(whole.split(';', 1)[0] as string)
  const readings: string[][] = []
  for (const path of paths) {
    const segments = path.split('/').slice(1).map(fold)
    const filled = segments.filter(Boolean)
    readings.push(filled)
    if (isLenient && filled.length < segments.length && path !== '/') readings.push(segments, [...filled, ''])
  }
  return readings
}

/** The operations that a request's path fits. */
interface Candidates<T> {
  found: Entry<T>[]
  /** The operations whose paths the request spells exactly as the document does. */
  exact: Entry<T>[]
  /** Whether `a` is more specific than `b`, so that a request which fits both is not for `b`. */
  beats(a: Entry<T>, b: Entry<T>): boolean
}

export interface Match<T> {
  values: T[]
  /** True for an odd spelling of these operations that the router sends to some other handler. */
  strays: boolean
}

function toMatch<T>(entries: readonly Entry<T>[], strays = false): Match<T> {
  return { values: entries.map(({ value }) => value), strays }
}

/**
 * Finds the operations whose handlers a request might reach. Routers disagree about case, escapes, slashes and
 * which of two routes wins, so it starts from all that any of them allows, and drops an operation only when it
 * knows better.
 */
export class Matcher<T> {
  readonly #trees = new Map<string, PathTree<Entry<T>>>()
  readonly #passesUnmatched: boolean
  /** The most segments that a template has. */
  #depth = 0

  constructor(passesUnmatched: boolean) {
    this.#passesUnmatched = passesUnmatched
  }

  add(method: string, written: string, value: T): void {
    // Some documents tell operations on one path apart by a query or fragment, which no router does.
    const template = written.replace(/\{[^{}]*\}/g, '{}').split(/[?#]/, 1)[0] as string
    const shape = toShape(template)
    const spelling = toSegments(template).map((segment) => segment.map(escapeText))
    const entry = { value, spelling, ranks: shape.map(rankOf) }
    this.#depth = Math.max(this.#depth, shape.length)
    // HEAD runs the GET handler on Hono always, and on the others unless it has a route of its own.
    for (const name of method === 'GET' ? ['GET', 'HEAD'] : [method]) {
      const tree = this.#trees.get(name) ?? new PathTree()
      this.#trees.set(name, tree)
      tree.add(shape, entry)
    }
  }

  find(request: GuardedRequest): Match<T> {
    const tree = this.#trees.get(request.method.toUpperCase())
    if (!tree) return toMatch([])
    const fitting = (path: string): Set<Entry<T>> => {
      const entries = new Set<Entry<T>>()
      for (const reading of readingsOf(request, path)) tree.collect(reading, entries)
      return entries
    }
    const [path, routed] = [pathOf(request.target), request.router.path]
    const asSent = fitting(path)
    const found = [...(routed === path ? asSent : new Set([...asSent, ...fitting(routed)]))]
    const sent = path.split('/')
    const exact = found.filter((entry) => isSpelledExactly(entry, sent))
    if (request.router.isSlow && found.length === 1 && exact.length === 1) return toMatch(exact)
    if (found.length === 0 && !this.#passesUnmatched) return toMatch([])
    // A path that was rewritten, or lost a prefix, says nothing about the operations of the path that was sent.
    const beats = (a: Entry<T>, b: Entry<T>): boolean => asSent.has(a) === asSent.has(b) && outranks(a, b)
    return this.#narrow(request, tree, { found, exact, beats })
  }

  #narrow(
    request: GuardedRequest,
    tree: PathTree<Entry<T>>,
    { found, exact, beats }: Candidates<T>,
  ): Match<T> {
    const reached: Entry<T>[] = []
    let behindWildcard = false
    for (const { templates, wildcard, passesOn } of routesOf(request)) {
      if (!templates) return toMatch([...reached, ...(found.length > 0 ? found : this.#above(request, tree))])
      const served = templates.map((template) => tree.at(toShape(template)))
      const own = served.find(([first]) => first && found.includes(first)) ?? served.flat()
      const [routed] = own
      if (routed && (!wildcard || found.length === 0 || found.includes(routed))) {
        // A template's handler may also serve a more literal operation, but never the other way round.
        reached.push(...own, ...found.filter((entry) => !beats(routed, entry)))
      } else if (wildcard) behindWildcard = true
      else if (exact.length === 0 && found.length > 0) return toMatch([...reached, ...found], true)
      else reached.push(...found)
      if (!passesOn) return toMatch(reached)
    }
    if (exact.length === 0)
      return toMatch([...reached, ...found], behindWildcard && reached.length === 0 && !this.#passesUnmatched)
    // With no route to go by, the document's own order holds: a concrete path comes before a templated one.
    const best = found.filter((entry) => !exact.some((other) => beats(other, entry) && !beats(entry, other)))
    return toMatch([...reached, ...best])
  }

  /** The operations whose last parameter could take the rest of the path, as a wildcard does. */
  #above(request: GuardedRequest, tree: PathTree<Entry<T>>): Entry<T>[] {
    const entries = new Set<Entry<T>>()
    for (const reading of readingsOf(request, request.router.path))
      for (let end = Math.min(reading.length, this.#depth); end > 0; end--)
        tree.collect(reading.slice(0, end), entries)
    return [...entries].filter(({ ranks }) => (ranks.at(-1) ?? 2) < 2)
  }
}
