import { fromBase64 } from '@trustlatch/core/internal'

/** Decodes padded standard base64, or gives `undefined` for anything else. */
export function decodePaddedBase64(text: unknown): Uint8Array | undefined {
  const valid = typeof text === 'string' && text.length % 4 === 0 && /^[A-Za-z0-9+/]+={0,2}$/.test(text)
  return valid ? fromBase64(text) : undefined
}
