import type { Freeze, FreezeRecord, FreezeTarget, Verifier } from '@trustlatch/core'
import { findFreezes, ledgerOf, listRecordedFreezes } from '@trustlatch/core/internal'
import { defineCommand } from '../define.js'
import { formatDate, parseDuration } from '../input/time.js'
import type { Context } from '../io/context.js'
import { EXIT, errorCode, Failure, reasonOf } from '../io/failure.js'
import { table } from '../io/output.js'
import { withVerifier } from '../operator/connect.js'
import {
  byFlag,
  describeTarget,
  hintAtNextPage,
  type ListFlags,
  listFlags,
  operatorName,
  type TargetFlags,
  targetFlags,
  toTarget,
} from '../operator/flags.js'

const STORE = '--redis redis://localhost'
const AGENT = `billing-bot --issuer https://trust.example.com ${STORE}`

/** A freeze with a mistyped name stops nobody, and what `activity` has seen is the only evidence here. */
async function warnIfUnseen(
  { out }: Context,
  verifier: Verifier,
  { issuer, id }: FreezeTarget,
): Promise<void> {
  const { findProfile } = await import('@trustlatch/admin/internal')
  const isSeen =
    id !== undefined && (await findProfile(ledgerOf(verifier).store, { issuer, id }).catch(() => undefined))
  if (!isSeen)
    out.warn('These names could not be confirmed from recent calls. Check their spelling, and --prefix.')
}

function warnOfEarlierEnd({ out }: Context, { until, by, reason }: Partial<FreezeRecord>): void {
  const end = until ? `until ${formatDate(until)}` : 'with no end'
  out.warn(`This replaced a longer freeze, ${end}${by ? `, by ${by}` : ''}${reason ? `: ${reason}` : '.'}`)
}

export const freeze = defineCommand<TargetFlags & { reason?: string; by?: string; seconds?: number }>({
  usage: 'freeze [id]',
  summary: 'Refuse an agent and its delegates, or the agents of a person',
  details: 'It holds from the next request on, in every process that shares the store.',
  examples: [`freeze ${AGENT} --reason "It loops" --seconds 1h`],
  flags: (command) =>
    byFlag(targetFlags(command))
      .option('--reason <text>', 'for other operators')
      .option('--seconds <span>', 'end by itself after this long, such as 900 or 15m', parseDuration),

  run(context, flags, id?: string) {
    const target = toTarget(flags, id)
    const { reason, seconds } = flags
    return withVerifier(context, flags, async (verifier) => {
      const by = operatorName(context, flags.by)
      const { findOwnFreeze, wouldShorten } = await import('@trustlatch/admin/internal')
      const ledger = ledgerOf(verifier)
      const replaced = await findOwnFreeze(ledger, target)
      await verifier.freeze({ ...target, reason, by, seconds })
      if (replaced && wouldShorten(replaced, seconds, ledger.now())) warnOfEarlierEnd(context, replaced)
      const until = seconds && context.seconds() + seconds
      context.out.result({ ...target, frozen: true, reason, by, until }, [
        `Froze ${describeTarget(target)}${until ? ` until ${formatDate(until)}` : ''}.`,
      ])
      await warnIfUnseen(context, verifier, target)
    })
  },
})

export const unfreeze = defineCommand<TargetFlags>({
  usage: 'unfreeze [id]',
  summary: 'Lift a freeze',
  details: 'Give the names that the freeze has. It exits with 1 if there is no such freeze.',
  examples: [`unfreeze ${AGENT}`],
  flags: targetFlags,

  run(context, flags, id?: string) {
    const target = toTarget(flags, id)
    const isOwn = (found: FreezeTarget): boolean => found.id === id && found.person === target.person
    return withVerifier(context, flags, async (verifier) => {
      const freezes = await findFreezes(ledgerOf(verifier), target)
      await verifier.unfreeze(target)
      const others = freezes.filter((found) => !isOwn(found))
      for (const other of others) context.out.warn(`The freeze of ${describeTarget(other)} still stops it.`)
      if (!freezes.some(isOwn))
        throw new Failure('not_found', 'No freeze has these names. See trustlatch frozen.', EXIT.no)
      context.out.result({ ...target, frozen: others.length > 0 }, [
        `Lifted the freeze of ${describeTarget(target)}.`,
      ])
    })
  },
})

function freezeRow(freeze: Freeze): string[] {
  if (freeze.legacy) return [freeze.key, '', '', '', '', 'legacy: stored by version 0.1, with no names']
  const { issuer, at, until, by = '', reason = '' } = freeze
  return [describeTarget(freeze), issuer, formatDate(at), until ? formatDate(until) : 'no end', by, reason]
}

export const frozen = defineCommand<ListFlags>({
  usage: 'frozen',
  summary: 'List the freezes in force, newest first',
  examples: [`frozen ${STORE}`],
  flags: listFlags,

  run: (context, flags) =>
    withVerifier(context, flags, async (verifier) => {
      const page = { limit: flags.limit, after: flags.after }
      const freezes: Freeze[] = await verifier.frozen(page).catch(async (error) => {
        if (errorCode(error) !== 'store_unavailable') throw error
        // It may be only the search for legacy freezes that the store refuses.
        const recorded = await listRecordedFreezes(ledgerOf(verifier).store, page)
        context.out.warn(`This list may lack the freezes of version 0.1. ${reasonOf(error)}`)
        return recorded
      })
      const rows = [['FROZEN', 'ISSUER', 'SINCE', 'UNTIL', 'BY', 'REASON'], ...freezes.map(freezeRow)]
      context.out.result(freezes, freezes.length > 0 ? table(rows) : ['Nothing is frozen.'])
      hintAtNextPage(context, flags, freezes)
    }),
})

export const usage = defineCommand<TargetFlags>({
  usage: 'usage [id]',
  summary: 'Show what an agent or a person has spent today and in this month',
  details: 'Days and months are UTC.',
  examples: [`usage ${AGENT}`],
  flags: targetFlags,

  run(context, flags, id?: string) {
    const target = toTarget(flags, id)
    return withVerifier(context, flags, async (verifier) => {
      const result = await verifier.usage(target)
      const rows = result.spent.map(({ currency, today, thisMonth }) => [currency, today, thisMonth])
      context.out.result(result, [
        `${describeTarget(target)} is ${result.frozen ? 'frozen' : 'not frozen'}.`,
        ...(rows.length > 0
          ? table([['CURRENCY', 'TODAY', 'THIS MONTH'], ...rows])
          : ['Nothing was spent in this month.']),
      ])
    })
  },
})
