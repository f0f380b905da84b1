import { concatBytes } from './encoding.js'

/** Reads until the stream ends or holds more than `limit` bytes, adding each chunk to `chunks`. */
export async function readChunks(
  reader: ReadableStreamDefaultReader<Uint8Array>,
  limit: number,
  chunks: Uint8Array[] = [],
): Promise<Uint8Array | undefined> {
  for (let size = 0; size <= limit; ) {
    const { done, value } = await reader.read()
    if (done) return concatBytes(chunks)
    chunks.push(value)
    size += value.length
  }
  return undefined
}

/** The stream's bytes, or `undefined` if there are more than `limit`. */
export async function readCapped(
  stream: ReadableStream<Uint8Array>,
  limit: number,
): Promise<Uint8Array | undefined> {
  const reader = stream.getReader()
  const bytes = await readChunks(reader, limit)
  // Not awaited: cancelling one branch of a cloned body settles only when the other is done too.
  if (!bytes) reader.cancel().catch(() => {})
  return bytes
}

/** Inflates zlib or gzip data. Gives `undefined` past `limit` bytes, and rejects if the data is damaged. */
export function inflate(
  data: Uint8Array,
  format: 'deflate' | 'gzip',
  limit: number,
): Promise<Uint8Array | undefined> {
  // Fed in slices, since some runtimes inflate a whole chunk before anyone can count it.
  let offset = 0
  const slices = new ReadableStream({
    pull(controller) {
      if (offset >= data.length) return controller.close()
      controller.enqueue(data.subarray(offset, offset + 4096))
      offset += 4096
    },
  })
  return readCapped(slices.pipeThrough(new DecompressionStream(format)), limit)
}
