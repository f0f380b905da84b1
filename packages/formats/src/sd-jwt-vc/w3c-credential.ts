import {
  invalidCredential,
  isObject,
  isStringList,
  type Jws,
  readValidity,
  toList,
  type Validity,
} from '@trustlatch/core/internal'
import { type Claims, checkDepth } from './sd-jwt.js'

/** What a W3C credential in a JWT says. Where the JWT and the credential both give a time, the stricter holds. */
export interface W3cCredential extends Validity {
  /** The JWT's `vc` claim, or in version 2.0 of the data model its whole payload. */
  document: Claims
  id: unknown
  issuer: string
  types: readonly string[]
  subject: Claims
}

function toSeconds(document: Claims, name: string): number[] {
  const text = document[name]
  if (text === undefined) return []
  // Without a zone, the time would depend on the verifier's own.
  const isDate = typeof text === 'string' && /^\d{4}-\d\d-\d\dT[\d:.]{8,18}(Z|[+-]\d\d:\d\d)$/.test(text)
  const time = isDate ? Date.parse(text) : Number.NaN
  if (Number.isNaN(time)) throw invalidCredential(`The credential's "${name}" must be a date, time and zone.`)
  return [time / 1000]
}

/** It checks the shape only: no signature and no time. */
export function readW3cCredential({ payload }: Jws): W3cCredential {
  checkDepth(payload)
  const document = isObject(payload.vc) ? payload.vc : payload
  const named = isObject(document.issuer) ? document.issuer.id : document.issuer
  const { iss: issuer = named } = payload
  if (typeof issuer !== 'string' || (named !== undefined && named !== issuer)) {
    throw invalidCredential('The credential must name one issuer, in "iss", "issuer" or both.')
  }
  const types = toList(document.type)
  const subject = document.credentialSubject
  if (!isStringList(types) || !types.includes('VerifiableCredential') || !isObject(subject)) {
    throw invalidCredential('The credential must be a VerifiableCredential with one "credentialSubject".')
  }
  const { expiresAt, notBefore, audience } = readValidity({ exp: Number.MAX_SAFE_INTEGER, ...payload })
  const times = (...names: string[]): number[] => names.flatMap((name) => toSeconds(document, name))
  return {
    document,
    id: document.id ?? payload.jti,
    issuer,
    types,
    subject,
    audience,
    notBefore: Math.max(notBefore, ...times('validFrom', 'issuanceDate')),
    expiresAt: Math.min(expiresAt, ...times('validUntil', 'expirationDate')),
  }
}
