// Recursive Length Prefix, as far as a Tempo transaction needs it.
import { concatBytes } from '@trustlatch/core/internal'

export interface RlpItem {
  isList: boolean
  content: Uint8Array
  /** With its prefix. */
  encoded: Uint8Array
}

/** Splits a run of items, without descending into lists. Gives `undefined` if one is cut short. */
export function splitRlp(bytes: Uint8Array): RlpItem[] | undefined {
  const items: RlpItem[] = []
  for (let offset = 0; offset < bytes.length; ) {
    const prefix = bytes[offset] as number
    const isList = prefix >= 0xc0
    let start = prefix < 0x80 ? offset : offset + 1
    let size = prefix < 0x80 ? 1 : prefix - (isList ? 0xc0 : 0x80)
    if (size > 55) {
      const digits = bytes.subarray(start, start + size - 55)
      start += size - 55
      size = digits.reduce((sum, digit) => sum * 256 + digit, 0)
    }
    const end = start + size
    if (end > bytes.length) return undefined
    items.push({ isList, content: bytes.subarray(start, end), encoded: bytes.subarray(offset, end) })
    offset = end
  }
  return items
}

export function itemsOf(list: RlpItem | undefined): RlpItem[] | undefined {
  return list?.isList ? splitRlp(list.content) : undefined
}

/** The list of these encoded items, which together must be under 64 KiB. */
export function joinRlp(items: readonly Uint8Array[]): Uint8Array {
  const content = concatBytes(items)
  const size = content.length
  const prefix = size < 56 ? [0xc0 + size] : size < 256 ? [0xf8, size] : [0xf9, size >> 8, size & 0xff]
  return concatBytes([Uint8Array.from(prefix), content])
}
