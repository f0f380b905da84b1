// Runs one seed: several replicas of an API on one store, under a virtual clock, and then the checks.
import { originOf, wasAdmitted } from './books.js'
import { createVirtualClock } from './clock.js'
import { createHandler } from './handler.js'
import { createNetwork } from './network.js'
import { createOperator } from './operator.js'
import { checkPromises } from './promises.js'
import { createRandom } from './random.js'
import { createFormat, createReplica, ISSUER } from './replica.js'
import { DAY_MS, planScenario } from './scenario.js'

/** The network stays bad for this long after the last first attempt of a wave. */
const AFTERMATH_MS = 8000
/** Longer than the store keeps a lock, or the key of a spend that was returned. */
const REST_MS = 120_000

/** How often each thing happened, so that a test can tell that the runs are not idle. */
function countEvents({ requests, rulings, refunds }) {
  const admitted = requests.filter(wasAdmitted)
  const events = [
    ...requests.map(({ problem }) => problem?.limit ?? problem?.code ?? 'admitted'),
    ...requests.map(() => 'requests'),
    ...admitted.filter((request) => originOf(request, admitted) !== request).map(() => 'free retries'),
    ...admitted.filter(({ approvalId }) => approvalId).map(() => 'approved runs'),
    ...admitted.filter(({ status }) => status === undefined).map(() => 'runs with no response'),
    ...rulings.filter(({ kind, answer }) => kind === 'deny' && answer).map(() => 'denials'),
    ...refunds.filter(({ answer }) => answer).map(() => 'refunds'),
  ]
  const counts = {}
  for (const event of events) counts[event] = (counts[event] ?? 0) + 1
  return counts
}

/** Gives the broken promises as `faults`, and counts of `events`. `log` is told every step. */
export async function simulate(seed, log) {
  const random = createRandom(seed)
  const scenario = planScenario(random)
  const clock = createVirtualClock(scenario.start)
  const trace = log && ((...facts) => log(new Date(clock.now()).toISOString(), ...facts))
  const world = { clock, random, trace, format: createFormat(scenario, clock), handle: createHandler(clock) }
  const history = { requests: [], decisions: [], rulings: [], refunds: [], freezes: [], frozenWrites: 0 }
  const network = createNetwork(world, scenario)
  const replicas = Array.from({ length: scenario.replicas }, (_, position) =>
    createReplica(world, scenario.routes, network.connect(position), history.decisions),
  )
  const operate = createOperator(world, history)
  const faults = []
  let unfinished = 0

  async function start(work) {
    unfinished++
    await work().catch((error) => faults.push(`It threw: ${error.stack ?? JSON.stringify(error)}`))
    unfinished--
  }

  function serve(plan, retries = []) {
    const request = { ...plan, name: `request ${history.requests.length}` }
    history.requests.push(request)
    trace?.(`${request.name} begins`, { ...plan, route: plan.route.path })
    const { verifier, serve: answer } = replicas[plan.replica]
    return answer(request, () => {
      if (request.problem?.approvalId && plan.ruling)
        void start(async () => operate(verifier, { kind: plan.ruling }))
      if (retries.length > 0) sendLater(retries)
    })
  }

  function sendLater([plan, ...retries]) {
    clock.schedule(() => start(() => serve(plan, retries)), plan.after)
  }

  async function runAndCheck(work) {
    await clock.run(work)
    clock.advanceTo(clock.now() + REST_MS)
    if (unfinished > 0) faults.push(`${unfinished} calls never ended`)
    if (faults.length === 0) faults.push(...checkPromises(history, scenario, network, clock.now()))
  }

  trace?.('the plan', { ...scenario, waves: undefined })
  for (const wave of scenario.waves) {
    const midnight = (Math.floor(clock.now() / DAY_MS) + 1) * DAY_MS
    clock.advanceTo(
      wave.pause === 'until midnight' ? midnight - wave.beforeMidnight : clock.now() + wave.pause,
    )
    network.badUntil = clock.now() + wave.length + AFTERMATH_MS
    await runAndCheck(() => {
      for (const attempts of wave.attempts) sendLater(attempts)
      for (const call of wave.operatorCalls) {
        const verifier = replicas[call.replica].verifier
        clock.schedule(() => start(async () => operate(verifier, call)), call.after)
      }
    })
    if (faults.length > 0) break
  }
  if (scenario.endsWithFrozenCall && faults.length === 0) await runAndCheck(() => start(callWhileFrozen))

  /** When all else is quiet, every write that the store sees is the frozen agent's. */
  async function callWhileFrozen() {
    const [[plan]] = scenario.waves[0].attempts
    await replicas[0].verifier.freeze({ issuer: ISSUER, id: plan.caller.links[0].id })
    const before = network.writes
    await serve({ ...plan, replica: 1, ruling: undefined })
    history.frozenWrites = network.writes - before
  }

  return { faults, events: countEvents(history) }
}

/** Runs `count` seeds from `first` on. Gives the `failures` as `{ seed, faults }`, and the sums of the `events`. */
export async function simulateMany(first, count) {
  const failures = []
  const events = {}
  for (let seed = first; seed < first + count; seed++) {
    const result = await simulate(seed)
    if (result.faults.length > 0) failures.push({ seed, faults: result.faults })
    for (const [event, times] of Object.entries(result.events)) events[event] = (events[event] ?? 0) + times
  }
  return { failures, events }
}
