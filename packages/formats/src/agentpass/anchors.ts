import type { TrustLevel } from '@trustlatch/core'
import { assertOption, assertTrustLevel, pemBlocks, sha256 } from '@trustlatch/core/internal'
import { checkEntries } from '../common/format-options.js'
import {
  allowsUsage,
  hasSoundExtensions,
  isAuthority,
  type Period,
  parsePem,
  periodOf,
} from './certificate.js'
import { KeyUsageFlags, type X509Certificate } from './x509.js'

/** A certificate authority whose AgentPass certificates this API accepts. */
export interface Anchor {
  /** The PEM of the CA that issues the agents' certificates directly, or a bundle of several. */
  certificate: string | Uint8Array
  /** Lowers any higher level that this CA asserts. */
  maxTrust?: TrustLevel
  /** Becomes `agent.issuer`. Default: `agentpass:` and the hash of the CA's key, so that no two CAs share an agent. */
  issuer?: string
}

export interface TrustedAnchor extends Period {
  certificate: X509Certificate
  maxTrust: TrustLevel | undefined
  issuer: string | undefined
}

/** The certificates in the option `what`. No error shows its contents. */
export function readCertificates(input: unknown, what: string): X509Certificate[] {
  const text = input instanceof Uint8Array ? new TextDecoder().decode(input) : input
  const blocks = typeof text === 'string' ? pemBlocks(text) : []
  assertOption(
    !blocks.some(({ label }) => label.includes('PRIVATE')),
    `${what} holds a private key. Give only the certificate`,
  )
  const certificates = blocks.filter(({ label }) => label === 'CERTIFICATE').map(({ pem }) => parsePem(pem))
  assertOption(certificates.length > 0, `${what} must be the text of a certificate in PEM, in UTF-8`)
  assertOption(
    certificates.every((certificate) => certificate !== undefined) &&
      certificates.length === (text as string).split('-----BEGIN CERTIFICATE').length - 1,
    `${what} holds a damaged certificate. Copy it again, from BEGIN to END`,
  )
  return certificates
}

export function canIssue(certificate: X509Certificate): boolean {
  return (
    isAuthority(certificate) &&
    allowsUsage(certificate, KeyUsageFlags.keyCertSign) &&
    hasSoundExtensions(certificate) &&
    certificate.publicKey.algorithm.name === 'ECDSA'
  )
}

export function readAnchors(anchors: readonly Anchor[]): TrustedAnchor[] {
  checkEntries(anchors, ['certificate', 'maxTrust', 'issuer'], 'anchors')
  return anchors.flatMap(({ certificate: text, maxTrust, issuer }, index) => {
    const what = `anchors[${index}]`
    if (maxTrust !== undefined) assertTrustLevel(maxTrust, `${what}.maxTrust`)
    assertOption(
      issuer === undefined || (typeof issuer === 'string' && issuer),
      `${what}.issuer must be a name`,
    )
    // A bundle may also hold what can issue no AgentPass certificate, such as an RSA root above the CA.
    const usable = readCertificates(text, `${what}.certificate`).filter(canIssue)
    assertOption(
      usable.length > 0,
      `${what}.certificate can issue no agent's certificate. Give a CA with an ECDSA key, which may sign certificates for clients and has no unknown critical extension`,
    )
    return usable.map((certificate) => ({ certificate, maxTrust, issuer, ...periodOf(certificate) }))
  })
}

export async function issuerOf({ issuer, certificate }: TrustedAnchor): Promise<string> {
  return issuer ?? `agentpass:${await sha256(new Uint8Array(certificate.publicKey.rawData))}`
}

/** The anchors that signed `leaf`. A CA that was renewed under the same key is there twice. */
export async function signersOf(
  leaf: X509Certificate,
  anchors: readonly TrustedAnchor[],
): Promise<TrustedAnchor[]> {
  const signers: TrustedAnchor[] = []
  for (const anchor of anchors) {
    const { subject, publicKey } = anchor.certificate
    if (subject !== leaf.issuer) continue
    if (await leaf.verify({ publicKey, signatureOnly: true }, crypto).catch(() => false)) signers.push(anchor)
  }
  return signers
}
