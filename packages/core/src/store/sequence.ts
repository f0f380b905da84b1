/** Small enough that removing from the middle of a chunk is cheap. */
const CHUNK_SIZE = 256

interface Numbered {
  readonly position: number
}

/** How many of the sorted `items` come before `position`. */
function countBefore<T>(items: readonly T[], position: number, positionOf: (item: T) => number): number {
  let [low, high] = [0, items.length]
  while (low < high) {
    const middle = (low + high) >>> 1
    if (positionOf(items[middle] as T) < position) low = middle + 1
    else high = middle
  }
  return low
}

const ownPosition = (item: Numbered): number => item.position
const firstPosition = (chunk: Numbered[]): number => (chunk[0] as Numbered).position

/** Items in the order of their positions. Any place can be found quickly, also that of an item which has gone. */
export class Sequence<T extends Numbered> {
  /** No chunk is empty. */
  readonly #chunks: T[][] = []

  get first(): T | undefined {
    return this.#chunks[0]?.[0]
  }

  /** The item's position must be above all others. */
  append(item: T): void {
    const last = this.#chunks.at(-1)
    if (last && last.length < CHUNK_SIZE) last.push(item)
    else this.#chunks.push([item])
  }

  /** The item must be in the sequence. */
  remove({ position }: T): void {
    const chunkIndex = countBefore(this.#chunks, position + 1, firstPosition) - 1
    const chunk = this.#chunks[chunkIndex] as T[]
    if (chunk.length === 1) this.#chunks.splice(chunkIndex, 1)
    else chunk.splice(countBefore(chunk, position, ownPosition), 1)
  }

  /** The last item whose position is below `position`. */
  before(position: number): T | undefined {
    const chunk = this.#chunks[countBefore(this.#chunks, position, firstPosition) - 1]
    return chunk?.[countBefore(chunk, position, ownPosition) - 1]
  }
}
