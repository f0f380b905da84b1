/** `*` covers all. `p:*` covers `p` and whatever starts with `p:`, and `p/*` likewise. Any other `*` is literal. */
function matcherOf(granted: readonly string[]): (wanted: string) => boolean {
  // A delegate chooses how many there are, so as few as possible are compared one by one.
  const exact = new Set(granted)
  const prefixes = [...exact].filter((uri) => /[:/]\*$/.test(uri)).map((uri) => uri.slice(0, -1))
  return (wanted) =>
    ['*', wanted, `${wanted}:*`, `${wanted}/*`].some((uri) => exact.has(uri)) ||
    prefixes.some((prefix) => wanted.startsWith(prefix))
}

/** What a chain grants: only that which each of its links covers. A child may name more than its parent has. */
export function commonCapabilities(links: readonly (readonly string[])[]): {
  scopes(): string[]
  allows(scope: string): boolean
} {
  const matchers = links.map(matcherOf)
  const allows = (scope: string): boolean => matchers.every((covers) => covers(scope))
  return { scopes: () => [...new Set(links.toReversed().flat())].filter(allows), allows }
}
