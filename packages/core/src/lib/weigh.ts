// Sizes on a 64-bit V8, rounded up.
const SLOT_BYTES = 8
const STRING_BYTES = 24
const NUMBER_BYTES = 16
const CONTAINER_BYTES = 64
/** A member's share of its object's dictionary or hidden class. */
const MEMBER_BYTES = 64
/** The members that every entry has share their names and hidden classes, so this many bytes of them are free. */
const SHARED_MEMBER_BYTES = 4096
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
  let memberBytes = 0
  while (pending.length > 0) {
    const value = pending.pop()
    bytes += SLOT_BYTES
    if (typeof value === 'string') bytes += STRING_BYTES + value.length * (/[^\0-\xff]/.test(value) ? 2 : 1)
    else if (typeof value === 'number' || typeof value === 'bigint') bytes += NUMBER_BYTES
    else if (typeof value === 'function') bytes += CLOSURE_BYTES
    else if (typeof value === 'object' && value !== null && !seen.has(value)) {
      seen.add(value)
      bytes += CONTAINER_BYTES
      if (!isRecord(value)) bytes += openOther(value, pending)
      else {
        for (const name of Object.keys(value)) {
          memberBytes += MEMBER_BYTES + name.length
          pending.push(value[name])
        }
      }
    }
  }
  return bytes + Math.max(0, memberBytes - SHARED_MEMBER_BYTES)
}

function isRecord(value: object): value is Record<string, unknown> {
  const prototype = Object.getPrototypeOf(value)
  return prototype === Object.prototype || prototype === null
}

/** Adds the contents of a collection or a key to `pending`, and gives the bytes that are held apart from them. */
function openOther(value: object, pending: unknown[]): number {
  if (ArrayBuffer.isView(value)) return value.buffer.byteLength
  if (Array.isArray(value) || value instanceof Set || value instanceof Map) {
    for (const item of value) pending.push(item)
  } else if ('jwk' in value && 'kid' in value) {
    pending.push(value.jwk, value.kid)
    return KEY_BYTES
  }
  return 0
}
