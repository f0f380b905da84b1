/**
 * Whether `pattern` matches the whole of `action`. `*` is any run without a `/`, and `**` any run at all.
 * It takes time in proportion to the product of their lengths, where a regular expression could take for ever.
 */
export function matchesAction(pattern: string, action: string): boolean {
  // Whether the pattern so far can end after each number of characters.
  let ends = Array.from({ length: action.length + 1 }, (_, length) => length === 0)
  for (const [part] of pattern.matchAll(/\*+|[^*]+/g)) {
    const next: boolean[] = []
    for (let end = 0; end <= action.length; end++) {
      const start = end - part.length
      next[end] = part.startsWith('*')
        ? ends[end] === true || (next[end - 1] === true && (part !== '*' || action[end - 1] !== '/'))
        : ends[start] === true && action.startsWith(part, start)
    }
    if (!next.includes(true)) return false
    ends = next
  }
  return ends[action.length] === true
}
