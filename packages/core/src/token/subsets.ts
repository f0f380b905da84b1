// A caller chooses both lists of a delegation, so comparing each entry with every other would take quadratic time.

/** Whether each of `items` is among `others`. */
export function isSubset<T>(items: readonly T[], others: readonly T[]): boolean {
  const known = new Set(others)
  return items.every((item) => known.has(item))
}

/** The granted scopes that end in `:*`, part by part. */
interface Wildcards {
  /** Whether a granted scope has its `*` after this part. */
  ends: boolean
  next: Map<string, Wildcards>
}

function indexWildcards(granted: readonly string[]): Wildcards {
  const root: Wildcards = { ends: false, next: new Map() }
  for (const scope of granted.filter((name) => name.endsWith(':*'))) {
    let node = root
    for (const part of scope.slice(0, -2).split(':')) {
      const child = node.next.get(part) ?? { ends: false, next: new Map() }
      node.next.set(part, child)
      node = child
    }
    node.ends = true
  }
  return root
}

function isUnderWildcard(root: Wildcards, scope: string): boolean {
  let node: Wildcards | undefined = root
  let length = 0
  for (const part of scope.split(':')) {
    node = node.next.get(part)
    length += part.length + 1
    if (!node || length >= scope.length) return false
    if (node.ends) return true
  }
  return false
}

/** Whether `granted` covers each of `wanted`, by the rule of `coversScope`. */
export function coversScopes(granted: readonly string[], wanted: readonly string[]): boolean {
  const exact = new Set(granted)
  const others = wanted.filter((scope) => !exact.has(scope))
  if (others.length === 0) return true
  const wildcards = indexWildcards(granted)
  return others.every((scope) => isUnderWildcard(wildcards, scope))
}
