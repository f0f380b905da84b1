/** A group with no pairs may hold this part of a table, so that it cannot fill it for the rest. */
const GROUP_SHARE = 1 / 5

/** The agent's group that a pair's group `<root>~<digest>` belongs to. Any other group is its own root. */
export function rootOf(group: string): string {
  const end = group.indexOf('~')
  return end < 0 ? group : group.slice(0, end)
}

/** What a quota needs to know of the table that it guards. */
export interface Holdings {
  readonly size: number
  /** The entries of a root and of all its pairs. */
  heldBy(root: string): number
}

export type Shortage = 'share' | 'capacity'

export function storeFull(option: string): Error {
  return new Error(`the memory store is full. Raise its ${option}, or use redisStore`)
}

/**
 * Shares out the room of one table. An agent that acts for people needs more than a fifth, so it and its pairs may
 * together hold half of the room that all others leave.
 */
export class Quota {
  readonly capacity: number
  readonly #share: number
  readonly #option: string
  readonly #hasPairs: (root: string) => boolean

  /** `option` is the name under which the user sets `capacity`. */
  constructor(option: string, capacity: number, hasPairs: (root: string) => boolean) {
    this.capacity = capacity
    this.#share = Math.ceil(capacity * GROUP_SHARE)
    this.#option = option
    this.#hasPairs = hasPairs
  }

  /** What keeps `group` from adding `count` entries to the table, if anything. */
  shortage(table: Holdings, group: string, count: number): Shortage | undefined {
    if (table.size + count <= this.#share) return undefined
    const root = rootOf(group)
    const held = table.heldBy(root)
    const hasPairs = root !== group || this.#hasPairs(root)
    if (!hasPairs && held + count > this.#share) return 'share'
    if (table.size + count > this.capacity) return 'capacity'
    const leftByOthers = this.capacity - (table.size - held)
    return hasPairs && held + count > Math.ceil(leftByOthers / 2) ? 'share' : undefined
  }

  toError(shortage: Shortage): Error {
    if (shortage === 'capacity') return storeFull(this.#option)
    return Object.assign(new Error('this root agent holds its whole share of the memory store'), {
      code: 'rate_limited',
    })
  }
}
