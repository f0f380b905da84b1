// One memory store, as replicas reach it over a bad network.
import { memoryStore } from 'trustlatch'

const REQUIRED_METHODS = ['claim', 'add', 'get', 'set']

/**
 * What can happen to a call. The verifier waits a second for most replies, and three for an operator's write.
 * `there` and `back` are the ranges of the two delays in milliseconds, and a call without one never gets that far.
 */
const FATES = {
  sound: { there: [0, 3], back: [0, 0] },
  slow: { there: [0, 450], back: [0, 450] },
  repeated: { there: [0, 20], again: [0, 200], back: [0, 3] },
  refused: { fails: true },
  lostCall: {},
  lostReply: { there: [0, 3] },
  lateCall: { there: [1100, 20_000], back: [0, 3] },
  lateReply: { there: [0, 3], back: [1100, 4000] },
}

/** The faults after which the caller cannot know whether its call took effect, or knows that it did not. */
export const FAILURES = ['refused', 'lostCall', 'lostReply', 'lateCall', 'lateReply']

const keysWritten = {
  claim: (key) => [key],
  set: (key) => [key],
  add: (items) => items.map(({ key }) => key),
  redeem: (_mark, items) => items.map(({ key }) => key),
}

export function createNetwork({ clock, random, trace }, { faults, faultRate, isMinimalStore }) {
  const store = memoryStore({ now: clock.now })
  const methods = isMinimalStore ? REQUIRED_METHODS : Object.keys(store)
  const keysByGroup = new Map()

  function apply(replica, fate, method, args) {
    const [group, ...rest] = args
    const keys = keysWritten[method]?.(...rest) ?? []
    if (keys.length > 0 && !keysByGroup.has(group)) keysByGroup.set(group, new Set())
    for (const key of keys) keysByGroup.get(group).add(key)
    network.writes += keys.length
    const answer = store[method](...args)
    trace?.(`  store, from replica ${replica} (${fate}): ${method}`, args, answer)
    return answer
  }

  function send(replica, method, args) {
    const isFaulty = faults.length > 0 && clock.now() < network.badUntil && random.chance(faultRate)
    const fate = isFaulty ? random.pick(faults) : 'sound'
    const { there, again, back, fails } = FATES[fate]
    if (!there) trace?.(`  store, from replica ${replica} (${fate}): ${method}`, args)
    return new Promise((resolve, reject) => {
      if (fails) reject(new Error('the connection was refused'))
      const after = (range, next) => range && clock.schedule(next, random.between(...range))
      const answer = () => {
        const result = apply(replica, fate, method, args)
        if (fate === 'sound') resolve(result)
        else after(back, () => resolve(result))
      }
      // A client that loses its connection sends the call again, and hears only the second reply.
      const answerSecond = () => {
        apply(replica, fate, method, args)
        after(again, answer)
      }
      after(there, again ? answerSecond : answer)
    })
  }

  const network = {
    /** Calls meet faults until this time. */
    badUntil: 0,
    /** How many keys the replicas have tried to write. */
    writes: 0,
    connect: (replica) =>
      Object.fromEntries(methods.map((method) => [method, (...args) => send(replica, method, args)])),
    count: (group, key) => store.count(group, [key])[0],
    /** The counters and values that the store holds now. */
    liveKeys: () =>
      [...keysByGroup].flatMap(([group, keys]) =>
        [...keys].filter((key) => store.get(group, [key])[0] !== undefined),
      ),
  }
  return network
}
