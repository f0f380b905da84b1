// MolTrust's credentials. "Ed25519 and JCS" stands for five ways to build the signed bytes.
import { hash } from 'node:crypto'
import { base58 } from '@scure/base'
import {
  canonicalJson,
  decodeJws,
  isFiniteNumber,
  isObject,
  toAlgorithm,
  toList,
  writeExactJson,
} from '@trustlatch/core/internal'
import {
  assertEvidence,
  checkSignature,
  decodeWith,
  fromHex,
  type Item,
  type Kind,
  objectOf,
  type Trust,
  textOf,
} from './document.js'

type Json = Record<string, unknown>

const issuerOf = ({ issuer }: Json): string => textOf(isObject(issuer) ? issuer : { id: issuer }, 'id')

const fromMultibase = (text: unknown): Uint8Array | undefined =>
  typeof text === 'string' && text.startsWith('z') ? decodeWith(base58, text.slice(1)) : undefined

/** In milliseconds. A time with no zone is UTC, which is how Python's `utcnow` is written. */
function timeOf(value: unknown): number | undefined {
  if (value === undefined) return undefined
  const [, local, zone = 'Z'] =
    /^(\d{4}-\d\d-\d\dT[\d:.]+)(Z|[+-]\d\d:\d\d)?$/.exec(typeof value === 'string' ? value : '') ?? []
  const time = Date.parse(`${local}${zone}`)
  assertEvidence(
    local && !Number.isNaN(time),
    'malformed',
    'A date of the credential is not in RFC 3339 form.',
  )
  return time
}

const timesOf = (...values: unknown[]): number[] => values.map(timeOf).filter((time) => time !== undefined)
const startsOf = (credential: Json): number[] => timesOf(credential.validFrom, credential.issuanceDate)
const endsOf = (credential: Json): number[] => timesOf(credential.validUntil, credential.expirationDate)

/** Only the JWT is signed, so the credential around it must say the same. Gives the JWT's end. */
async function checkJws(credential: Json, proof: Json, trust: Trust): Promise<number> {
  const jws = decodeJws(textOf(proof, 'jws'))
  assertEvidence(
    jws && toAlgorithm(jws.header.alg) === 'EdDSA' && !('crit' in jws.header),
    'malformed',
    'The proof is not a signed EdDSA JWT.',
  )
  await checkSignature(trust, jws.signingInput, jws.signature, 'The credential')
  const { sub, iss, iat, exp, vc } = jws.payload
  assertEvidence(
    isFiniteNumber(iat) && isFiniteNumber(exp) && isObject(vc),
    'malformed',
    'The JWT lacks iat, exp or vc.',
  )
  const subject = objectOf(credential.credentialSubject)
  // The issuer reads its clock once for the credential and once for the JWT.
  const agree = (times: number[], seconds: number): boolean =>
    times.length > 0 && times.every((time) => Math.abs(time - seconds * 1000) <= 2000)
  const isSame =
    canonicalJson(vc) === canonicalJson(subject) &&
    sub === subject.id &&
    iss === issuerOf(credential) &&
    agree(startsOf(credential), iat) &&
    agree(endsOf(credential), exp)
  assertEvidence(
    isSame,
    'subject_mismatch',
    'The subject, issuer or dates differ from those in the signed JWT.',
  )
  return exp * 1000
}

/** The name of the proof's form, the bytes that it signs, and its signature. */
function readProof(
  { plain, exact }: Item,
  proof: Json,
): [string, string | Uint8Array, Uint8Array | undefined] {
  const { proof: all, ...unsecured } = plain
  const { proofValue, ...options } = proof
  if (proof.type === 'DataIntegrityProof' && proof.cryptosuite === 'eddsa-jcs-2022') {
    // W3C Data Integrity EdDSA Cryptosuites, section 3.3.2, except that no context may have been added since.
    const context = canonicalJson(options['@context'] ?? plain['@context'] ?? null)
    assertEvidence(
      context === canonicalJson(plain['@context'] ?? null),
      'malformed',
      "The proof's @context is not the credential's.",
    )
    const digests = [options, unsecured].map((part) => hash('sha256', canonicalJson(part), 'buffer'))
    return ['eddsa-jcs-2022', Buffer.concat(digests), fromMultibase(proofValue)]
  }
  assertEvidence(
    proof.type === 'Ed25519Signature2020',
    'unsupported_proof',
    'A proof is of a type that cannot be checked here, and every proof must hold.',
  )
  const multibase = fromMultibase(proofValue)
  if (multibase) return ['jcs-without-proof', canonicalJson(unsecured), multibase]
  if (proof.canonicalizationAlgorithm === 'JCS') {
    const blank = (each: unknown): Json => ({ ...objectOf(each), proofValue: '' })
    const blanked = Array.isArray(all) ? all.map(blank) : blank(all)
    return ['jcs', canonicalJson({ ...unsecured, proof: blanked }), fromHex(proofValue)]
  }
  const members = new Map([...exact].filter(([name]) => name !== 'proof'))
  return [
    'sorted-keys',
    writeExactJson(members, { sorted: true, ascii: true, spaced: true }),
    fromHex(proofValue),
  ]
}

export const molTrustCredential: Kind = {
  name: 'moltrust-credential',
  recognises: (first) => 'credentialSubject' in first,
  async check([item], trust) {
    const { plain } = item
    const issuer = issuerOf(plain)
    const proofs = toList(plain.proof)
    assertEvidence(
      proofs.length > 0 && proofs.length <= 4 && proofs.every(isObject),
      'malformed',
      'The credential must have one to four proofs.',
    )
    const ends = endsOf(plain)
    const forms: string[] = []
    for (const proof of proofs) {
      if (proof.type === 'JsonWebSignature2020') {
        ends.push(await checkJws(plain, proof, trust))
        forms.push('jws')
      } else {
        const [form, signed, signature] = readProof(item, proof)
        await checkSignature(trust, signed, signature, 'The credential')
        forms.push(form)
      }
      // Where the proof's own members are not signed, they must at least name the issuer.
      const isSelfSigned = ['jcs', 'eddsa-jcs-2022'].includes(forms.at(-1) as string)
      const isIssuers = textOf(proof, 'verificationMethod').startsWith(`${issuer}#`)
      assertEvidence(
        isSelfSigned || isIssuers,
        'unknown_key',
        "The proof names a key that is not the issuer's.",
      )
      assertEvidence(
        proof.proofPurpose === 'assertionMethod',
        'malformed',
        'The proof is not for asserting a credential.',
      )
    }
    assertEvidence(
      startsOf(plain).every((start) => start <= trust.now),
      'not_yet_valid',
      'The signature holds, but the credential is not valid yet.',
    )
    assertEvidence(
      ends.every((end) => trust.now <= end),
      'expired',
      'The signature holds, but the credential has expired.',
    )
    const { id } = objectOf(plain.credentialSubject)
    return {
      facts: {
        ...(typeof id === 'string' && { agent: id }),
        issuer,
        proof: forms.join(', '),
        ...(ends.length > 0 && { validUntil: new Date(Math.min(...ends)).toISOString() }),
      },
      notes: [
        'Revocation is not checked.',
        ...(forms.includes('jws')
          ? ['Only the subject, the issuer and the dates are signed: not the type.']
          : []),
      ],
    }
  },
}
