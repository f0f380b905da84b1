/** `*` covers all. `p:*` covers `p` and whatever starts with `p:`, and `p/*` likewise. Any other `*` is literal. */
function covers(granted: string, wanted: string): boolean {
  if (granted === '*' || granted === wanted) return true
  return (
    /[:/]\*$/.test(granted) && (wanted === granted.slice(0, -2) || wanted.startsWith(granted.slice(0, -1)))
  )
}

/** What a chain grants: only that which each of its links covers. A child may name more than its parent has. */
export function commonCapabilities(links: readonly (readonly string[])[]): {
  scopes(): string[]
  allows(scope: string): boolean
} {
  const allows = (scope: string): boolean => links.every((uris) => uris.some((uri) => covers(uri, scope)))
  return { scopes: () => [...new Set(links.toReversed().flat())].filter(allows), allows }
}
