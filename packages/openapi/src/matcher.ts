import { type GuardedRequest, pathOf } from '@trustlatch/core/internal'
import { fits, fold, PathTree, type Segment, toSegments, toShape } from './path-tree.js'
import { routedPath, routesOf } from './routers.js'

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

/** Every way in which the framework, under any of its options, might split the request's path. */
function readingsOf(request: GuardedRequest, sent: string): string[][] {
  const paths = new Set([sent, routedPath(request)])
  const isFastify = request.framework === 'fastify'
  // Fastify can end the path at a semicolon, and it lets a parameter be empty.
  if (isFastify) for (const path of paths) paths.add(path.split(';', 1)[0] as string)
  const readings: string[][] = []
  for (const path of paths) {
    const segments = path.split('/').slice(1).map(fold)
    const filled = segments.filter(Boolean)
    readings.push(filled)
    if (isFastify && filled.length < segments.length && path !== '/') readings.push(segments, [...filled, ''])
  }
  return readings
}

/**
 * Finds the operations whose handlers a request might reach. Routers disagree about case, escapes, slashes and
 * which of two routes wins, so it starts from all that any of them allows, and drops an operation only when it
 * knows better.
 */
export class Matcher<T> {
  readonly #trees = new Map<string, PathTree<Entry<T>>>()
  readonly #passesUnmatched: boolean

  constructor(passesUnmatched: boolean) {
    this.#passesUnmatched = passesUnmatched
  }

  add(method: string, written: string, value: T): void {
    // Some documents tell operations on one path apart by a query or fragment, which no router does.
    const template = written.replace(/\{[^{}]*\}/g, '{}').split(/[?#]/, 1)[0] as string
    const shape = toShape(template)
    const spelling = toSegments(template).map((segment) => segment.map(escapeText))
    const entry = { value, spelling, ranks: shape.map(rankOf) }
    // HEAD runs the GET handler on Hono always, and on the others unless it has a route of its own.
    for (const name of method === 'GET' ? ['GET', 'HEAD'] : [method]) {
      const tree = this.#trees.get(name) ?? new PathTree()
      this.#trees.set(name, tree)
      tree.add(shape, entry)
    }
  }

  find(request: GuardedRequest): T[] {
    const tree = this.#trees.get(request.method.toUpperCase())
    if (!tree) return []
    const path = pathOf(request.target)
    const found = new Set<Entry<T>>()
    for (const reading of readingsOf(request, path)) tree.collect(reading, found)
    const sent = path.split('/')
    const exact = [...found].filter((entry) => isSpelledExactly(entry, sent))
    // Express can only be asked route by route, so it is not asked where nothing is in doubt.
    const isPlain = request.framework === 'express' && found.size === 1 && exact.length === 1
    return (isPlain ? exact : this.#narrow(request, tree, [...found], exact)).map(({ value }) => value)
  }

  #narrow(
    request: GuardedRequest,
    tree: PathTree<Entry<T>>,
    found: Entry<T>[],
    exact: Entry<T>[],
  ): Entry<T>[] {
    if (found.length === 0 && !this.#passesUnmatched) return found
    // An odd spelling that is routed to an undocumented handler must not borrow a documented rule.
    const ifElsewhere = exact.length > 0 || this.#passesUnmatched ? found : []
    let behindWildcard = false
    for (const { template, wildcard } of routesOf(request)) {
      if (template === undefined) return found
      const own = tree.at(toShape(template))
      const [routed] = own
      if (routed && (!wildcard || found.length === 0 || found.includes(routed))) {
        // A template's handler may also serve a more literal operation, but never the other way round.
        return [...own, ...found.filter((entry) => !own.includes(entry) && !outranks(routed, entry))]
      }
      if (!wildcard) return ifElsewhere
      behindWildcard = true
    }
    if (exact.length === 0) return behindWildcard ? ifElsewhere : found
    // With no route to go by, the document's own order holds: a concrete path comes before a templated one.
    return found.filter((entry) => !exact.some((best) => outranks(best, entry) && !outranks(entry, best)))
  }
}
