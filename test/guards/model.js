// How guards combine, written from the manual alone. It imports nothing, and shares no code with the core.
//
// A step is a guard, `{ verifier?, mode?, minTrust, amount?, maxAmount?, during? }`, or middleware, `{ event }`.
// A guard with no `verifier` is a `requireTrust`. An event is 'delay', 'freeze' or 'hang up', and `during` is one that
// happens while the guard's check is at work.

/** The modes of the verifiers that a stack may use. */
export const VERIFIER_MODES = ['enforce', 'observe', 'enforce']

/** Gives each guard its verifier and mode. */
function resolve(steps) {
  const met = []
  return steps.map((step) => {
    if (step.event) return step
    if (step.verifier !== undefined) met.push(step.verifier)
    const verifier =
      step.verifier ?? met.findLast((index) => VERIFIER_MODES[index] === 'enforce') ?? met.at(-1)
    return {
      ...step,
      isEntry: step.verifier !== undefined,
      verifier,
      mode: step.mode ?? VERIFIER_MODES[verifier],
    }
  })
}

/** On Fastify, the amount of a plugin waits until the body has been parsed. */
function deferAmounts(steps) {
  const isDeferred = (step) => step.isEntry && step.amount !== undefined
  const early = steps.map((step) => (isDeferred(step) ? { ...step, amount: undefined } : step))
  const late = steps.filter(isDeferred).map((step) => ({ ...step, maxAmount: undefined, during: undefined }))
  return [...early, ...late]
}

const passesCap = (amounts, caps) => Math.max(0, ...amounts) > Math.min(...caps)
const valuesOf = (guards, field) => guards.flatMap((guard) => guard[field] ?? [])

/** Whether the handler runs, which verifiers are met, and what an observer that they all share hears. */
export function predict(steps, { level }, { defersAmounts }) {
  const resolved = resolve(steps)
  const world = { frozen: false, gone: false }
  const happen = (event) =>
    Object.assign(world, event === 'freeze' && { frozen: true }, event === 'hang up' && { gone: true })
  /** The guards whose amounts were worked out, and those whose limits apply. */
  const [priced, passed] = [[], []]
  const met = new Set()
  let wouldRefuse = false
  let heard

  function hear(code) {
    const spent =
      code || valuesOf(priced, 'amount').length === 0 ? [] : [Math.max(...valuesOf(priced, 'amount'))]
    heard ??= { allowed: !code && !wouldRefuse, refusedWith: code, spent, hasStatus: !world.gone }
  }

  function refusalOf(guard) {
    if (level === undefined) return 'credential_missing'
    if (world.frozen) return 'agent_frozen'
    if (level < guard.minTrust) return 'trust_too_low'
    happen(guard.during)
    if (world.frozen) return 'agent_frozen'
    passed.push(guard)
    const binding = (guards) => guards.filter(({ mode }) => mode === 'enforce')
    const all = [...priced, guard]
    if (
      guard.mode === 'enforce' &&
      passesCap(valuesOf(binding(all), 'amount'), valuesOf(binding(passed), 'maxAmount'))
    )
      return 'limit_exceeded'
    wouldRefuse ||= passesCap(valuesOf(all, 'amount'), valuesOf(passed, 'maxAmount'))
    return undefined
  }

  for (const step of defersAmounts ? deferAmounts(resolved) : resolved) {
    if (step.event) {
      happen(step.event)
      if (world.gone) hear()
      continue
    }
    met.add(step.verifier)
    const refusal = world.gone ? undefined : refusalOf(step)
    const code = step.mode === 'enforce' && refusal ? refusal : world.gone && 'malformed_request'
    if (code) {
      hear(code)
      return { ran: false, met: [...met].sort(), heard }
    }
    wouldRefuse ||= refusal !== undefined
    priced.push(step)
  }
  hear()
  return { ran: true, met: [...met].sort(), heard }
}
