import { createPrivateKey, createPublicKey } from 'node:crypto'
import type { Jwk } from '@trustlatch/core'
import { PublicKey } from '@trustlatch/core/extend'
import {
  isObject,
  PrivateKey,
  parseJsonObject,
  pemBlocks,
  publicMembers,
  utf8,
} from '@trustlatch/core/internal'
import type { Context } from '../io/context.js'
import { Failure } from '../io/failure.js'
import { passphraseFor } from '../io/passphrase.js'
import { isSealed, unsealKey, wrongPassphrase } from '../io/sealed-key.js'
import { nameOf, readText, squeeze, unwrap } from './text.js'

export interface KeyMaterial {
  publicJwk: Jwk
  privateJwk: Jwk | undefined
  thumbprint: string
  kid: string | undefined
}

const UNSUPPORTED = 'it is not a P-256 or Ed25519 key. Make one with: trustlatch keygen --out FILE'

function unreadable(name: string, cause: string): Failure {
  return new Failure('key_unreadable', `Cannot read a key from ${name}: ${cause}.`)
}

async function fromPem(context: Context, text: string, name: string): Promise<unknown[]> {
  if (text.includes('OPENSSH PRIVATE'))
    throw unreadable(name, "it is in OpenSSH's format. Give PKCS#8 or a JWK")
  if (text.includes('DEK-Info')) {
    throw unreadable(name, 'it has the old PEM encryption. Convert it with: openssl pkcs8 -topk8')
  }
  // `openssl ecparam -genkey` writes the curve's name in a block of its own.
  const blocks = pemBlocks(text.replaceAll('\\/', '/')).filter(({ label }) => label !== 'EC PARAMETERS')
  if (blocks.length === 0) throw unreadable(name, 'the PEM block is cut short, or its END line is damaged')
  const jwks: unknown[] = []
  for (const { label, pem } of blocks) {
    const passphrase = label.startsWith('ENCRYPTED') ? await passphraseFor(context, name) : undefined
    let key: ReturnType<typeof createPublicKey>
    try {
      key = label.includes('PRIVATE') ? createPrivateKey({ key: pem, passphrase }) : createPublicKey(pem)
    } catch {
      throw passphrase ? wrongPassphrase(name) : unreadable(name, 'the contents of its PEM block are damaged')
    }
    if (key.asymmetricKeyType !== 'ed25519' && key.asymmetricKeyDetails?.namedCurve !== 'prime256v1') {
      throw unreadable(name, UNSUPPORTED)
    }
    jwks.push(key.export({ format: 'jwk' }))
  }
  return jwks
}

function fromJson(text: string, name: string): unknown[] {
  // No member of a key needs white space, so wrapped lines can be undone.
  const repaired = squeeze(text)
    .replace(/\\{1,4}"|[“”]/g, '"')
    .replace(/,(?=[}\]])/g, '')
  const parse = (json: string): unknown => parseJsonObject(`{"value":${json}}`)?.value
  const value = parse(text) ?? parse(repaired)
  if (Array.isArray(value)) return value
  if (!isObject(value)) throw unreadable(name, 'its JSON is cut short or damaged')
  return Array.isArray(value.keys) ? value.keys : [value.privateJwk ?? value.publicJwk ?? value]
}

async function parseKeys(context: Context, raw: string, name: string): Promise<unknown[]> {
  const text = unwrap(raw)
  if (text === '') throw unreadable(name, 'it is empty')
  if (text.includes('-----BEGIN')) return fromPem(context, text, name)
  if (/^[{[]/.test(text)) return fromJson(text, name)
  if (isSealed(squeeze(text))) return [await unsealKey(context, squeeze(text), name)]
  if (/^eyJ[\w-]+\./.test(text))
    throw unreadable(name, 'it is a token, or an encrypted key that is cut short')
  throw unreadable(name, 'it is not a JWK, a JWK Set or PEM')
}

/** Checks a JWK by using it. Gives the cause if it is of no use. */
export async function toKeyMaterial(jwk: unknown): Promise<KeyMaterial | string> {
  if (!isObject(jwk) || typeof jwk.kty !== 'string') return 'its JSON has no "kty", so it is not a JWK'
  if (jwk.crv !== 'P-256' && jwk.crv !== 'Ed25519') return UNSUPPORTED
  if (jwk.use !== undefined && jwk.use !== 'sig') return 'it is not meant for signatures'
  const publicKey = PublicKey.from(publicMembers(jwk))
  if (!publicKey) return 'its "kty", "x" or "y" is missing or damaged'
  const privateJwk = jwk.d === undefined ? undefined : ({ ...publicKey.jwk, d: jwk.d } as Jwk)
  try {
    createPublicKey({ key: { ...publicKey.jwk }, format: 'jwk' })
    const signer = privateJwk && new PrivateKey(privateJwk)
    const probe = utf8('probe')
    if (signer && !(await publicKey.verify(signer.algorithm, probe, await signer.sign(probe))))
      throw new Error()
  } catch {
    return 'it is damaged, and its parts do not make a key'
  }
  const kid = typeof jwk.kid === 'string' ? jwk.kid : undefined
  return { publicJwk: publicKey.jwk, privateJwk, thumbprint: await publicKey.thumbprint(), kid }
}

/** The usable keys in the text of a file, private ones first, and how many it holds in all. */
export async function parseKeySet(
  context: Context,
  text: string,
  name: string,
): Promise<{ keys: [KeyMaterial, ...KeyMaterial[]]; total: number }> {
  const results = await Promise.all((await parseKeys(context, text, name)).map(toKeyMaterial))
  // A file may hold both halves of one key.
  const [first, ...rest] = results
    .filter((result) => typeof result !== 'string')
    .sort((a, b) => Number(!a.privateJwk) - Number(!b.privateJwk))
  if (!first) throw unreadable(name, (results[0] as string | undefined) ?? 'the set is empty')
  return { keys: [first, ...rest], total: results.length }
}

/** The file that `argument` names. A key typed in its place is refused without being repeated. */
export function keyFileOf(argument: string): string {
  if (/[{\n]|-----BEGIN|^eyJ/.test(argument)) {
    throw new Failure('usage', 'Give the name of the file that holds the key, or -, and not the key itself.')
  }
  return argument.replace(/^@/, '')
}

/**
 * Reads one key, public or private, from a JWK, JWK Set or PEM file. Among several it takes the one whose
 * thumbprint or `kid` is `wanted`, and otherwise does not guess.
 */
export async function readKey(context: Context, argument: string, wanted?: string): Promise<KeyMaterial> {
  const file = keyFileOf(argument)
  const name = nameOf(file)
  const { keys, total } = await parseKeySet(context, await readText(context, file), name)
  const [first] = keys
  const chosen = keys.find(({ thumbprint, kid }) => wanted && (wanted === thumbprint || wanted === kid))
  if (chosen) return chosen
  if (keys.length === total && keys.every((key) => key.thumbprint === first.thumbprint)) return first
  throw unreadable(name, `it holds ${total} keys. Save the one that you mean in a file of its own`)
}

export async function readPrivateKey(
  context: Context,
  file: string,
  wanted?: string,
): Promise<KeyMaterial & { privateJwk: Jwk }> {
  const { privateJwk, ...rest } = await readKey(context, file, wanted)
  if (!privateJwk)
    throw unreadable(nameOf(file), 'it holds only a public key, and signing needs the private one')
  return { ...rest, privateJwk }
}
