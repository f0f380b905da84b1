import type { Format } from '@trustlatch/core'
import { defineFormat, type FormatContext, type PublicKey } from '@trustlatch/core/extend'
import { checkTypes, credentialHeader, lowerLevel, sha256, TOKEN_HEADER } from '@trustlatch/core/internal'
import { type Chain, ChainVerifier, type Delegation } from '../common/delegation-chain.js'
import { checkAudience, type IsRevoked, revocationCheck } from '../common/delegation-claims.js'
import { findDidSigner } from '../common/did.js'
import { fromBase58, keyFromBytes, keyFromMultibase } from '../common/did-key.js'
import { readFormatOptions } from '../common/format-options.js'
import { type RootOptions, readRoots } from '../common/roots.js'
import { checkDatConstraints } from './constraints.js'
import { scopeMatcher } from './scopes.js'
import {
  checkDidHeader,
  type Dat,
  isDat,
  NAME,
  narrowedScopes,
  parseAuthorization,
  readDats,
} from './token.js'

/** The options of {@link idprova}. */
export interface IdprovaOptions extends RootOptions {
  /**
   * Says whether a token has been revoked. It is called on every request, with the `jti` of each token in the chain.
   */
  isRevoked?: IsRevoked
}

/** A document's `publicKeyMultibase`. IDProva's code leaves out the prefix that its specification asks for. */
function readKey(text: string): PublicKey | undefined {
  const bytes = text.startsWith('z') ? fromBase58(text.slice(1)) : undefined
  return bytes?.length === 32 ? keyFromBytes(bytes) : keyFromMultibase(text)
}

async function toChain(text: string, options: IdprovaOptions, context: FormatContext): Promise<Chain> {
  const dats = readDats(text)
  const checkRevocation = revocationCheck(options.isRevoked, context)
  const toLink = async (dat: Dat, position: number): Promise<Delegation> => ({
    issuer: dat.issuer,
    subject: dat.subject,
    notBefore: dat.nbf * 1000,
    notAfter: dat.exp * 1000 - 1,
    limits: dat.constraints.limits,
    tokenId: await sha256(dat.jws.signingInput),
    decoded: dat,
    findSigner: (keys) => findDidSigner(dat.issuer, keys, dat.jws),
    async check({ request, trustLevel }) {
      checkAudience(dat.audience, request)
      // A root may itself be a delegate, whose ancestors are named and not sent.
      for (const id of position === 0 ? [...dat.ancestors, dat.id] : [dat.id]) await checkRevocation?.(id)
      const level = lowerLevel(trustLevel, options.maxTrust)
      checkDatConstraints(dat.constraints, request, { trustLevel: level, now: context.now() })
    },
  })
  const { scopes } = dats.at(-1) as Dat
  return {
    links: await Promise.all(dats.map(toLink)),
    scopes: () => narrowedScopes(dats),
    allows: scopeMatcher(scopes),
    claims: dats[0].jws.payload,
  }
}

/**
 * Accepts IDProva's tokens in `Authorization`, and its tokens and chains in `X-Agent-Trust`.
 *
 * It checks each link's signature, time, audience, scopes, depth and constraints, up to one of `roots`, and asks for
 * an `Agent-Signature` by the last subject. It calls no registry, and reads no level from a DID document.
 *
 * ```ts
 * const roots = [{ id: 'did:aid:acme.example:finance', key: ownerPublicJwk, trustLevel: 'L2' as const }]
 * const format = idprova({ roots, resolveKey: (id) => agentKeys.get(id) })
 * app.use(verifyAgentTrust({ origin, formats: [format] }))
 * ```
 */
export function idprova(options: IdprovaOptions): Format {
  const common = readFormatOptions(options, ['roots', 'resolveKey', 'isRevoked'], 'idprova')
  checkTypes(options, 'function', ['isRevoked'])
  const roots = readRoots(options, { algorithms: ['EdDSA'], readKey })
  const settings = { ...options }
  return defineFormat({
    name: NAME,
    ...common,
    issuers: [...roots.roots.keys()],
    open(context) {
      const parse = (text: string): Promise<Chain> => toChain(text, settings, context)
      const chains = new ChainVerifier({ roots, allowUnbound: common.allowUnbound, parse }, context)
      const claims = (text: string): boolean => chains.knows(text) || isDat(text)
      return {
        claims,
        detect(request) {
          const given = parseAuthorization(request.headers.get('authorization'))
          return given !== undefined && (given.isOwnScheme || claims(given.token))
        },
        async read(request) {
          const token = request.headers.get(TOKEN_HEADER)
          const [text, header] =
            token && claims(token)
              ? [token, TOKEN_HEADER]
              : [
                  parseAuthorization(credentialHeader(request, 'authorization') ?? null)?.token,
                  'authorization',
                ]
          const presentation = await chains.read(text ?? '', request, header)
          checkDidHeader(request, presentation.credential.links.at(-1)?.id)
          return presentation
        },
      }
    },
  })
}
