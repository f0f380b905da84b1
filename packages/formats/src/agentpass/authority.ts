import type { webcrypto } from 'node:crypto'
import type { Jwk, TrustLevel } from '@trustlatch/core'
import { PublicKey } from '@trustlatch/core/extend'
import {
  ALGORITHMS,
  assertOption,
  assertTrustLevel,
  checkKeys,
  checkTypes,
  isCount,
  isScope,
  isSubject,
  PrivateKey,
  SetupError,
} from '@trustlatch/core/internal'
import { canIssue, readCertificates } from './anchors.js'
import { readStatement } from './certificate.js'
import { type AgentPassOids, encodeText, MAX_EXTENSION_BYTES, type Oids, readOids } from './extensions.js'
import { keyOf } from './verify.js'
import {
  AuthorityKeyIdentifierExtension,
  BasicConstraintsExtension,
  ExtendedKeyUsage,
  ExtendedKeyUsageExtension,
  Extension,
  KeyUsageFlags,
  KeyUsagesExtension,
  Name,
  SubjectKeyIdentifierExtension,
  type X509Certificate,
  X509CertificateGenerator,
} from './x509.js'

/** The options of {@link createAgentPassCa}. */
export interface AgentPassCaOptions {
  /** The CA's private P-256 key, such as `generateKey()` makes. */
  privateJwk: Jwk
  /** The common name of a new CA. */
  name?: string
  /** Seconds for which a new CA holds. Default: ten years. */
  expiresIn?: number
  /** In place of `name`: the PEM of the CA that exists for this key. */
  certificate?: string | Uint8Array
  oids?: AgentPassOids
  /** Replaces the clock. Milliseconds since the epoch. */
  now?: () => number
}

/** What one certificate says about an agent. */
export interface AgentPassIssueOptions {
  /** Becomes `agent.id`. It can hold no bracket. */
  subject: string
  /** What goes before the id in the common name. Default `'Agent'`. */
  name?: string
  trustLevel: TrustLevel
  scopes?: readonly string[]
  /** Free text. Default: the CA's common name. */
  issuerId?: string
  /** The agent's public P-256 or Ed25519 key. */
  publicJwk: Jwk
  /** Seconds. Default: a day. */
  expiresIn?: number
}

/** It keeps no state: note each serial that you may want to revoke. */
export interface AgentPassCa {
  /** The PEM for a verifier's `anchors`. */
  readonly certificate: string
  /** Gives the agent's PEM, and its serial in decimal. */
  issue(options: AgentPassIssueOptions): Promise<{ certificate: string; serial: string }>
}

const DAY_SECONDS = 86_400
/** Certificates start this much early, for a TLS peer whose clock is behind. */
const BACKDATE_MS = 60_000
const LAST_INSTANT = Date.UTC(9999, 11, 31, 23, 59, 59)
const ISSUE_OPTIONS = ['subject', 'name', 'trustLevel', 'scopes', 'issuerId', 'publicJwk', 'expiresIn']

const commonName = (text: string): Name => new Name([{ CN: [{ utf8String: text }] }])
const toPem = (certificate: X509Certificate): string => `${certificate.toString('pem')}\n`

function lasting(expiresIn: number, now: number): { notBefore: Date; notAfter: Date } {
  const start = Math.floor(now / 1000) * 1000
  assertOption(
    isCount(expiresIn, 1) && start + expiresIn * 1000 <= LAST_INSTANT,
    'expiresIn must be a whole number of seconds above 0, and end before the year 10000',
  )
  return { notBefore: new Date(start - BACKDATE_MS), notAfter: new Date(start + expiresIn * 1000) }
}

function importKey(jwk: Jwk, what: string): Promise<webcrypto.CryptoKey> {
  const { web } = ALGORITHMS[jwk.kty === 'EC' ? 'ES256' : 'EdDSA']
  return crypto.subtle.importKey('jwk', jwk, web, !jwk.d, [jwk.d ? 'sign' : 'verify']).catch(() => {
    throw new SetupError(`${what} is damaged: its members do not make a key`)
  })
}

function textExtension(oid: string, text: string, what: string): Extension {
  const value = encodeText(text)
  assertOption(value.length <= MAX_EXTENSION_BYTES, `${what} must fit in ${MAX_EXTENSION_BYTES} bytes`)
  return new Extension(oid, false, new Uint8Array(value))
}

interface Signer {
  ca: X509Certificate
  signingKey: webcrypto.CryptoKey
  oids: Oids
}

async function issue(
  { ca, signingKey, oids }: Signer,
  options: AgentPassIssueOptions,
  now: number,
): Promise<X509Certificate> {
  checkKeys(options, ISSUE_OPTIONS, 'the options of issue')
  checkTypes(options, 'string', ['issuerId'])
  const { subject, name = 'Agent', scopes = [], expiresIn = DAY_SECONDS } = options
  const { issuerId = ca.subjectName.getField('CN')[0] ?? '' } = options
  assertOption(
    isSubject(subject) && !/[()]/.test(subject) && subject === subject.trim(),
    'subject must be 1 to 256 characters, with no bracket, ">", control character or outer space',
  )
  assertOption(isSubject(name), 'name must be 1 to 256 characters, with no control character and no ">"')
  assertOption(
    Array.isArray(scopes) && scopes.every((scope) => isScope(scope) && !scope.includes(',')),
    "scopes must be a list of names without commas, such as ['payments:write']",
  )
  const key = PublicKey.from(options.publicJwk)
  assertOption(
    key && key.jwk.kty !== 'RSA',
    "publicJwk must be the public half of the agent's P-256 or Ed25519 key",
  )
  assertOption(now <= ca.notAfter.getTime(), "the CA's certificate has expired. Make a new one")
  const keyId = ca.getExtension(SubjectKeyIdentifierExtension)?.keyId

  const extensions = [
    new BasicConstraintsExtension(false, undefined, true),
    new KeyUsagesExtension(KeyUsageFlags.digitalSignature, true),
    new ExtendedKeyUsageExtension([ExtendedKeyUsage.clientAuth]),
    ...(keyId ? [new AuthorityKeyIdentifierExtension(keyId)] : []),
    textExtension(oids.trustLevel, assertTrustLevel(options.trustLevel, 'trustLevel'), 'trustLevel'),
    textExtension(oids.scopes, scopes.join(','), 'scopes'),
    textExtension(oids.issuerId, issuerId, 'issuerId'),
  ]
  const names = { subject: commonName(`${name} (${subject})`), issuer: ca.subjectName }
  const publicKey = await importKey(key.jwk, 'publicJwk')
  return X509CertificateGenerator.create(
    { ...names, ...lasting(expiresIn, now), publicKey, signingKey, extensions },
    crypto,
  )
}

async function selfSign(
  { name, expiresIn = 3650 * DAY_SECONDS }: AgentPassCaOptions,
  keys: webcrypto.CryptoKeyPair,
  now: number,
): Promise<X509Certificate> {
  assertOption(
    isSubject(name),
    'createAgentPassCa needs a name for a new CA, or the certificate of one that exists',
  )
  const extensions = [
    new BasicConstraintsExtension(true, 0, true),
    new KeyUsagesExtension(KeyUsageFlags.keyCertSign | KeyUsageFlags.cRLSign, true),
    await SubjectKeyIdentifierExtension.create(keys.publicKey, false, crypto),
  ]
  return X509CertificateGenerator.createSelfSigned(
    { name: commonName(name), ...lasting(expiresIn, now), keys, extensions },
    crypto,
  )
}

async function reopen(options: AgentPassCaOptions, key: PublicKey): Promise<X509Certificate> {
  assertOption(
    options.name === undefined && options.expiresIn === undefined,
    'name and expiresIn make a new CA. Leave them out beside certificate',
  )
  const [ca] = readCertificates(options.certificate, 'certificate')
  assertOption(
    ca && canIssue(ca) && (await (await keyOf(ca))?.thumbprint()) === (await key.thumbprint()),
    'certificate must be that of a CA, for the key in privateJwk',
  )
  return ca
}

/** Makes a CA that issues AgentPass certificates, or opens one that exists. */
export async function createAgentPassCa(options: AgentPassCaOptions): Promise<AgentPassCa> {
  const known = ['privateJwk', 'name', 'expiresIn', 'certificate', 'oids', 'now']
  checkKeys(options, known, 'the options of createAgentPassCa')
  checkTypes(options, 'function', ['now'])
  const { privateJwk, now = () => Date.now() } = options
  const oids = readOids(options.oids)
  const { publicKey, algorithm } = new PrivateKey(privateJwk)
  assertOption(
    algorithm === 'ES256',
    'the privateJwk of a CA must be a P-256 key, such as generateKey() makes',
  )
  const keys = {
    privateKey: await importKey({ ...publicKey.jwk, d: privateJwk.d }, 'privateJwk'),
    publicKey: await importKey(publicKey.jwk, 'privateJwk'),
  }
  const ca = await (options.certificate === undefined
    ? selfSign(options, keys, now())
    : reopen(options, publicKey))
  return {
    certificate: toPem(ca),
    async issue(grant) {
      const leaf = await issue({ ca, signingKey: keys.privateKey, oids }, grant, now())
      return { certificate: toPem(leaf), serial: readStatement(leaf, oids).serial }
    },
  }
}
