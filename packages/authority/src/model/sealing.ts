import { hkdfSync } from 'node:crypto'
import type { Jwk } from '@trustlatch/core'
import { SetupError, utf8 } from '@trustlatch/core/internal'
import { CompactEncrypt, compactDecrypt } from 'jose'

const keyFrom = (secret: string): Uint8Array =>
  new Uint8Array(hkdfSync('sha256', secret, '', 'trustlatch-authority signing keys v1', 32))

export const isSealed = (stored: string): boolean => !stored.startsWith('{')

/** The stored form of a private key: a JWE under `secret`, or plain JSON without one. */
export async function seal(jwk: Jwk, secret: string | undefined): Promise<string> {
  const json = JSON.stringify(jwk)
  if (secret === undefined) return json
  return new CompactEncrypt(utf8(json))
    .setProtectedHeader({ alg: 'dir', enc: 'A256GCM' })
    .encrypt(keyFrom(secret))
}

export async function unseal(stored: string, secrets: readonly (string | undefined)[]): Promise<Jwk> {
  if (!isSealed(stored)) return JSON.parse(stored)
  for (const secret of secrets.filter((entry) => entry !== undefined)) {
    const opened = await compactDecrypt(stored, keyFrom(secret)).catch(() => undefined)
    if (opened) return JSON.parse(new TextDecoder().decode(opened.plaintext))
  }
  throw new SetupError(
    'the signing keys are encrypted. Set TRUSTLATCH_KEY_SECRET to the secret that encrypted them',
  )
}
