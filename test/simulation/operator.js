// The people who run the API. They note what they asked for, and what they were told.
import { ISSUER } from './replica.js'

/** What makes two requests identical to an approver. */
export const subjectOf = ({ caller, route, value, payee }) =>
  [caller.links.at(-1).id, caller.person, route.path, value, payee].join(' ')

export function createOperator({ clock, random, trace }, history) {
  /** `answer` stays undefined if the call was rejected, in which case it may or may not have taken effect. */
  async function note(list, facts, call) {
    const entry = { ...facts, calledAt: clock.now() }
    list.push(entry)
    try {
      entry.answer = (await call()) ?? true
    } catch (error) {
      if (error.code !== 'store_unavailable') throw error
    }
    entry.answeredAt = clock.now()
    trace?.('the operator', { ...entry, request: entry.request?.name })
    return entry
  }

  /** Mostly the latest approval that an agent was told to wait for, and sometimes an older one. */
  function chooseApproval() {
    const asked = history.requests.filter(({ problem }) => problem?.approvalId)
    const request = random.chance(0.8)
      ? asked.sort((a, b) => a.refusedAt - b.refusedAt).at(-1)
      : random.pick(asked)
    return request && { id: request.problem.approvalId, subject: subjectOf(request) }
  }

  const decide = (verifier, kind, approval) =>
    approval &&
    note(history.rulings, { kind, ...approval }, () => verifier[kind](approval.id, { by: 'operator' }))

  const calls = {
    approve: (verifier) => decide(verifier, 'approve', chooseApproval()),
    deny: (verifier) => decide(verifier, 'deny', chooseApproval()),
    race(verifier) {
      const approval = chooseApproval()
      return Promise.all(['approve', 'deny', 'approve'].map((kind) => decide(verifier, kind, approval)))
    },
    release(verifier) {
      const isRefundable = ({ moved, did, status, spendId }) => moved > 0 && status && spendId && !did.isLate
      const request = random.pick(history.requests.filter(isRefundable))
      return (
        request &&
        note(history.refunds, { spendId: request.spendId }, () => verifier.release(request.spendId))
      )
    },
    async freeze(verifier, target) {
      const freeze = await note(history.freezes, { target }, () =>
        verifier.freeze({ issuer: ISSUER, ...target }),
      )
      await clock.sleep(random.pick([500, 3000, 6000]))
      freeze.liftedAt = clock.now()
      await note([], { lifted: target }, () => verifier.unfreeze({ issuer: ISSUER, ...target }))
    },
  }
  return (verifier, { kind, target }) => calls[kind](verifier, target)
}
