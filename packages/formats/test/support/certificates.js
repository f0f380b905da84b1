// Certificates that our CA would not make, built with the library directly.
import { encodeText } from '../../src/agentpass/extensions.ts'
import * as x509 from '../../src/agentpass/x509.ts'

export const P256 = { name: 'ECDSA', namedCurve: 'P-256' }

export const keyPair = (algorithm = P256) => crypto.subtle.generateKey(algorithm, true, ['sign', 'verify'])

export const extension = (number, text, critical = false) =>
  new x509.Extension(
    `1.3.6.1.4.1.99999.1.${number}`,
    critical,
    typeof text === 'string' ? encodeText(text) : text,
  )

export const AGENT_EXTENSIONS = [extension(1, 'L2'), extension(2, 'payments'), extension(3, 'dev-001')]

/** Gives `{ pem, keys, subject }`. Without `issuer`, another such result, the certificate signs itself. */
export async function certify({ subject, issuer, keys, hash = 'SHA-256', ...fields }) {
  const own = { subject, keys: keys ?? (await keyPair()) }
  const certificate = await x509.X509CertificateGenerator.create({
    subject,
    issuer: (issuer ?? own).subject,
    publicKey: own.keys.publicKey,
    signingKey: (issuer ?? own).keys.privateKey,
    signingAlgorithm: { hash },
    notBefore: new Date('2020-01-01'),
    notAfter: new Date('2120-01-01'),
    ...fields,
  })
  return { ...own, pem: certificate.toString('pem') }
}

export const authority = (fields) =>
  certify({ subject: 'CN=Root', extensions: [new x509.BasicConstraintsExtension(true)], ...fields })
