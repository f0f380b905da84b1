import { nextNonce } from '@trustlatch/core/internal'

/** Claims, counters and values, receipts, and lists each have names of their own. */
type Kind = 'c' | 'v' | 'r' | 'l'

/** Braces would move the hash tag, and all lone surrogates are the same in UTF-8. */
const UNSAFE = /[%{}\p{Surrogate}]/gu
const ESCAPE = /%(25|7b|7d|d[89a-f][\da-f]{2})/g
const VALUE_NAME = /\{([^{}]+)\}:v:([^{}]*)$/

export function escaped(text: string): string {
  return text.replace(UNSAFE, (character) => `%${character.charCodeAt(0).toString(16)}`)
}

function unescaped(text: string): string {
  return text.replace(ESCAPE, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)))
}

/**
 * The name of a key in Redis. Names outlive a release, so any change to them needs a new version.
 * The group is the hash tag, which puts all keys of one call on one cluster node. Redis ignores an empty tag.
 */
export function keyName(prefix: string, group: string, kind: Kind, key: string): string {
  return `${prefix}v1:{${escaped(group) || '%'}}:${kind}:${escaped(key)}`
}

/** A new name for the receipt of one write. */
export function receiptName(prefix: string, group: string): string {
  return keyName(prefix, group, 'r', nextNonce())
}

/** Matches the values of any group whose key begins with `start`. A client may add a prefix of its own in front. */
export function valuePattern(prefix: string, start: string): string {
  const literal = (text: string): string => text.replace(/[\\*?[\]]/g, '\\$&')
  return `*${literal(prefix)}v1:{*}:v:${literal(escaped(start))}*`
}

/** The group and key of a value, from its name in Redis. */
export function parseValueName(name: string): { group: string; key: string } | undefined {
  const [, group, key] = VALUE_NAME.exec(name) ?? []
  if (group === undefined || key === undefined) return undefined
  return { group: group === '%' ? '' : unescaped(group), key: unescaped(key) }
}
