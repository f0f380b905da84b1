// The tree of RFC 9162, section 2.1. A leaf is a line's own hash: no line starts with an inner node's prefix.
import { hashOf } from './lines.js'

const pair = Buffer.alloc(65, 1)

function parent(left: string, right: string): string {
  pair.write(left, 1, 'hex')
  pair.write(right, 33, 'hex')
  return hashOf(pair)
}

/** The size of the left subtree: the largest power of two below `size`. */
const split = (size: number): number => 2 ** (31 - Math.clz32(size - 1))

/** There must be at least one leaf. */
export function merkleRoot(leaves: readonly string[], start = 0, end = leaves.length): string {
  if (end - start === 1) return leaves[start] as string
  const middle = start + split(end - start)
  return parent(merkleRoot(leaves, start, middle), merkleRoot(leaves, middle, end))
}

/** The siblings on the way from a leaf up to the root. */
export function merklePath(leaves: readonly string[], index: number): string[] {
  if (leaves.length === 1) return []
  const middle = split(leaves.length)
  const [left, right] = [leaves.slice(0, middle), leaves.slice(middle)]
  return index < middle
    ? [...merklePath(left, index), merkleRoot(right)]
    : [...merklePath(right, index - middle), merkleRoot(left)]
}

/** Gives `undefined` if the path has the wrong length for this leaf of a tree of this size. */
export function foldPath(leaf: string, index: number, size: number, path: string[]): string | undefined {
  const sibling = path.at(-1)
  if (size === 1 || !sibling) return size === 1 && !sibling ? leaf : undefined
  const middle = split(size)
  const isLeft = index < middle
  const own = isLeft
    ? foldPath(leaf, index, middle, path.slice(0, -1))
    : foldPath(leaf, index - middle, size - middle, path.slice(0, -1))
  return own && (isLeft ? parent(own, sibling) : parent(sibling, own))
}
