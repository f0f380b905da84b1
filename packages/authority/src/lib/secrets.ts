import { createHash, hkdfSync, randomBytes } from 'node:crypto'
import { utf8 } from '@trustlatch/core/internal'
import { CompactEncrypt, compactDecrypt } from 'jose'

/** Sorts by the time of its making, which gives every list its order and its cursor. */
export function newId(prefix: string, now: number): string {
  return `${prefix}_${Math.floor(now).toString(16).padStart(12, '0')}${randomBytes(10).toString('hex')}`
}

export const ID_PATTERN = /^[a-z]{3}_[\da-f]{32}$/

export function newSecret(prefix: string): string {
  return `${prefix}_${randomBytes(32).toString('base64url')}`
}

/** Secrets are long and random, so a slow hash would add nothing. */
export function hashSecret(secret: string): string {
  return createHash('sha256').update(secret).digest('base64url')
}

const keyFrom = (secret: string, purpose: string): Uint8Array =>
  new Uint8Array(hkdfSync('sha256', secret, '', `trustlatch-authority ${purpose}`, 32))

/** A compact JWE, under a key that follows from a long random `secret` and from `purpose`. */
export function encrypt(text: string, secret: string, purpose: string): Promise<string> {
  return new CompactEncrypt(utf8(text))
    .setProtectedHeader({ alg: 'dir', enc: 'A256GCM' })
    .encrypt(keyFrom(secret, purpose))
}

/** Gives `undefined` if this is not the secret and purpose that encrypted it. */
export async function decrypt(jwe: string, secret: string, purpose: string): Promise<string | undefined> {
  const opened = await compactDecrypt(jwe, keyFrom(secret, purpose)).catch(() => undefined)
  return opened && new TextDecoder().decode(opened.plaintext)
}
