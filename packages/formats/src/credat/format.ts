import type { Format } from '@trustlatch/core'
import { defineFormat } from '@trustlatch/core/extend'
import {
  asSetup,
  assertOption,
  fromBase64url,
  parseLimits,
  TOKEN_HEADER,
  toCurrency,
} from '@trustlatch/core/internal'
import { type Chain, ChainVerifier } from '../common/delegation-chain.js'
import { keyFromBytes } from '../common/did-key.js'
import { readFormatOptions } from '../common/format-options.js'
import { type RootOptions, readRoots } from '../common/roots.js'
import { readChain, type Units } from './chain.js'
import { Handshake } from './handshake.js'
import { hasSession } from './sessions.js'
import { StatusLists } from './status-list.js'
import { ALGORITHMS, decodeDelegation, NAME } from './token.js'

/** The options of {@link credat}. */
export interface CredatOptions extends RootOptions {
  /** The currency of `maxTransactionValue`, which Credat does not name. Default `'USD'`. */
  currency?: string
  /** The window of `rateLimit` in seconds, which Credat does not name. Without it such a delegation is refused. */
  rateWindow?: number
}

function readUnits({ currency = 'USD', rateWindow }: CredatOptions): Units {
  assertOption(toCurrency(currency), "currency must be a code such as 'USD'")
  if (rateWindow !== undefined)
    asSetup('rateWindow', () => parseLimits({ rate: { max: 1, perSeconds: rateWindow } }))
  return { currency, rateWindow }
}

/**
 * Accepts Credat's delegations: in `X-Agent-Trust` with an `Agent-Signature`, or through Credat's own handshake,
 * which the guard then serves at `POST /credat/challenge` and `POST /credat/authenticate`.
 *
 * Either way, every request checks each link's signature, disclosures, time, scopes, constraints and status, up to
 * one of `roots`. A session has `proof: 'possession'`, so `requireSignature` refuses it.
 *
 * ```ts
 * const format = credat({ roots: [{ id: 'did:web:acme.example', trustLevel: 'L2' }] })
 * app.use(verifyAgentTrust({ origin, formats: [format] }))
 * ```
 */
export function credat(options: CredatOptions): Format {
  const common = readFormatOptions(options, ['roots', 'resolveKey', 'currency', 'rateWindow'], 'credat')
  const roots = readRoots(options, {
    algorithms: ALGORITHMS,
    readKey: (text) => keyFromBytes(fromBase64url(text)),
  })
  const units = readUnits(options)
  return defineFormat({
    name: NAME,
    ...common,
    issuers: [...roots.roots.keys()],
    open(context) {
      const lists = new StatusLists(context)
      const parse = (text: string): Promise<Chain> => readChain(text, units, lists)
      const chains = new ChainVerifier({ roots, allowUnbound: common.allowUnbound, parse }, context)
      const handshake = new Handshake(chains, context)
      const claims = (text: string): boolean => chains.knows(text) || decodeDelegation(text) !== undefined
      return {
        claims,
        detect: hasSession,
        read(request) {
          const text = request.headers.get(TOKEN_HEADER)
          return text && claims(text) ? chains.read(text, request, TOKEN_HEADER) : handshake.resume(request)
        },
        endpoints: handshake.endpoints,
      }
    },
  })
}
