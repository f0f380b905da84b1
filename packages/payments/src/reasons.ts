// What the reason for a failed payment says about its money. Only a reason that is known to be final counts as final.

/** A facilitator gives a code. When its answer is lost, the middleware makes up a receipt with an error's message. */
const CODE = /^[a-z\d]+(?:_[a-z\d]+)+$/

const anyOf = (...patterns: string[]): RegExp => new RegExp(patterns.join('|'), 'i')

/** Reasons for which a payment cannot be carried out. */
const TURNED_DOWN = anyOf(
  'invalid|mismatch|does not match|does not bind|unsupported|not.(?:supported|allowed|accepted|enough)',
  'insufficient|exceeds.balance|no.funds|allowance|declined|simulation|verification',
  'expired|not.(?:yet.valid|valid.yet)|too.short|self.transfer',
)

/** Reasons that are also given once a transaction was sent, which may have been mined or may yet be. */
const IN_DOUBT = anyOf(
  'pending|unexpected|unknown|timeout|timed.out|confirm|broadcast|duplicate',
  'already|transfer.event|transaction.(?:failed|state)',
)

/** A message about the way to the facilitator, the chain or Stripe, such as "Invalid JSON received". */
const LOST_ANSWER = /json|response|connect|socket|fetch|http request|rpc request/i

/** mppx begins its message like this for whatever goes wrong once it has begun to settle, and for some earlier faults. */
const MPPX_ATTEMPT = /^Payment (?:verification failed|requires action)/

const isFinal = (reason: string): boolean => TURNED_DOWN.test(reason) && !IN_DOUBT.test(reason)

/** Whether a facilitator's `errorReason` for a failed settlement shows that nothing moved. */
export function isFinalCode(reason: unknown): boolean {
  return typeof reason === 'string' && CODE.test(reason) && isFinal(reason)
}

/** Whether the message that comes with a new offer or challenge shows that nothing moved. */
export function isFinalMessage(message: string): boolean {
  if (!MPPX_ATTEMPT.test(message)) return !IN_DOUBT.test(message)
  const reason = message.replace(MPPX_ATTEMPT, '')
  return isFinal(reason) && !LOST_ANSWER.test(reason)
}
