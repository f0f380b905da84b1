// Delegation Attestation Tokens, as IDProva's code issues them.

import type { GuardedRequest } from '@trustlatch/core/extend'
import {
  decodeJws,
  invalidCredential,
  isCount,
  isStringList,
  type Jws,
  readJws,
  readValidity,
  typeOf,
} from '@trustlatch/core/internal'
import { assertClaim, checkSignedBy, readId, splitTokens } from '../common/delegation-claims.js'
import { type Constraints, readDatConstraints } from './constraints.js'
import { scopeMatcher } from './scopes.js'

export const NAME = 'idprova'
const TYPE = 'idprova-dat+jwt'
const MAX_CHAIN_LENGTH = 5
const MAX_ANCESTORS = 10

export interface Dat {
  jws: Jws
  id: string
  issuer: string
  subject: string
  /** Unix seconds. It holds from `nbf`, and no longer at `exp`. */
  nbf: number
  exp: number
  audience: readonly string[] | undefined
  scopes: readonly string[]
  /** The ids in its `delegationChain`. IDProva's own issuer always leaves that empty. */
  ancestors: readonly string[]
  constraints: Constraints
}

/** Whether `text` is a DAT, or a chain that starts with one. */
export function isDat(text: string): boolean {
  const jws = decodeJws((text.split(',', 1)[0] as string).trim())
  return jws !== undefined && typeOf(jws) === TYPE
}

/** The scheme and token of an `Authorization` value. IDProva's code says `Bearer`, and its specification `IDProva`. */
export function parseAuthorization(
  value: string | null,
): { isOwnScheme: boolean; token: string } | undefined {
  const [, own, token] = /^(?:Bearer|(IDProva)) +(\S.*)$/i.exec(value ?? '') ?? []
  return token === undefined ? undefined : { isOwnScheme: own !== undefined, token }
}

function readDat(text: string): Dat {
  const jws = readJws(text)
  const { iss, sub, jti, iat, nbf, exp, scope, constraints, delegationChain } = jws.payload
  const ancestors = delegationChain ?? []
  const issuer = readId(iss, 'iss')
  assertClaim(typeOf(jws) === TYPE, 'typ', TYPE)
  checkSignedBy(jws, issuer, ['EdDSA'])
  if (Object.keys(jws.header).length > 3)
    throw invalidCredential('A DAT\'s header has only "alg", "typ" and "kid".')
  assertClaim(isCount(iat) && isCount(nbf) && isCount(exp), 'iat", "nbf" and "exp', 'times in whole seconds')
  assertClaim(isStringList(scope), 'scope', 'a list of strings')
  assertClaim(
    isStringList(ancestors) && ancestors.length <= MAX_ANCESTORS,
    'delegationChain',
    `a list of at most ${MAX_ANCESTORS} ids`,
  )
  return {
    jws,
    id: readId(jti, 'jti'),
    issuer,
    subject: readId(sub, 'sub'),
    nbf,
    exp,
    audience: readValidity(jws.payload).audience,
    scopes: scope,
    ancestors,
    constraints: readDatConstraints(constraints),
  }
}

/** The last token's scopes. It refuses a chain that widens them, which is too much work to do for a forged one. */
export function narrowedScopes(dats: readonly Dat[]): readonly string[] {
  return dats
    .map(({ scopes }) => scopes)
    .reduce((parent, child) => {
      assertClaim(child.every(scopeMatcher(parent)), 'scope', "covered by its parent's")
      return child
    })
}

/**
 * Reads a chain, and refuses one that widens anything but its scopes, which are left to {@link narrowedScopes}.
 * Constraints are not compared, because those of every link apply.
 */
export function readDats(text: string): [Dat, ...Dat[]] {
  const dats = splitTokens(text, MAX_CHAIN_LENGTH).map(readDat) as [Dat, ...Dat[]]
  const [root, ...children] = dats
  const before = [...root.ancestors]
  for (const [position, child] of children.entries()) {
    const parent = dats[position] as Dat
    before.push(parent.id)
    assertClaim(child.exp <= parent.exp, 'exp', "no later than its parent's")
    assertClaim(
      child.ancestors.every((id) => before.includes(id)),
      'delegationChain',
      'the ids of the tokens before it',
    )
  }
  // Counted here, since an issuer writes its own list.
  if (dats.some(({ constraints }) => before.length > constraints.maxDepth)) {
    throw invalidCredential('The chain is longer than a "maxDelegationDepth" in it allows.')
  }
  return dats
}

/** The specification's optional header, which must not contradict the token. */
export function checkDidHeader(request: GuardedRequest, subject: string | undefined): void {
  if ((request.headers.get('x-idprova-did') ?? subject) !== subject) {
    throw invalidCredential('X-IDProva-DID must be the "sub" of the last token.')
  }
}
