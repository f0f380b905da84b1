import type { Visit } from '../pipeline/visit.js'
import { checkCircumstances } from './conditions.js'
import { countCall } from './count-calls.js'
import { countSpend } from './count-spend.js'

/**
 * Applies every limit that the request has met so far: those of its tokens and of each rule that it passed. An
 * earlier rule's money limits so apply to a later rule's amount. What was counted before is not counted again.
 *
 * With `enforcedOnly`, nothing that only an observing guard brought in can refuse.
 */
export async function applyLimits(visit: Visit, enforcedOnly: boolean): Promise<void> {
  const { spend } = visit
  for (const pass of visit.passes) {
    const { caller } = pass
    if (!caller || pass.frozen || (enforcedOnly && !pass.enforced)) continue
    // One moment for all of a request's guards, so that it cannot straddle two windows and count in both.
    visit.countedAt ??= pass.settings.now()
    const now = visit.countedAt
    const ruleLimits = enforcedOnly ? pass.enforcedLimits : [...pass.enforcedLimits, ...pass.observedLimits]
    for (const { limits } of caller.links) checkCircumstances(limits, pass.request, now)
    for (const limits of ruleLimits) checkCircumstances(limits, pass.request, now)
    await countCall(pass, caller, ruleLimits, now)
    if (spend && (spend.enforced || !enforcedOnly)) await countSpend(pass, caller, ruleLimits, spend)
  }
}
