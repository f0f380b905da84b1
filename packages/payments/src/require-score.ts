import type { AgentRequest, Check, Format, IssuerOptions } from '@trustlatch/core'
import { defineFormat, type FormatContext, type FormatReader, refuse } from '@trustlatch/core/extend'
import { assertOption, checkKeys, isFiniteNumber } from '@trustlatch/core/internal'
import { type Asset, AssetTable } from './assets.js'
import { provenAccount, type Reading } from './payment.js'
import { acceptPayment, spendPayment } from './payments.js'
import { hasPayment, readPayment, refuseMcpPayments } from './read/request.js'
import { cacheScores, type ScoreSource } from './score-cache.js'

/** The options of {@link requireScore}. */
export interface RequireScoreOptions {
  /** 0 to 100. A payer without a score fails it. */
  minScore: number
  /** Asked at most once in five minutes for each payer. Its throw gives a 503. */
  score: ScoreSource
  /** As in `payments()`. */
  assets?: Readonly<Record<string, Asset>>
}

/** Plain options for `verifyAgentTrust`, on any framework. */
export interface ScoreGuardOptions {
  issuers: IssuerOptions[]
  formats: Format[]
  checks: Check[]
  minTrust: 'L0'
  minScore: number
  optional: true
}

/** The agent's `issuer` and `format`: nobody vouches for a payer but its own signature. */
const NAME = 'payment'

type Read = (request: AgentRequest) => Reading | undefined

function openPayers(read: Read, source: ScoreSource, context: FormatContext): FormatReader {
  const scoreOf = cacheScores(source, context)
  return {
    detect: hasPayment,
    async read(request) {
      const reading = read(request) as Reading
      const id = provenAccount(reading)
      if (!id)
        throw refuse(
          'payment_refused',
          "The payer's signature cannot be checked offline, so it has no score.",
        )
      // A settled authorization is public on its chain, and would otherwise lend anyone the payer's name for ever.
      const { expiresAt } = reading
      if (expiresAt !== undefined && context.now() >= expiresAt * 1000 + context.tolerance)
        throw refuse('credential_expired', 'The payment has expired. Sign a new one.')
      const score = await scoreOf(id)
      return {
        credential: {
          issuer: NAME,
          links: [{ id }],
          trustLevel: 'L0',
          scopes: [],
          score,
          wallets: [id],
          claims: {},
        },
        proof: { kind: 'proved', strength: 'possession' },
      }
    },
  }
}

/**
 * Guard options for callers that bring only a payment. The agent is the proven payer, and needs `minScore`.
 *
 * **For paid routes only.** A request with no payment passes with no agent, to get its 402, and only the payment
 * middleware finds out whether a payment is funded and unspent.
 *
 * ```ts
 * app.get('/report', verifyAgentTrust(requireScore({ minScore: 60, score })), paymentMiddleware, handler)
 * ```
 */
export function requireScore(options: RequireScoreOptions): ScoreGuardOptions {
  checkKeys(options, ['minScore', 'score', 'assets'], 'the options of requireScore')
  const { minScore, score } = options
  assertOption(
    isFiniteNumber(minScore) && minScore >= 0 && minScore <= 100,
    'minScore must be a number from 0 to 100',
  )
  assertOption(typeof score === 'function', 'score must be a function, such as molTrustScore({ apiBase })')
  const assets = new AssetTable(options.assets)

  // The format and the check both need the payment, and its signature is the dearest thing to check.
  const readings = new WeakMap<AgentRequest, Reading | undefined>()
  const read: Read = (request) => {
    if (!readings.has(request)) readings.set(request, readPayment(request, assets))
    return readings.get(request)
  }
  const spend: Check = (context) => {
    refuseMcpPayments(context)
    const reading = read(context.request)
    if (!reading) return context.expectPayment()
    // Where `issuers` were added, the agent may be a token's and not the payer.
    acceptPayment(context, reading)
    spendPayment(context, reading)
  }
  const payers = defineFormat({
    name: NAME,
    needsNoOrigin: true,
    issuers: [NAME],
    open: (context) => openPayers(read, score, context),
  })
  return { issuers: [], formats: [payers], checks: [spend], minTrust: 'L0', minScore, optional: true }
}
