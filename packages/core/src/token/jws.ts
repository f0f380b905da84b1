import { toAlgorithm } from '../keys/algorithms.js'
import type { PublicKey } from '../keys/public-key.js'
import { fromBase64url, parseJsonObject, utf8 } from '../lib/encoding.js'
import { deepFreeze } from '../lib/values.js'
import { invalidCredential } from '../refusal.js'

/** A compact JWS with a JSON payload, decoded and not yet trusted. */
export interface Jws {
  header: Record<string, unknown>
  payload: Record<string, unknown>
  /** `header.payload`, as received. Unlike the signature it cannot be respelled, so it identifies the token. */
  signingInput: string
  signature: Uint8Array
}

let lastHeader: { encoded: string; header: Jws['header'] | undefined } | undefined

/** All tokens under one key have the same header, so the last one is kept. It is frozen, since they share it. */
function decodeHeader(encoded: string): Jws['header'] | undefined {
  if (lastHeader?.encoded !== encoded) {
    const header = parseJsonObject(fromBase64url(encoded))
    lastHeader = { encoded, header: header && deepFreeze(header) }
  }
  return lastHeader.header
}

/** Gives `undefined` for anything but a compact JWS. */
export function decodeJws(text: string): Jws | undefined {
  const parts = text.split('.', 4)
  if (parts.length !== 3) return undefined
  const [encodedHeader, encodedPayload, encodedSignature] = parts as [string, string, string]
  const header = decodeHeader(encodedHeader)
  const payload = header && parseJsonObject(fromBase64url(encodedPayload))
  const signature = payload && fromBase64url(encodedSignature)
  if (!header || !payload || !signature) return undefined
  const signingInput = text.slice(0, text.lastIndexOf('.'))
  // Copied, since Node decodes into a shared pool, all of which a cached signature would keep alive.
  return { header, payload, signingInput, signature: new Uint8Array(signature) }
}

/** Like {@link decodeJws}, but refuses. No JWS extension is understood, so any `crit` is refused too. */
export function readJws(text: string): Jws {
  const jws = decodeJws(text)
  if (!jws) throw invalidCredential('The credential is not a token of a kind that this API accepts.')
  if ('crit' in jws.header) throw invalidCredential('The token has a "crit" header, which is not supported.')
  return jws
}

/** The header's `typ`, compared as RFC 7515 section 4.1.9 asks: in lower case, less `application/`. */
export function typeOf({ header: { typ } }: Pick<Jws, 'header'>): string | undefined {
  if (typ === undefined) return undefined
  return typeof typ === 'string' ? typ.toLowerCase().replace(/^application\//, '') : ''
}

/** Checks the signature alone. The header's `alg` only has to agree with the key, and nothing else in it is used. */
export async function verifyJws(jws: Jws, key: PublicKey): Promise<boolean> {
  const algorithm = toAlgorithm(jws.header.alg)
  return algorithm !== undefined && key.verify(algorithm, utf8(jws.signingInput), jws.signature)
}
