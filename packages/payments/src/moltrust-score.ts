import {
  assertOption,
  assertSecureUrl,
  checkKeys,
  checkTypes,
  fetchDocument,
  isFiniteNumber,
  parseJsonObject,
  trimSlash,
} from '@trustlatch/core/internal'

/** The options of {@link molTrustScore}. */
export interface MolTrustScoreOptions {
  /** The service's base URL. It has no default, since each payer's address is sent there. */
  apiBase: string
  fetch?: typeof fetch
}

const TIMEOUT_MS = 5000
const MAX_REPLY_BYTES = 64 * 1024

function scoreIn(reply: Record<string, unknown> | undefined): number | undefined {
  if (!reply || !['found', 'trust_score', 'shadow_score'].some((name) => name in reply))
    throw new Error('the reply is not a MolTrust wallet')
  const { found, registered, trust_score: trust, shadow_score: shadow } = reply
  if (found === false) return undefined
  // The shadow score is a guess from a wallet's history, and must not lift one that was judged and got 0.
  if (isFiniteNumber(trust) && (trust > 0 || registered === true)) return trust
  return [shadow, trust].find(isFiniteNumber)
}

/**
 * A `score` for `requireScore`, from MolTrust's `GET /wallet/{address}`: the wallet's trust score, or else its shadow
 * score. It knows only EVM wallets. Any reply but a 200 with a wallet in it throws.
 */
export function molTrustScore(options: MolTrustScoreOptions): (id: string) => Promise<number | undefined> {
  checkKeys(options, ['apiBase', 'fetch'], 'the options of molTrustScore')
  checkTypes(options, 'function', ['fetch'])
  const base = trimSlash(assertSecureUrl(options.apiBase, 'apiBase'))
  assertOption(!/[?#]/.test(base), 'apiBase must have no query or fragment')
  const network = { fetch: options.fetch ?? ((...args) => fetch(...args)) } satisfies { fetch: typeof fetch }

  return async (id) => {
    const address = /^eip155:\d+:(0x[\da-fA-F]{40})$/.exec(id)?.[1]
    if (!address) return undefined
    const request = {
      accept: 'application/json',
      limit: MAX_REPLY_BYTES,
      signal: AbortSignal.timeout(TIMEOUT_MS),
    }
    return scoreIn(parseJsonObject(await fetchDocument(network, `${base}/wallet/${address}`, request)))
  }
}
