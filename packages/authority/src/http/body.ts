import { fromFetch, refuse } from '@trustlatch/core/extend'
import {
  bodyCutShort,
  bodyTooLarge,
  NO_BYTES,
  parseJsonObject,
  readCapped,
  withTimeout,
} from '@trustlatch/core/internal'

const MAX_BODY_BYTES = 16 * 1024
const BODY_TIMEOUT_MS = 10_000

export async function readBody(request: Request): Promise<Uint8Array> {
  if (Number(request.headers.get('content-length')) > MAX_BODY_BYTES) throw bodyTooLarge(MAX_BODY_BYTES)
  if (!fromFetch(request).hasBody) return NO_BYTES
  let bytes: Uint8Array | undefined
  try {
    bytes = await withTimeout(
      readCapped(request.body as ReadableStream<Uint8Array>, MAX_BODY_BYTES),
      BODY_TIMEOUT_MS,
    )
  } catch {
    throw bodyCutShort()
  }
  if (!bytes) throw bodyTooLarge(MAX_BODY_BYTES)
  return bytes
}

/** No body counts as an empty object. */
export function toJson(bytes: Uint8Array): Record<string, unknown> {
  const json = bytes.length === 0 ? {} : parseJsonObject(bytes)
  if (!json) throw refuse('malformed_request', 'The body must be a JSON object in UTF-8.')
  return json
}
