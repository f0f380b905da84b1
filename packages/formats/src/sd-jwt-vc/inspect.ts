import { Refusal } from '@trustlatch/core/extend'
import { decodeJws, isFiniteNumber } from '@trustlatch/core/internal'
import type { Inspector } from '../common/inspection.js'
import {
  checkDepth,
  decodeDisclosure,
  digestOf,
  isSdJwtVc,
  readSdJwt,
  revealVcClaims,
  splitKeyBinding,
} from './sd-jwt.js'

const textOf = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined)

/** A damaged credential is still shown, as far as it goes, with its `problem`. */
export const inspect: Inspector = async (input) => {
  const [text, keyBinding] = splitKeyBinding(input.trim())
  const jws = decodeJws(text.split('~', 1)[0] as string)
  if (!jws || !isSdJwtVc(jws)) return undefined
  const details: Record<string, unknown> = { header: jws.header, claims: jws.payload }
  let claims = jws.payload
  try {
    const sdJwt = readSdJwt(text)
    // Those that the issuer did not sign are shown too.
    details.disclosures = await Promise.all(
      sdJwt.disclosures.map(async (encoded) => {
        const { key, value } = decodeDisclosure(encoded)
        checkDepth(value)
        return { ...(key !== undefined && { name: key }), value, digest: await digestOf(jws, encoded) }
      }),
    )
    claims = await revealVcClaims(sdJwt)
    details.claims = claims
  } catch (error) {
    details.problem = error instanceof Refusal ? error.detail : 'The disclosures could not be read.'
  }
  const proof = decodeJws(keyBinding)
  if (proof) details.keyBinding = { header: proof.header, claims: proof.payload }
  else if (keyBinding) details.problem ??= 'The text after the last "~" is not a key binding JWT.'
  return {
    format: 'sd-jwt-vc',
    subject: textOf(claims.sub),
    issuer: textOf(claims.iss),
    expiresAt: isFiniteNumber(claims.exp) ? claims.exp : undefined,
    details,
  }
}
