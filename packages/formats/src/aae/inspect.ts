import { isObject, type Jws, parseJsonObject, TOKEN_HEADER } from '@trustlatch/core/internal'
import { decodeTokens, type LinkSummary, summariseChain } from '../common/chain-inspection.js'
import { parseDate } from '../common/delegation-claims.js'
import type { Inspector } from '../common/inspection.js'
import { pastedValue } from '../common/pasted-headers.js'
import { decodeCredential, proofOf } from './credential.js'
import { formOf, NAME } from './forms.js'

const at = (json: unknown, path: string): unknown =>
  path.split('.').reduce((value, name) => (isObject(value) ? value[name] : undefined), json)

const secondsAt = (json: unknown, path: string): number => (parseDate(at(json, path)) ?? Number.NaN) / 1000

function summariseDraft({ header, payload: claims }: Jws): LinkSummary {
  return {
    issuer: claims.issuer,
    subject: at(claims, 'credentialSubject.id'),
    expiresAt: secondsAt(claims, 'credentialSubject.aae.validity.not_after'),
    details: { form: 'draft', header, claims },
  }
}

function summariseCredential({ header, payload: claims }: Jws): LinkSummary {
  const envelope = at(claims, 'vc.authorizationEnvelope')
  const ttl = at(envelope, 'constraints.duration.ttl')
  const lapse = typeof ttl === 'number' ? secondsAt(envelope, 'validity.issuedAt') + ttl : undefined
  const ends = [claims.exp, secondsAt(envelope, 'validity.expiresAt'), lapse].filter(Number.isFinite)
  return {
    issuer: claims.iss,
    subject: claims.sub,
    expiresAt: Math.min(...(ends as number[])),
    details: { form: 'credential', header, claims },
  }
}

/** Reads either form, and a credential's plain JSON too. Of a credential it shows only what is signed. */
export const inspect: Inspector = (text) => {
  const value = pastedValue(text, TOKEN_HEADER)
  const tokens = proofOf(parseJsonObject(value) ?? decodeCredential(value)) ?? value
  const form = formOf(tokens)
  return (
    form &&
    summariseChain(NAME, decodeTokens(tokens).map(form === 'draft' ? summariseDraft : summariseCredential))
  )
}
