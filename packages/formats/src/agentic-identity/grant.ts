import { hex } from '@scure/base'
import type { PublicKey } from '@trustlatch/core/extend'
import {
  type ExactJson,
  fromBase64url,
  invalidCredential,
  JsonNumber,
  type ParsedLimits,
  parseExactJson,
  parseLimits,
  toPlainJson,
  writeExactJson,
} from '@trustlatch/core/internal'
import { assertClaim, type Claims, unevaluable } from '../common/delegation-claims.js'
import { digestOf, identityOf, isIdentityId, readKey, shortId } from './identity.js'

const MAX_CHAIN_LENGTH = 10
/** The last millisecond that a `Date` can hold. The format writes "never" as the largest 64-bit number, too. */
const END_OF_TIME = 8_640_000_000_000_000n

// In the order in which they are hashed.
const CAPABILITY = ['uri', 'description', 'constraints']
const CONSTRAINTS = ['not_before', 'not_after', 'max_uses', 'geographic', 'ip_allowlist', 'custom']

const SIGNED = [
  'id',
  'grantor',
  'grantor_key',
  'grantee',
  'grantee_key',
  'capabilities',
  'constraints',
  'delegation_allowed',
  'granted_at',
  'grant_hash',
]

export type Members = Map<string, ExactJson>

/** A grant whose hash and ids fit its content. Its signature is not yet checked. */
export interface Grant {
  id: string
  hash: string
  signature: unknown
  grantor: string
  grantorKey: PublicKey
  grantee: string
  /** Absent where it is not the grantee's: the format's own tools put the grantor's key there. */
  granteeKey: PublicKey | undefined
  capabilities: string[]
  /** Milliseconds, both included. */
  notBefore: number
  notAfter: number
  limits(): ParsedLimits
  /** The greatest position in a chain that a descendant may have. */
  maxDepth: number
  /** The grant as it was parsed. */
  members: Members
}

/** The JSON in a header, if it is base64url that speaks of grants. */
export function grantsText(header: string): string | undefined {
  const bytes = fromBase64url(header)
  const text = bytes && new TextDecoder().decode(bytes)
  return text?.includes('"grantor_signature"') ? text : undefined
}

/** A list of grants or a single one, each bare or in the wrapper of the format's files. None if it is neither. */
export function decodeGrants(text: string): Members[] {
  const json = parseExactJson(text)
  const grants = (Array.isArray(json) ? json : [json]).map((item) =>
    item instanceof Map ? (item.get('grant') ?? item) : undefined,
  )
  return grants.every((grant): grant is Members => grant instanceof Map && grant.has('grant_hash'))
    ? grants
    : []
}

/** The members in `order`, with `null` for an absent one, as the format serialises them. */
function inOrder(value: ExactJson | undefined, order: readonly string[], name: string): Members {
  assertClaim(value instanceof Map, name, 'made of objects')
  if ([...value.keys()].some((key) => !order.includes(key))) unevaluable(`an unknown member in "${name}"`)
  return new Map(order.map((key) => [key, value.get(key) ?? null]))
}

function writeMembers(members: Members): string {
  const pairs = Array.from(members, ([key, value]) => `"${key}":${writeExactJson(value, { sorted: true })}`)
  return `{${pairs.join(',')}}`
}

function readWhole(members: Members, name: string, fallback?: bigint): bigint {
  const value = members.get(name) ?? null
  if (value === null && fallback !== undefined) return fallback
  assertClaim(value instanceof JsonNumber && /^(0|[1-9]\d{0,19})$/.test(value.text), name, 'a whole number')
  return BigInt(value.text)
}

function readCapabilities(grant: Members): Members[] {
  const capabilities = grant.get('capabilities')
  assertClaim(Array.isArray(capabilities), 'capabilities', 'a list')
  return capabilities.map((capability) => inOrder(capability, CAPABILITY, 'capabilities'))
}

/**
 * What `grant_hash` is the digest of. Nothing labels this text as a grant's, and a receipt's is built the same way,
 * so each value is held to its exact form.
 */
export function hashedText(grant: Members): string {
  const parties = ['grantor', 'grantee'].flatMap((name) => {
    assertClaim(isIdentityId(grant.get(name)), name, 'an identity id')
    assertClaim(readKey(grant.get(`${name}_key`)), `${name}_key`, 'an Ed25519 key in base64')
    return [grant.get(name), grant.get(`${name}_key`)]
  })
  assertClaim(typeof grant.get('delegation_allowed') === 'boolean', 'delegation_allowed', 'true or false')
  return [
    ...parties,
    `[${readCapabilities(grant).map(writeMembers).join(',')}]`,
    writeMembers(inOrder(grant.get('constraints'), CONSTRAINTS, 'constraints')),
    grant.get('delegation_allowed'),
    readWhole(grant, 'max_delegation_depth', 0n),
    readWhole(grant, 'granted_at'),
  ].join(':')
}

function toMilliseconds(micros: bigint): number {
  return micros / 1000n > END_OF_TIME ? Number.POSITIVE_INFINITY : Number(micros / 1000n)
}

function readUri(capability: Members): string {
  const uri = capability.get('uri')
  if (capability.get('constraints') !== null) unevaluable('constraints on a capability')
  assertClaim(typeof uri === 'string', 'uri', 'a string')
  return uri
}

function readLimits(constraints: Members): ParsedLimits {
  if (constraints.get('custom') !== null) unevaluable('a "custom" constraint')
  const plain = (name: string): unknown => toPlainJson(constraints.get(name) ?? null) ?? undefined
  const uses = plain('max_uses') === undefined ? undefined : Number(readWhole(constraints, 'max_uses'))
  return parseLimits({
    maxUses: uses && Math.min(uses, Number.MAX_SAFE_INTEGER),
    countries: plain('geographic'),
    networks: plain('ip_allowlist'),
  })
}

async function readGrant(grant: Members): Promise<Grant> {
  const hash = hex.encode(await digestOf(hashedText(grant)))
  const id = await shortId('atrust_', hash)
  const [grantor, grantee] = [grant.get('grantor'), grant.get('grantee')] as [string, string]
  const grantorKey = readKey(grant.get('grantor_key')) as PublicKey
  const granteeKey = readKey(grant.get('grantee_key')) as PublicKey
  assertClaim(grant.get('grant_hash') === hash, 'grant_hash', 'the hash of its content')
  assertClaim(grant.get('id') === id, 'id', 'derived from its hash')
  assertClaim((await identityOf(grantorKey)) === grantor, 'grantor', 'the id of "grantor_key"')

  const constraints = inOrder(grant.get('constraints'), CONSTRAINTS, 'constraints')
  // `null` and 0 hash alike, so `null` cannot mean "no limit".
  const depth = Number(readWhole(grant, 'max_delegation_depth', 0n))
  return {
    id,
    hash,
    signature: grant.get('grantor_signature'),
    grantor,
    grantorKey,
    grantee,
    granteeKey: (await identityOf(granteeKey)) === grantee ? granteeKey : undefined,
    capabilities: readCapabilities(grant).map(readUri),
    notBefore: toMilliseconds(readWhole(constraints, 'not_before')),
    notAfter: toMilliseconds(readWhole(constraints, 'not_after', 2n ** 64n)),
    limits: () => readLimits(constraints),
    maxDepth: grant.get('delegation_allowed') ? depth : 0,
    members: grant,
  }
}

/** Only what the signature covers. */
export function signedClaims({ members }: Grant): Claims {
  const signed = toPlainJson(new Map([...members].filter(([name]) => SIGNED.includes(name)))) as Claims
  return { ...signed, max_delegation_depth: Number(readWhole(members, 'max_delegation_depth', 0n)) }
}

/** Reads a header's grants. Depth is counted by position, since `delegation_depth` and `parent_grant` are unsigned. */
export async function readGrants(header: string): Promise<[Grant, ...Grant[]]> {
  const members = decodeGrants(grantsText(header) ?? '')
  if (members.length === 0 || members.length > MAX_CHAIN_LENGTH) {
    throw invalidCredential(`Send base64url of a JSON list of 1 to ${MAX_CHAIN_LENGTH} grants, root first.`)
  }
  const grants = await Promise.all(members.map(readGrant))
  if (grants.slice(0, -1).some(({ maxDepth }) => maxDepth < grants.length - 1)) {
    throw invalidCredential('A grant in the chain does not allow delegation, or not to this depth.')
  }
  return grants as [Grant]
}
