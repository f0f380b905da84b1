import { type Credential, PublicKey, refuse } from '@trustlatch/core/extend'
import {
  invalidCredential,
  isSubject,
  lowerLevel,
  publicMembers,
  toTrustLevel,
} from '@trustlatch/core/internal'
import { issuerOf, signersOf, type TrustedAnchor } from './anchors.js'
import {
  allowsUsage,
  hasSoundExtensions,
  isAuthority,
  type Period,
  periodOf,
  readStatement,
} from './certificate.js'
import { MAX_EXTENSION_BYTES, type Oids } from './extensions.js'
import { KeyUsageFlags, type X509Certificate } from './x509.js'

/** A certificate that an anchor signed. Time and revocation are judged on every request. */
export interface Verified extends Period {
  der: Uint8Array
  serial: string
  key: PublicKey
  /** What it grants under each anchor that signed it. */
  grants: { anchor: Period; credential: Credential }[]
}

function checkProfile(leaf: X509Certificate): void {
  const { name, hash } = leaf.signatureAlgorithm
  if (name !== 'ECDSA' || hash?.name !== 'SHA-256') {
    throw invalidCredential('The certificate must be signed with ecdsa-with-SHA256.')
  }
  if (
    !hasSoundExtensions(leaf) ||
    leaf.extensions.some(({ value }) => value.byteLength > MAX_EXTENSION_BYTES)
  ) {
    throw invalidCredential(
      `The certificate has an extension that is repeated, critical and unknown, or over ${MAX_EXTENSION_BYTES} bytes.`,
    )
  }
  if (isAuthority(leaf) || !allowsUsage(leaf, KeyUsageFlags.digitalSignature)) {
    throw invalidCredential(
      'The certificate must be meant for a client and for making signatures, and must not be that of a CA.',
    )
  }
}

/** `undefined` for a kind or size of key that is not accepted. */
export async function keyOf(certificate: X509Certificate): Promise<PublicKey | undefined> {
  try {
    const jwk = await crypto.subtle.exportKey('jwk', await certificate.publicKey.export(crypto))
    return PublicKey.from(publicMembers({ ...jwk }))
  } catch {
    return undefined
  }
}

export async function verifyCertificate(
  leaf: X509Certificate,
  anchors: readonly TrustedAnchor[],
  oids: Oids,
): Promise<Verified> {
  checkProfile(leaf)
  const { id, name, serial, trustLevel: levelText, scopes, issuerId } = readStatement(leaf, oids)
  const level = toTrustLevel(levelText)
  if (!level || !scopes || issuerId === undefined) {
    throw invalidCredential('The certificate needs the AgentPass extensions for level, scopes and issuer id.')
  }
  if (!isSubject(id)) throw invalidCredential(`The certificate's common name must be "name (id)".`)
  const signers = await signersOf(leaf, anchors)
  if (signers.length === 0) throw invalidCredential("The certificate's signature does not verify.")
  const key = await keyOf(leaf)
  if (!key)
    throw invalidCredential("The certificate's key must be P-256, Ed25519, or RSA of 2048 bits or more.")

  const period = periodOf(leaf)
  // A CA may be listed alone with a cap, and again in a bundle without one.
  const trustLevel = signers.reduce((lowest, { maxTrust }) => lowerLevel(lowest, maxTrust), level)
  const grants = signers.map(async (anchor) => {
    const credential: Credential = {
      issuer: await issuerOf(anchor),
      links: [{ id }],
      trustLevel,
      scopes,
      // In AgentPass a star is ordinary text.
      allows: (scope) => scopes.includes(scope),
      expiresAt: Math.floor(period.notAfter / 1000),
      claims: { name, issuerId, serial },
    }
    return { anchor, credential }
  })
  return { ...period, der: new Uint8Array(leaf.rawData), serial, key, grants: await Promise.all(grants) }
}

/** What the certificate grants at `now`, or a refusal. Times are in milliseconds. */
export function credentialAt(verified: Verified, now: number, tolerance: number): Credential {
  const holds = ({ notBefore, notAfter }: Period): boolean =>
    now >= notBefore - tolerance && now <= notAfter + tolerance
  if (!holds(verified)) {
    throw now > verified.notAfter
      ? refuse('credential_expired', 'The certificate has expired. Get a new one from its issuer.')
      : invalidCredential('The certificate is not valid yet. Check the clocks.')
  }
  const grant = verified.grants.find(({ anchor }) => holds(anchor))
  if (!grant) throw invalidCredential("The certificate of the agent's issuer is out of date.")
  return grant.credential
}
