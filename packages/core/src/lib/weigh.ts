// Sizes on a 64-bit V8, rounded up.
const SLOT_BYTES = 8
const STRING_BYTES = 24
const NUMBER_BYTES = 16
const CONTAINER_BYTES = 64
/** A member's share of its object's dictionary or hidden class. */
const MEMBER_BYTES = 64
const CLOSURE_BYTES = 128
/** A key, with its imported form outside the heap. */
const KEY_BYTES = 1024

/**
 * Roughly the bytes that `root` keeps alive. A text's length says little about that: `[[],[],…]` takes twenty times
 * its size once it is parsed. It cannot see into a function, and of classes it knows only keys, since the others are
 * shared between entries. It uses no recursion, because a credential chooses its own depth.
 */
export function weigh(root: unknown): number {
  const seen = new Set<object>()
  const pending = [root]
  let bytes = 0
  while (pending.length > 0) {
    const value = pending.pop()
    bytes += SLOT_BYTES
    if (typeof value === 'string') bytes += STRING_BYTES + value.length * (/[^\0-\xff]/.test(value) ? 2 : 1)
    else if (typeof value === 'number' || typeof value === 'bigint') bytes += NUMBER_BYTES
    else if (typeof value === 'function') bytes += CLOSURE_BYTES
    else if (typeof value === 'object' && value !== null && !seen.has(value)) {
      seen.add(value)
      bytes += CONTAINER_BYTES + openContainer(value, pending)
    }
  }
  return bytes
}

/** Adds the container's contents to `pending`, and gives the bytes that it takes to hold them. */
function openContainer(container: object, pending: unknown[]): number {
  if (ArrayBuffer.isView(container)) return container.buffer.byteLength
  if (Array.isArray(container) || container instanceof Set || container instanceof Map) {
    for (const item of container) pending.push(item)
    return 0
  }
  const prototype = Object.getPrototypeOf(container)
  if (prototype !== Object.prototype && prototype !== null) {
    if (!('jwk' in container && 'kid' in container)) return 0
    pending.push(container.jwk, container.kid)
    return KEY_BYTES
  }
  let bytes = 0
  for (const [name, value] of Object.entries(container)) {
    bytes += MEMBER_BYTES + name.length
    pending.push(value)
  }
  return bytes
}
