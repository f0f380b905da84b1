/** Claims, counters and values, and the receipts of `add` each have names of their own. */
type Kind = 'c' | 'v' | 'r'

/** Braces would move the hash tag, and all lone surrogates are the same in UTF-8. */
const UNSAFE = /[%{}\p{Surrogate}]/gu

function escaped(text: string): string {
  return text.replace(UNSAFE, (character) => `%${character.charCodeAt(0).toString(16)}`)
}

/**
 * The name of a key in Redis. Names outlive a release, so any change to them needs a new version.
 * The group is the hash tag, which puts all keys of one call on one cluster node. Redis ignores an empty tag.
 */
export function keyName(prefix: string, group: string, kind: Kind, key: string): string {
  return `${prefix}v1:{${escaped(group) || '%'}}:${kind}:${escaped(key)}`
}
