/** Namespace, protocol, resource and action. */
const FOUR_PARTS = /^[^:]*(:[^:]*){3}$/

/**
 * Whether `granted` covers a scope. A granted part that is exactly `*` matches any one part. As in IDProva's own
 * verifier, one granted scope that has not four parts spoils them all.
 */
export function scopeMatcher(granted: readonly string[]): (scope: string) => boolean {
  let patterns: ReadonlySet<string> | undefined
  return (scope) => {
    patterns ??= new Set(granted.every((pattern) => FOUR_PARTS.test(pattern)) ? granted : [])
    if (!FOUR_PARTS.test(scope)) return false
    if (patterns.has(scope)) return true
    // Only sixteen patterns can match. Looking those up takes the same time however many were granted.
    let matching = ['']
    for (const part of scope.split(':')) {
      matching = matching.flatMap((start) => [`${start}:${part}`, `${start}:*`])
    }
    return matching.some((pattern) => patterns?.has(pattern.slice(1)))
  }
}
