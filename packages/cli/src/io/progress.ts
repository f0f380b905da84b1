import type { Progress } from '@trustlatch/audit/internal'
import type { Context } from './context.js'

const MEBIBYTE = 1024 * 1024
/** Less than this is read before anyone would wonder. */
const LONG_BYTES = 8 * MEBIBYTE

/** Runs `work`, and shows its progress on standard error: in place on a terminal, and elsewhere a line each tenth. */
export async function withProgress<T>(
  { host: { stderr }, out }: Context,
  work: (onProgress: (progress: Progress) => void) => Promise<T>,
): Promise<T> {
  const step = stderr.isTTY ? 1 : 10
  let shown = 0
  let width = 0
  try {
    return await work(({ bytesRead, totalBytes }) => {
      const percent = Math.floor((100 * bytesRead) / totalBytes / step) * step
      if (totalBytes < LONG_BYTES || percent === shown) return
      shown = percent
      const text = `Read ${percent}% of ${Math.round(totalBytes / MEBIBYTE)} MiB`
      if (!stderr.isTTY) return out.remark(text)
      width = text.length
      stderr.write(`${text}\r`)
    })
  } finally {
    if (width > 0) stderr.write(`${' '.repeat(width)}\r`)
  }
}
