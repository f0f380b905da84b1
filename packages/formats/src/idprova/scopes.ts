/** Namespace, protocol, resource and action. */
const PARTS = 4

/**
 * Whether `granted` covers a scope. A granted part that is exactly `*` matches any one part. As in IDProva's own
 * verifier, one granted scope that has not four parts spoils them all.
 */
export function scopeMatcher(granted: readonly string[]): (scope: string) => boolean {
  const patterns = granted.map((scope) => scope.split(':'))
  if (patterns.some(({ length }) => length !== PARTS)) return () => false
  return (scope) => {
    const wanted = scope.split(':')
    return (
      wanted.length === PARTS &&
      patterns.some((parts) => parts.every((part, index) => part === '*' || part === wanted[index]))
    )
  }
}
