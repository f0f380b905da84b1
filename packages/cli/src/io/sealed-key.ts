import type { Jwk } from '@trustlatch/core'
import { parseJsonObject, utf8 } from '@trustlatch/core/internal'
import { CompactEncrypt, compactDecrypt } from 'jose'
import type { Context } from './context.js'
import { Failure } from './failure.js'
import { passphraseFor } from './passphrase.js'

const ALGORITHM = 'PBES2-HS512+A256KW'
const ITERATIONS = 220_000
const MAX_ITERATIONS = 2_000_000

/** Keyboards and systems compose accents differently. */
const toSecret = (passphrase: string): Uint8Array => utf8(passphrase.normalize('NFC'))

export const isSealed = (text: string): boolean => /^eyJ[\w-]+(\.[\w-]+){4}$/.test(text)

/** Encrypts a private key under a passphrase, as the JWE of RFC 7517 section 7. */
export async function sealKey(context: Context, jwk: Jwk, what: string): Promise<string> {
  const secret = toSecret(await passphraseFor(context, what, true))
  return new CompactEncrypt(utf8(JSON.stringify(jwk)))
    .setProtectedHeader({ alg: ALGORITHM, enc: 'A256GCM', cty: 'jwk+json' })
    .setKeyManagementParameters({ p2c: ITERATIONS })
    .encrypt(secret)
}

export function wrongPassphrase(what: string): Failure {
  return new Failure('passphrase_wrong', `Cannot decrypt ${what}: the passphrase is wrong, or it is damaged.`)
}

export async function unsealKey(context: Context, jwe: string, what: string): Promise<Jwk> {
  const secret = toSecret(await passphraseFor(context, what))
  const options = { keyManagementAlgorithms: [ALGORITHM], maxPBES2Count: MAX_ITERATIONS }
  const opened = await compactDecrypt(jwe, secret, options).catch(() => undefined)
  const jwk = parseJsonObject(opened?.plaintext)
  if (!jwk) throw wrongPassphrase(what)
  return jwk
}

/** Someone who has set a passphrase probably expects it to be used. */
export function warnIfUnsealed({ host, out }: Context, encrypt: boolean | undefined): void {
  if (!encrypt && host.env.TRUSTLATCH_PASSPHRASE) {
    out.warn('TRUSTLATCH_PASSPHRASE is set, but without --encrypt this key is stored in the clear.')
  }
}
