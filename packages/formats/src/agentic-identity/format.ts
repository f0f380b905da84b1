import type { Format } from '@trustlatch/core'
import { defineFormat } from '@trustlatch/core/extend'
import {
  assertOption,
  invalidCredential,
  isObject,
  isThenable,
  type KeySource,
  parseJsonObject,
  staticKeys,
  TOKEN_HEADER,
  toList,
} from '@trustlatch/core/internal'
import { type Chain, ChainVerifier, type Delegation, unknownRoot } from '../common/delegation-chain.js'
import type { Claims } from '../common/delegation-claims.js'
import { readFormatOptions } from '../common/format-options.js'
import { type KeyDirectory, type RootOptions, type RootSettings, readRoots } from '../common/roots.js'
import { commonCapabilities } from './capabilities.js'
import { type Grant, grantsText, readGrants, signedClaims } from './grant.js'
import { identityOf, isIdentityId, isSigned, NAME, readKey } from './identity.js'
import { checkRevocations, type RevocationRecord, Revocations } from './revocations.js'

/** The options of {@link agenticIdentity}. */
export interface AgenticIdentityOptions extends RootOptions {
  /** Signed revocations. One that is pushed onto the list later counts from the next request on. */
  revocations?: readonly RevocationRecord[]
}

/** Finds the grantee's key. Wherever the key comes from, it is used only if its digest is the grantee's id. */
async function findGrantee(
  { grantee, granteeKey }: Grant,
  directory: KeyDirectory,
): Promise<KeySource | undefined> {
  if (granteeKey) return staticKeys([granteeKey])
  for (const key of (await (await directory.find(grantee, 'authentication'))?.get()) ?? []) {
    if ((await identityOf(key)) === grantee) return staticKeys([key])
  }
  return undefined
}

/**
 * Refuses unless a root signed the hash that the first grant states. Computing the true hashes costs many times as
 * much, so it is not done for a stranger.
 */
async function screenRoot(header: string, { roots }: RootSettings): Promise<void> {
  const [first] = toList(parseJsonObject(`{"grants":${grantsText(header)}}`)?.grants)
  const grant = isObject(first) ? (first.grant ?? first) : undefined
  const {
    grantor,
    grantor_key: keyText,
    grant_hash: hash,
    grantor_signature: signature,
  } = isObject(grant) ? grant : ({} as Claims)
  const key = readKey(keyText)
  if (!key || typeof hash !== 'string' || !(await isSigned(hash, signature, key))) {
    throw invalidCredential(
      "The first grant's signature does not verify. Send the grants as a JSON list in base64url, with the owner's grant first.",
    )
  }
  const id = (await identityOf(key)) as string
  if (roots.has(id)) return
  if (id === grantor) throw unknownRoot()
  throw invalidCredential(`The delegation's "grantor" must be the id of "grantor_key".`)
}

async function toChain(header: string, roots: RootSettings, revocations: Revocations): Promise<Chain> {
  await screenRoot(header, roots)
  const grants = await readGrants(header)
  const toLink = (grant: Grant, position: number): Delegation => {
    const revokers = grants.slice(0, position + 1).map(({ grantor }) => grantor)
    return {
      issuer: grant.grantor,
      subject: grant.grantee,
      notBefore: grant.notBefore,
      notAfter: grant.notAfter,
      limits: grant.limits,
      tokenId: grant.hash,
      decoded: grant,
      issuerKeys: staticKeys([grant.grantorKey]),
      async findSigner() {
        if (await isSigned(grant.hash, grant.signature, grant.grantorKey)) return grant.grantorKey
        throw invalidCredential("A grant's signature does not verify.")
      },
      check: () => revocations.check(grant.id, revokers),
    }
  }
  return {
    links: grants.map(toLink),
    ...commonCapabilities(grants.map(({ capabilities }) => capabilities)),
    claims: signedClaims(grants[0]),
    findHolder: (directory) => findGrantee(grants.at(-1) as Grant, directory),
  }
}

/**
 * Throws if a root's `key` does not match its id. The id already determines the key, so a difference is a mistake in
 * the options.
 */
function checkRootIds({ roots }: RootSettings): void {
  for (const [id, { keys }] of roots) {
    assertOption(isIdentityId(id), 'the id of each root must be an identity id, which starts with "aid_"')
    const ids = Array.isArray(keys) ? keys.map(identityOf) : [id]
    assertOption(
      ids.some((derived) => derived === id || isThenable(derived)),
      `the key of the root ${id} has another id. Correct one of them, or leave the key out`,
    )
  }
}

/**
 * Accepts agentic-identity's grants in `X-Agent-Trust`, as base64url of their JSON list, root first.
 *
 * It computes each grant's hash and ids afresh, checks its signature, time, depth and revocations up to one of
 * `roots`, and asks for an `Agent-Signature` by the last grantee. A grant's revocation channel is never fetched.
 *
 * ```ts
 * const format = agenticIdentity({ roots: [{ id: ownerId, trustLevel: 'L2' }] })
 * app.use(verifyAgentTrust({ origin, formats: [format] }))
 * ```
 */
export function agenticIdentity(options: AgenticIdentityOptions): Format {
  const common = readFormatOptions(options, ['roots', 'resolveKey', 'revocations'], 'agenticIdentity')
  const roots = readRoots(options, { algorithms: ['EdDSA'], readKey, provesKey: () => true })
  const { revocations: records = [] } = options
  checkRootIds(roots)
  checkRevocations(records)
  return defineFormat({
    name: NAME,
    ...common,
    issuers: [...roots.roots.keys()],
    open(context) {
      const revocations = new Revocations(records, context.log)
      const parse = (header: string): Promise<Chain> => toChain(header, roots, revocations)
      const chains = new ChainVerifier({ roots, allowUnbound: common.allowUnbound, parse }, context)
      return {
        claims: (header) => chains.knows(header) || grantsText(header) !== undefined,
        read: (request) => chains.read(request.headers.get(TOKEN_HEADER) as string, request, TOKEN_HEADER),
      }
    },
  })
}
