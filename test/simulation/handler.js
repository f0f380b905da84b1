// The API's handler. It keeps its own record of the money that it moved, which the guards never see.

/**
 * What it may do once the guards have admitted a request. `pays` is the part of the price that moves, `says` is what it
 * tells the guard, and `status` is its answer. Without a status its process has died.
 */
export const HANDLER_ACTIONS = [
  { pays: 1, status: 200 },
  { pays: 1, status: 201 },
  { pays: 1, status: 200, buysExtra: 5 },
  { pays: 1, status: 502 },
  { pays: 1, status: 412 },
  { pays: 1, status: 409, says: 'commit' },
  { pays: 1, status: 400, says: 'commit', isLate: true },
  { pays: 0.5, status: 200, says: 'commit' },
  { pays: 1 },
  { pays: 0, status: 500 },
  { pays: 0, status: 422 },
  { pays: 0, status: 200, says: 'cancel' },
  { pays: 0, status: 503, says: 'cancel' },
  { pays: 0, status: 500, says: 'cancel', isLate: true },
]

const REPLAY = { pays: 0, status: 200 }
const STILL_AT_WORK = { pays: 0, status: 409 }

/** What makes two requests the same to a handler that acts once per key. */
export const keyOf = ({ route, caller, key }) =>
  route.isIdempotent && key !== undefined ? `${caller.links.at(-1).id} ${caller.person} ${key}` : undefined

export function createHandler(clock) {
  const keys = new Map()

  async function buyExtra(request, trust, value) {
    const startedAt = clock.now()
    const verdict = await trust.verify({ amount: () => ({ value, currency: 'USD' }) })
    if (verdict.allowed) request.extra = { value, startedAt, admittedAt: clock.now() }
  }

  async function tell(request, trust) {
    const { says, pays } = request.did
    if (says === 'cancel') await trust.cancel()
    else await trust.commit(pays < 1 ? { spent: request.moved } : undefined)
    request.toldAt = clock.now()
  }

  return async function handle(request, trust, respond) {
    const key = keyOf(request)
    const earlier = keys.get(key)
    const action = earlier ?? request.action
    request.did = action
    if (key !== undefined && !earlier) keys.set(key, STILL_AT_WORK)
    await clock.sleep(request.pauses.at(-1))

    request.moved = request.value * action.pays
    if (key !== undefined && !earlier) keys.set(key, action.pays > 0 ? REPLAY : undefined)
    if (action.buysExtra && key === undefined) await buyExtra(request, trust, action.buysExtra)
    if (action.says && !action.isLate) await tell(request, trust)
    if (action.status === undefined) return
    respond(action.status)
    if (!action.isLate) return
    await clock.sleep(request.pauses.at(-1))
    await tell(request, trust)
  }
}
