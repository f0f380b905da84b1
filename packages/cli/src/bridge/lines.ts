const LINE_FEED = 0x0a

/** The lines of a stream. One of more than `limit` bytes is not kept, and is given as `undefined`. */
export async function* readLines(
  stream: AsyncIterable<Buffer>,
  limit: number,
): AsyncGenerator<string | undefined> {
  let pieces: Buffer[] = []
  let size = 0

  function add(piece: Buffer): void {
    size += piece.length
    if (size <= limit) pieces.push(piece)
  }

  function take(): string | undefined {
    const line = size <= limit ? Buffer.concat(pieces).toString().trim() : undefined
    pieces = []
    size = 0
    return line
  }

  for await (let chunk of stream) {
    for (let end = chunk.indexOf(LINE_FEED); end >= 0; end = chunk.indexOf(LINE_FEED)) {
      add(chunk.subarray(0, end))
      chunk = chunk.subarray(end + 1)
      yield take()
    }
    add(chunk)
  }
  if (size > 0) yield take()
}
