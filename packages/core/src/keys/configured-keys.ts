import { nodeCrypto } from '../lib/hash.js'
import { assertOption, SetupError } from '../lib/setup.js'
import { isObject } from '../lib/values.js'
import { PublicKey } from './public-key.js'
import { keyEntries, MAX_KEYS, respellKey } from './published-keys.js'

export type ConfiguredKeys = PublicKey[] | (() => Promise<PublicKey[]>)

/**
 * The PEM blocks in `text`, laid out afresh. Environment variables and shells leave `\n` escapes, spaces for
 * line breaks, quotes and carriage returns in them.
 */
export function pemBlocks(text: string): { label: string; pem: string }[] {
  const blocks = text
    .replace(/\\{1,4}[nr]/g, '\n')
    .matchAll(/-----BEGIN ([A-Z0-9 ]+)-----([^-]*)-----END \1-----/g)
  return Array.from(blocks, ([, label = '', body = '']) => {
    const lines = body.replace(/\s/g, '').replace(/.{1,64}/g, '$&\n')
    return { label, pem: `-----BEGIN ${label}-----\n${lines}-----END ${label}-----\n` }
  })
}

/** The JSON in `text`, less the quotes that a shell may have left around it. */
export function parseKeyText(text: string): unknown {
  try {
    return JSON.parse(text.trim().replace(/^(['"])(.*)\1$/s, '$2'))
  } catch {
    return undefined
  }
}

/** Whether the key can be imported, as far as that can be told without waiting. */
function isSound(key: PublicKey | undefined): key is PublicKey {
  try {
    if (key) nodeCrypto?.createPublicKey({ key: { ...key.jwk }, format: 'jwk' })
    return key !== undefined
  } catch {
    return false
  }
}

async function importPem(label: string, pem: string): Promise<unknown> {
  // Loaded on first use, since only a runtime without `node:crypto` needs them.
  const { importSPKI, importX509 } = await import('jose/key/import')
  const { exportJWK } = await import('jose/key/export')
  const read = label === 'CERTIFICATE' ? importX509 : importSPKI
  const attempts = ['ES256', 'ES384', 'ES512', 'EdDSA', 'RS256'].map((alg) =>
    read(pem, alg, { extractable: true }),
  )
  const { alg: _, ...jwk } = await exportJWK(await Promise.any(attempts))
  return jwk
}

/**
 * Reads the public keys given as the option `what`. No error shows a key.
 *
 * It throws at once wherever it can. Only PEM on a runtime without `node:crypto` has to wait for WebCrypto,
 * and for that it gives a function to call at first use.
 */
export function readConfiguredKeys(input: unknown, what: string, readKey = PublicKey.from): ConfiguredKeys {
  const unusable = `${what} holds no usable key. Give a public P-256, Ed25519 or RSA key as a JWK Set, a JWK or PEM`
  const secret = `${what} holds a private key. Give only the public half`
  const fromJwks = (entries: unknown[]): PublicKey[] => {
    const jwks = entries.map(respellKey)
    assertOption(jwks.length <= MAX_KEYS, `${what} may hold at most ${MAX_KEYS} keys`)
    assertOption(!jwks.some((jwk) => isObject(jwk) && jwk.d !== undefined), secret)
    const keys = jwks.map(readKey).filter(isSound)
    assertOption(keys.length > 0, unusable)
    return keys
  }

  const blocks = typeof input === 'string' ? pemBlocks(input) : []
  assertOption(!blocks.some(({ label }) => label.includes('PRIVATE')), secret)
  let jwks: unknown[]
  if (blocks.length === 0) {
    jwks = keyEntries(typeof input === 'string' ? parseKeyText(input) : input) ?? []
  } else if (nodeCrypto) {
    const { createPublicKey } = nodeCrypto
    try {
      jwks = blocks.map(({ pem }) => createPublicKey(pem).export({ format: 'jwk' }))
    } catch {
      throw new SetupError(unusable)
    }
  } else {
    return () =>
      Promise.all(blocks.map(({ label, pem }) => importPem(label, pem))).then(fromJwks, () => fromJwks([]))
  }
  return fromJwks(jwks)
}
