// Issuers of the four formats of delegation, written from their descriptions. Each makes a valid credential for an
// hour from `START`, but for what it is told to change.
import { randomBytes, randomUUID } from 'node:crypto'
import { gzipSync } from 'node:zlib'
import { base58 } from '@scure/base'
import { encode, iso, party, START, sha256 } from './owners.js'

export const END = START + 3600

export const disclosure = (name, value) => encode([randomBytes(16).toString('base64url'), name, value])

export function credatToken(from, to, { scopes = ['orders:read'], constraints, header, ...claims } = {}) {
  const {
    disclosures = [
      disclosure('scopes', scopes),
      ...(constraints ? [disclosure('constraints', constraints)] : []),
    ],
    ...plain
  } = claims
  const signed = from.jws(
    { typ: 'dc+sd-jwt', kid: `${from.id}#key-0`, ...header },
    {
      iss: from.id,
      iat: START,
      vct: 'AgentDelegationCredential',
      agent: to.id,
      owner: from.id,
      validUntil: iso(END),
      _sd: disclosures.map((text) => sha256(text, 'base64url')),
      _sd_alg: 'sha-256',
      sub: to.id,
      exp: END,
      ...plain,
    },
  )
  return [signed, ...disclosures, ''].join('~')
}

export function credatList(from, url, revoked, { header, bytes = Buffer.alloc(16_384), ...claims } = {}) {
  for (const index of revoked) bytes[index >> 3] |= 0x80 >> (index & 7)
  const list = { bits: 1, lst: gzipSync(bytes).toString('base64url') }
  return from.jws(
    { typ: 'statuslist+jwt', ...header },
    { iss: from.id, sub: url, iat: START, status_list: list, ...claims },
  )
}

export function dat(from, to, { header, ...claims } = {}) {
  return from.jws(
    { typ: 'idprova-dat+jwt', kid: `${from.id}#key-ed25519`, ...header },
    {
      iss: from.id,
      sub: to.id,
      iat: START,
      exp: END,
      nbf: START,
      jti: `dat_${randomUUID()}`,
      scope: ['api:http:orders:read'],
      delegationChain: [],
      ...claims,
    },
  )
}

const short = (data) => base58.encode(sha256(data).subarray(0, 16))

/** A party whose id is that of its key, which is also in `key` as agentic-identity spells it. */
export function identity(someone = party('')) {
  const bytes = Buffer.from(someone.publicJwk.x, 'base64url')
  return { ...someone, id: `aid_${short(bytes)}`, key: bytes.toString('base64') }
}

export function grant(from, to, { uris = ['orders:read'], constraints, depth = null, ...members } = {}) {
  const body = {
    grantor: from.id,
    grantor_key: from.key,
    grantee: to.id,
    grantee_key: to.key,
    capabilities: uris.map((uri) => ({ uri, description: null, constraints: null })),
    constraints: {
      not_before: START * 1e6,
      not_after: END * 1e6,
      max_uses: null,
      geographic: null,
      ip_allowlist: null,
      custom: null,
      ...constraints,
    },
    delegation_allowed: depth !== null,
    max_delegation_depth: depth,
    granted_at: START * 1e6,
    ...members,
  }
  const parts = Object.values(body).map((value) =>
    typeof value === 'string' ? value : JSON.stringify(value ?? 0),
  )
  const hash = sha256(parts.join(':'), 'hex')
  return {
    id: `atrust_${short(hash)}`,
    ...body,
    parent_grant: null,
    delegation_depth: 0,
    revocation: { revocation_channel: { Http: { url: 'https://owner.example/revoked' } } },
    grant_hash: hash,
    grantor_signature: from.sign(hash).toString('base64'),
    grantee_acknowledgment: null,
  }
}

export function revocation(from, { id }, reason = 'Compromised', tag = 'compromised') {
  const signature = from.sign(`revoke:${id}:${from.id}:${START * 1e6}:${tag}`).toString('base64')
  return { trust_id: id, revoker: from.id, revoker_key: from.key, revoked_at: START * 1e6, reason, signature }
}

export function draftEnvelope(from, to, { mandate, constraints = {}, validity, header, ...claims } = {}) {
  const aae = {
    mandate: { actions: ['read', 'pay'], ...mandate },
    constraints,
    validity: { not_before: iso(START), not_after: iso(END), single_use: false, ...validity },
  }
  return from.jws(
    { cty: 'aae+json', kid: `${from.id}#key-1`, ...header },
    { id: `urn:uuid:${randomUUID()}`, issuer: from.id, credentialSubject: { id: to.id, aae }, ...claims },
  )
}

export function libraryEnvelope(from, to, { mandate, duration, limits, validity, ...constraints } = {}) {
  return {
    mandate: { purpose: ['commerce'], allowedActions: ['shop/*'], ...mandate },
    constraints: {
      duration: { ttl: 86_400, ...duration },
      limits: {
        autonomousThreshold: 100,
        stepUpThreshold: 1000,
        approvalThreshold: 10_000,
        currency: 'USD',
        ...limits,
      },
      ...constraints,
    },
    validity: {
      issuer: from.id,
      holderBinding: to.id,
      issuedAt: iso(START),
      expiresAt: iso(START + 86_400),
      revocationEndpoint: 'https://owner.example/revoked',
      ...validity,
    },
  }
}

export function envelopeCredential(from, to, authorizationEnvelope, claims) {
  const vc = { id: to.id, trustScore: 72, authorizationEnvelope }
  const jws = from.jws(
    { typ: 'JWT', kid: `${from.id}#key-1` },
    { sub: to.id, iss: from.id, exp: START + 604_800, vc, ...claims },
  )
  return { issuer: { id: from.id }, credentialSubject: vc, proof: { type: 'JsonWebSignature2020', jws } }
}
