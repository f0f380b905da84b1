import type { Dictionary } from 'structured-headers'
import { toBase64 } from '../lib/encoding.js'
import { hash } from '../lib/hash.js'
import { invalidSignature } from './base.js'
import { parseUniqueDictionary } from './parse.js'

const HASHES = [
  ['sha-256', 'sha256'],
  ['sha-512', 'sha512'],
] as const

/** A `Content-Digest` value (RFC 9530). */
export async function contentDigest(body: Uint8Array): Promise<string> {
  return `sha-256=:${await hash('sha256', body, 'base64')}:`
}

function readDigests(field: string): Dictionary {
  try {
    return parseUniqueDictionary(field, 'Content-Digest')
  } catch {
    throw invalidSignature('Content-Digest must look like sha-256=:<base64>: (RFC 9530).')
  }
}

/** Refuses unless `field` has a sha-256 or sha-512 digest, and each that it has is that of `body`. */
export async function checkDigest(field: string, body: Uint8Array): Promise<void> {
  if (field.startsWith('sha-256') && field === (await contentDigest(body))) return
  const digests = readDigests(field)
  const known = HASHES.filter(([key]) => digests.has(key))
  if (known.length === 0) throw invalidSignature('Content-Digest must use sha-256 or sha-512.')
  for (const [key, name] of known) {
    const digest = digests.get(key)?.[0]
    if (
      !(digest instanceof ArrayBuffer) ||
      toBase64(new Uint8Array(digest)) !== (await hash(name, body, 'base64'))
    ) {
      throw invalidSignature('The body does not match the Content-Digest that was signed.')
    }
  }
}
