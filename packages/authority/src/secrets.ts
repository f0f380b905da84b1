import { createHash, randomBytes } from 'node:crypto'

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
