import type { Format } from '@trustlatch/core'
import {
  defineFormat,
  type FormatContext,
  type FormatReader,
  type GuardedRequest,
  type Presentation,
  refuse,
} from '@trustlatch/core/extend'
import {
  assertOption,
  type CredentialCache,
  createCredentialCache,
  credentialHeader,
  findAgentSignature,
  isStringList,
  judgeSigned,
  toBase64url,
  withClaimed,
} from '@trustlatch/core/internal'
import { type FormatOptions, readFormatOptions } from '../common/format-options.js'
import { peerCertificate } from '../common/peer-certificate.js'
import { type Anchor, readAnchors, type TrustedAnchor } from './anchors.js'
import { derInHeader, HEADER, NAME, parseDer } from './certificate.js'
import { type AgentPassOids, type Oids, readOids } from './extensions.js'
import { extensionTest, sameBytes, screenCertificate, unreadable } from './screening.js'
import { credentialAt, type Verified, verifyCertificate } from './verify.js'

/** The options of {@link agentPass}. */
export interface AgentPassOptions extends FormatOptions {
  anchors: readonly Anchor[]
  /**
   * The serial numbers of revoked certificates, in decimal. They apply to every anchor, and are read once, at set-up.
   */
  revokedSerials?: readonly string[]
  /** For a CA that puts the three extensions under other identifiers. */
  oids?: AgentPassOids
}

interface Trust {
  anchors: readonly TrustedAnchor[]
  revoked: ReadonlySet<string>
  oids: Oids
}

class AgentPassReader implements FormatReader {
  readonly #trust: Trust
  readonly #context: FormatContext
  readonly #byHeader: CredentialCache<Verified>
  readonly #byPeer: CredentialCache<Verified>
  readonly #hasLevel: (der: Uint8Array) => boolean

  constructor(trust: Trust, context: FormatContext) {
    this.#trust = trust
    this.#context = context
    this.#byHeader = createCredentialCache(context)
    this.#byPeer = createCredentialCache(context)
    this.#hasLevel = extensionTest(trust.oids.trustLevel)
  }

  /** A TLS certificate with no level in it, such as a proxy's, is no agent credential. */
  detect(request: GuardedRequest): boolean {
    if (request.headers.get(HEADER) !== null) return true
    const peer = peerCertificate(request)
    return peer !== undefined && this.#hasLevel(peer)
  }

  async read(request: GuardedRequest): Promise<Presentation> {
    const field = credentialHeader(request, HEADER)
    const peer = peerCertificate(request)
    const cache = field === undefined ? this.#byPeer : this.#byHeader
    const text = field ?? toBase64url(peer as Uint8Array)
    let verified = cache.get(text)
    if (!verified) {
      verified = await this.#verify(field === undefined ? peer : derInHeader(field))
      cache.set(text, verified)
    }

    const { key, serial, der } = verified
    const credential = await judgeSigned((verified.grants[0] as Verified['grants'][number]).credential, () =>
      credentialAt(verified, this.#context.now(), this.#context.tolerance),
    )
    if (this.#trust.revoked.has(serial))
      throw withClaimed(refuse('revoked', 'The certificate has been revoked.'), credential)
    if (peer && sameBytes(peer, der) && !findAgentSignature(request)) {
      return { credential, proof: { kind: 'proved', strength: 'possession', keyId: await key.thumbprint() } }
    }
    return { credential, proof: { kind: 'signature', key, headers: field === undefined ? [] : [HEADER] } }
  }

  async #verify(der: Uint8Array | undefined): Promise<Verified> {
    if (der) await screenCertificate(der, this.#trust.anchors)
    const leaf = parseDer(der)
    if (!leaf) throw unreadable()
    return verifyCertificate(leaf, this.#trust.anchors, this.#trust.oids)
  }
}

/**
 * Admits AgentPass certificates, from `X-AgentPass-Certificate` or the TLS handshake. It checks that an anchor signed
 * the certificate directly, the dates and usages of both, the three extensions and `revokedSerials`. It reads no CRL
 * and asks no OCSP responder. The key must be proved by an `Agent-Signature`, or by mutual TLS.
 *
 * ```ts
 * const format = agentPass({ anchors: [{ certificate: readFileSync('ca.pem'), maxTrust: 'L2' }] })
 * app.use(verifyAgentTrust({ origin, formats: [format] }))
 * ```
 */
export function agentPass(options: AgentPassOptions): Format {
  const common = readFormatOptions(options, ['anchors', 'revokedSerials', 'oids'], 'agentPass')
  const { revokedSerials = [] } = options
  assertOption(
    isStringList(revokedSerials) && revokedSerials.every((serial) => /^\d+$/.test(serial)),
    "revokedSerials must be a list of decimal strings. Convert hex with BigInt('0x' + serial).toString()",
  )
  const trust: Trust = {
    anchors: readAnchors(options.anchors),
    revoked: new Set(revokedSerials.map((serial) => BigInt(serial).toString())),
    oids: readOids(options.oids),
  }
  // An anchor without `issuer` is named after the hash of its key. Hashing may be asynchronous, so the issuers are
  // declared only if every anchor has a name.
  const names = trust.anchors.map(({ issuer }) => issuer)
  const issuers = isStringList(names) ? names : undefined
  return defineFormat({
    name: NAME,
    ...common,
    issuers,
    open: (context) => new AgentPassReader(trust, context),
  })
}
