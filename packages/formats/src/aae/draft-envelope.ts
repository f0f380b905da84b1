// The envelope of draft-kroehl-agentic-trust-aae-00: a JWS of its own, which may be delegated.
import type { Async } from '@trustlatch/core'
import {
  digestKey,
  invalidCredential,
  isCount,
  isStringList,
  isSubset,
  type Jws,
  parseLimits,
  readJws,
  sha256,
  typeOf,
} from '@trustlatch/core/internal'
import type { Chain, Delegation } from '../common/delegation-chain.js'
import {
  assertClaim,
  type Claims,
  checkDomains,
  checkSignedBy,
  readConstraints,
  readDate,
  readId,
  readObject,
  splitTokens,
  unevaluable,
} from '../common/delegation-claims.js'
import { findDidSigner } from '../common/did.js'
import { checkNarrower, type DraftConstraints, readDraftConstraints } from './draft-constraints.js'

const CONTENT_TYPE = 'aae+json'
/** A root and the eight delegations that MolTrust allows. */
const MAX_CHAIN_LENGTH = 9

interface Envelope {
  text: string
  jws: Jws
  id: string
  issuer: string
  subject: string
  actions: string[]
  constraints: DraftConstraints
  /** Milliseconds, both included. */
  notBefore: number | undefined
  notAfter: number
  singleUse: boolean
  needsRevocationCheck: boolean
  /** Absent in a root. */
  delegation: Claims | undefined
  maxDepth: number
}

/** `cty` is compared as `typ` is (RFC 7515 section 4.1.10). */
export const isDraftEnvelope = ({ header }: Jws): boolean =>
  typeOf({ header: { typ: header.cty } }) === CONTENT_TYPE

function readEnvelope(text: string): Envelope {
  const jws = readJws(text)
  const issuer = readId(jws.payload.issuer, 'issuer')
  assertClaim(isDraftEnvelope(jws), 'cty', CONTENT_TYPE)
  checkSignedBy(jws, issuer, ['EdDSA'])
  const subject = readObject(jws.payload.credentialSubject, 'credentialSubject')
  const body = readObject(subject.aae, 'aae')
  const { actions, delegation: link, delegation_policy: policy } = readObject(body.mandate, 'mandate')
  const delegation = link === undefined || link === null ? undefined : readObject(link, 'delegation')
  // A root that says nothing of delegation allows none.
  const { max_depth: maxDepth = 0 } = delegation ?? readObject(policy ?? {}, 'delegation_policy')
  const validity = readConstraints(body.validity, 'validity', [
    'not_before',
    'not_after',
    'single_use',
    'revocation_check',
  ])
  const { not_before: notBefore, single_use: singleUse = false } = validity
  assertClaim(isStringList(actions), 'actions', 'a list of strings')
  assertClaim(isCount(maxDepth), 'max_depth', 'a whole number')
  assertClaim(typeof singleUse === 'boolean', 'single_use', 'true or false')
  return {
    text,
    jws,
    id: readId(jws.payload.id, 'id'),
    issuer,
    subject: readId(subject.id, 'credentialSubject.id'),
    actions,
    constraints: readDraftConstraints(body.constraints),
    notBefore: notBefore === undefined ? undefined : readDate(notBefore, 'not_before'),
    notAfter: readDate(validity.not_after, 'not_after'),
    singleUse,
    needsRevocationCheck: validity.revocation_check !== undefined,
    delegation,
    maxDepth,
  }
}

async function checkLink(child: Envelope, parent: Envelope, depth: number): Promise<void> {
  const { delegator_did, delegator_aae_id, delegator_aae_hash: hash, depth: stated } = child.delegation ?? {}
  assertClaim(
    delegator_did === parent.subject &&
      delegator_aae_id === parent.id &&
      (hash === undefined || hash === `sha-256:${await sha256(parent.text)}`),
    'delegation',
    'a reference to the envelope before it',
  )
  assertClaim(
    stated === depth && depth <= child.maxDepth,
    'depth',
    'its place in the chain, and at most "max_depth"',
  )
  assertClaim(child.maxDepth <= parent.maxDepth, 'max_depth', "at most its parent's")
  assertClaim(isSubset(child.actions, parent.actions), 'actions', "among its parent's")
  const startsEarlier = (child.notBefore ?? Number.POSITIVE_INFINITY) < (parent.notBefore ?? 0)
  assertClaim(!startsEarlier && child.notAfter <= parent.notAfter, 'validity', "inside its parent's")
  checkNarrower(child.constraints, parent.constraints)
}

async function toLink(
  envelope: Envelope,
  checkRevocation?: (id: string) => Async<void>,
): Promise<Delegation> {
  const { jws, id, issuer, subject, notBefore = 0, notAfter } = envelope
  const { currency, maxAmount, rate, domains } = envelope.constraints
  const { validFrom, validUntil } = jws.payload
  if (envelope.needsRevocationCheck && !checkRevocation) unevaluable('a "revocation_check"')
  return {
    issuer,
    subject,
    notBefore: validFrom === undefined ? notBefore : Math.max(notBefore, readDate(validFrom, 'validFrom')),
    notAfter: validUntil === undefined ? notAfter : Math.min(notAfter, readDate(validUntil, 'validUntil')),
    limits: () => parseLimits({ currency, maxAmount, rate, maxUses: envelope.singleUse ? 1 : undefined }),
    // A single use is spent by id. With the issuer beside it, nobody can spend another's.
    tokenId: await digestKey(issuer, id),
    decoded: envelope,
    findSigner: (keys) => findDidSigner(issuer, keys, jws),
    check({ request }) {
      checkDomains(domains, request)
      return checkRevocation?.(id)
    },
  }
}

/** Reads an envelope or a chain of them, by the draft's sections 3 and 5. */
export async function readDraftChain(
  text: string,
  checkRevocation: ((id: string) => Async<void>) | undefined,
): Promise<Chain> {
  const envelopes = splitTokens(text, MAX_CHAIN_LENGTH).map(readEnvelope)
  const [root, ...children] = envelopes as [Envelope, ...Envelope[]]
  if (root.delegation)
    throw invalidCredential('Send the whole chain of envelopes, root first, joined by commas.')
  if (new Set(envelopes.map(({ id }) => id)).size < envelopes.length) {
    throw invalidCredential('The chain has a cycle: two of its envelopes have the same "id".')
  }
  for (const [before, child] of children.entries())
    await checkLink(child, envelopes[before] as Envelope, before + 1)
  const { actions } = envelopes.at(-1) as Envelope
  return {
    links: await Promise.all(envelopes.map((envelope) => toLink(envelope, checkRevocation))),
    scopes: () => actions,
    allows: (action) => actions.includes(action),
    claims: root.jws.payload,
  }
}
