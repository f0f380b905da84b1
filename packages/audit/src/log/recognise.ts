import { open } from 'node:fs/promises'
import { errno } from './errors.js'
import { listSegments } from './segments.js'

/** Whether a file starts like one of our logs, however damaged, as opposed to some other evidence. */
export async function isAuditLog(file: string): Promise<boolean> {
  const handle = await open(file).catch((error) => {
    if (errno(error) !== 'ENOENT' || listSegments(file).length === 0) throw error
  })
  if (!handle) return true
  try {
    const { buffer, bytesRead } = await handle.read(Buffer.alloc(4096), 0, 4096, 0)
    const text = buffer.toString('latin1', 0, bytesRead).replaceAll('\0', '')
    return bytesRead === 0 || (/"prev":"[0-9a-f]{64}",/.test(text) && !/"(entry|checkpoint)"\s*:/.test(text))
  } finally {
    await handle.close()
  }
}
