// A virtual clock. While it runs, the global timers are its own, so the verifiers' time-outs and pauses take no time.

const { setTimeout, clearTimeout, setImmediate } = globalThis

/** Resolves once every promise that can go on without a timer has done so. */
const untilIdle = () => new Promise((resolve) => setImmediate(resolve))

export function createVirtualClock(start) {
  let time = start
  /** The latest first. Of timers that are due together, the one that was set first is last. */
  const timers = []

  function schedule(callback, ms = 0) {
    const timer = { at: time + ms, callback }
    let position = timers.length
    while (position > 0 && timers[position - 1].at <= timer.at) position--
    timers.splice(position, 0, timer)
    return timer
  }

  function cancel(timer) {
    const position = timers.lastIndexOf(timer)
    if (position >= 0) timers.splice(position, 1)
  }

  return {
    now: () => time,
    schedule,
    sleep: (ms) => new Promise((resolve) => schedule(resolve, ms)),
    advanceTo(later) {
      time = Math.max(time, later)
    },
    /** Starts `work`, and fires timers until none is left. What still waits then would wait for ever. */
    async run(work) {
      Object.assign(globalThis, { setTimeout: schedule, clearTimeout: cancel, setImmediate: schedule })
      try {
        work()
        for (await untilIdle(); timers.length > 0; await untilIdle()) {
          const timer = timers.pop()
          time = timer.at
          timer.callback()
        }
      } finally {
        Object.assign(globalThis, { setTimeout, clearTimeout, setImmediate })
      }
    },
  }
}
