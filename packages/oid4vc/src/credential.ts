// One view of the two kinds of credential, for the verifier and the wallet alike.

import type { PublicKey } from '@trustlatch/core/extend'
import {
  checkTime,
  decodeJws,
  invalidCredential,
  isObject,
  type Jws,
  readConfirmation,
  readJws,
  readValidity,
  type Validity,
} from '@trustlatch/core/internal'
import {
  type Claims,
  isSdJwtVc,
  keyInDid,
  readSdJwt,
  readW3cCredential,
  revealVcClaims,
  type VcIssuer,
} from '@trustlatch/formats/internal'
import type { Context } from './context.js'
import { plainName, unsupported } from './error.js'

/** The formats of credential that the wallet and the presentation verifier support. */
export type CredentialFormat = 'dc+sd-jwt' | 'jwt_vc_json'

export const MAX_CREDENTIAL_LENGTH = 64 * 1024
export const HOLDER_ALGORITHMS = ['ES256', 'EdDSA']

/** Reads a format's name, of which `vc+sd-jwt`, `jwt_vc` and `jwt_vp…` are older or enveloping spellings. */
export function toFormat(name: unknown): CredentialFormat | undefined {
  if (name === 'dc+sd-jwt' || name === 'vc+sd-jwt') return 'dc+sd-jwt'
  return typeof name === 'string' && /^jwt_v[cp](_json)?$/.test(name) ? 'jwt_vc_json' : undefined
}

export function assertFormat(name: unknown): CredentialFormat {
  const format = toFormat(name)
  if (!format) throw unsupported(`the credential format "${plainName(name)}"`)
  return format
}

/** A credential, decoded and not yet trusted. */
export interface Decoded {
  format: CredentialFormat
  text: string
  jws: Jws
  issuer: unknown
  /** The `vct`, or the W3C `type` list. */
  types: readonly string[]
  claims: Claims
  /** What a query's paths start from. For a W3C credential both `$.type` and `$.vc.type` are in use. */
  view: Claims
  validity: Validity
  /** The key in `cnf`, or else the DID of a W3C credential's subject. */
  holder: PublicKey | string | undefined
}

/** Called as soon as a credential's issuer is known. It refuses by throwing. */
type Authenticate = (signed: Pick<Decoded, 'issuer' | 'jws'>) => Promise<unknown>

async function decodeSdJwtVc(text: string, authenticate?: Authenticate): Promise<Decoded> {
  const sdJwt = readSdJwt(text)
  const { jws } = sdJwt
  const { iss: issuer, vct, cnf } = jws.payload
  if (!isSdJwtVc(jws) || typeof vct !== 'string') {
    throw invalidCredential(
      'An SD-JWT VC must have the type dc+sd-jwt or vc+sd-jwt, and a "vct" in the clear.',
    )
  }
  await authenticate?.({ issuer, jws })
  const claims = await revealVcClaims(sdJwt)
  const [validity, holder] = [readValidity(claims), readConfirmation(cnf)]
  return { format: 'dc+sd-jwt', text, jws, issuer, types: [vct], claims, view: claims, validity, holder }
}

async function decodeJwtVc(text: string, authenticate?: Authenticate): Promise<Decoded> {
  const jws = readJws(text)
  const { payload } = jws
  // Without this, an SD-JWT could shed its disclosures and pass as the other kind.
  if (!isObject(payload.vc) || isSdJwtVc(jws) || '_sd_alg' in payload || '_sd' in payload) {
    throw invalidCredential('A jwt_vc_json credential must be a plain JWT with a "vc" claim.')
  }
  const { document, issuer, types, subject, id: _, ...validity } = readW3cCredential(jws)
  await authenticate?.({ issuer, jws })
  const { sub = subject.id } = payload
  if (subject.id !== undefined && subject.id !== sub) {
    throw invalidCredential('The credential\'s "sub" and "credentialSubject.id" disagree.')
  }
  // The JWT's own claims may stand in for these two (VC Data Model 1.1, section 6.3.1).
  const claims = {
    issuer,
    ...document,
    credentialSubject: sub === undefined ? subject : { ...subject, id: sub },
  }
  const holder = readConfirmation(payload.cnf) ?? (typeof sub === 'string' ? sub : undefined)
  const view = { ...claims, ...payload, vc: claims }
  return { format: 'jwt_vc_json', text, jws, issuer, types, claims, view, validity, holder }
}

/** Decodes a credential as it was issued, or an SD-JWT VC less its key binding JWT. Refuses anything else. */
export async function decodeCredential(text: unknown, authenticate?: Authenticate): Promise<Decoded> {
  if (typeof text !== 'string' || text.length > MAX_CREDENTIAL_LENGTH) {
    throw invalidCredential(`A credential must be text of at most ${MAX_CREDENTIAL_LENGTH} characters.`)
  }
  return text.includes('~') ? decodeSdJwtVc(text, authenticate) : decodeJwtVc(text, authenticate)
}

/** The credentials inside a JWT presentation, or `undefined` if `text` is none. */
export function unwrapPresentation(text: string): { envelope: Jws; credentials: unknown } | undefined {
  const envelope = decodeJws(text)
  const vp = envelope?.payload.vp
  return envelope && isObject(vp) ? { envelope, credentials: vp.verifiableCredential } : undefined
}

/** Gives the trusted issuer that signed the credential, or refuses. */
export async function checkSignature(
  { issuer: name, jws }: Pick<Decoded, 'issuer' | 'jws'>,
  context: Context,
): Promise<VcIssuer> {
  const issuer = context.findIssuer(name)
  await issuer.findSigner(jws)
  return issuer
}

export function checkCurrent({ validity }: Decoded, { now, tolerance }: Context): void {
  checkTime(validity, now(), tolerance)
}

/** Only for a credential whose signature has verified, since it says what to fetch. */
export async function checkStatus({ view }: Decoded, issuer: VcIssuer): Promise<void> {
  const pointers = issuer.readStatus(view)
  if (pointers) await issuer.checkStatus(pointers)
}

/** Whether the credential is bound to `key`, as far as that can be told without a fetch. */
export async function isBoundTo({ holder }: Decoded, key: PublicKey): Promise<boolean> {
  const bound = typeof holder === 'string' ? keyInDid(holder) : holder
  return (await bound?.thumbprint()) === (await key.thumbprint())
}
