import type { Jwk } from '@trustlatch/core'
import { SetupError } from '@trustlatch/core/internal'
import { decrypt, encrypt } from '../lib/secrets.js'

const PURPOSE = 'signing keys v1'

export const isSealed = (stored: string): boolean => !stored.startsWith('{')

/** The stored form of a private key: a JWE under `secret`, or plain JSON without one. */
export async function seal(jwk: Jwk, secret: string | undefined): Promise<string> {
  const json = JSON.stringify(jwk)
  return secret === undefined ? json : encrypt(json, secret, PURPOSE)
}

export async function unseal(stored: string, secrets: readonly (string | undefined)[]): Promise<Jwk> {
  if (!isSealed(stored)) return JSON.parse(stored)
  for (const secret of secrets.filter((entry) => entry !== undefined)) {
    const opened = await decrypt(stored, secret, PURPOSE)
    if (opened) return JSON.parse(opened)
  }
  throw new SetupError(
    'the signing keys are encrypted. Set TRUSTLATCH_KEY_SECRET to the secret that encrypted them',
  )
}
