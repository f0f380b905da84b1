import { assertOption, isCount, toBase64url } from '@trustlatch/core/internal'

/** The `status_list` claim of an IETF Token Status List: one bit per token, lowest bit first, in zlib. */
export async function encodeStatusList(
  size: number,
  revoked: Iterable<number>,
): Promise<{ bits: 1; lst: string }> {
  assertOption(
    typeof revoked?.[Symbol.iterator] === 'function',
    'statusList takes the revoked indexes, as a list',
  )
  const bytes = new Uint8Array(Math.ceil(size / 8))
  for (const index of revoked) {
    assertOption(
      isCount(index) && index < size,
      `each revoked index must be a whole number below statusSize, ${size}`,
    )
    bytes[index >> 3] = (bytes[index >> 3] as number) | (1 << (index & 7))
  }
  const packed = new Blob([bytes]).stream().pipeThrough(new CompressionStream('deflate'))
  return { bits: 1, lst: toBase64url(new Uint8Array(await new Response(packed).arrayBuffer())) }
}
