export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

export function isStringList(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((item) => typeof item === 'string')
}

/** Whether `value` is a whole number of at least `min`. */
export function isCount(value: unknown, min = 0): value is number {
  return Number.isSafeInteger(value) && (value as number) >= min
}

export function isFiniteNumber(value: unknown): value is number {
  return Number.isFinite(value)
}

export function toList<T>(value: T | readonly T[] | undefined): readonly T[] {
  if (value === undefined) return []
  return Array.isArray(value) ? value : [value as T]
}

/** Freezes JSON data. It uses no recursion, since a credential chooses its own depth. */
export function deepFreeze<T extends object>(root: T): T {
  const pending: object[] = [root]
  for (let value = pending.pop(); value; value = pending.pop()) {
    for (const child of Object.values(Object.freeze(value))) {
      if (typeof child === 'object' && child !== null && !ArrayBuffer.isView(child)) pending.push(child)
    }
  }
  return root
}
