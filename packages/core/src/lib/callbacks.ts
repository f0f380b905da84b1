import { Refusal, refuse } from '../refusal.js'
import { type Async, isThenable, TimeoutError, withTimeout } from './async.js'
import { describeError, type Log } from './log.js'
import { SetupError } from './setup.js'

/** How a {@link CallbackRunner} treats a callback that fails. */
export interface CallbackOptions {
  /** The refusal for an ordinary error, where that most often means that the request lacks something. */
  blame?: Refusal
  /** While this gives true the time does not run out, because the callback is waiting for the caller. */
  isExcused?(): boolean
}

/** Runs a callback that a user gave. `what` names it in the log. */
export type CallbackRunner = <T>(
  what: string,
  callback: () => Async<T>,
  options?: CallbackOptions,
) => Async<T>

const UNAVAILABLE = refuse(
  'check_unavailable',
  'This API could not finish one of its checks. Try again shortly.',
)

/**
 * Every callback of a user runs through this, so that all are bounded in time and fail in one way: the error is logged,
 * and travels with a refusal to `decision.error`. A callback that answers at once costs no promise and no timer.
 */
export function createCallbackRunner(log: Log, timeoutMs: number): CallbackRunner {
  function fail(what: string, error: unknown, blame = UNAVAILABLE): never {
    if (error instanceof Refusal || error instanceof SetupError) throw error
    log('error', `${what} failed`, { error: describeError(error) })
    const isOutage =
      error instanceof TimeoutError || (error as { code?: unknown })?.code === 'check_unavailable'
    throw (isOutage ? UNAVAILABLE : blame).with({ error })
  }
  return (what, callback, options) => {
    try {
      const result = withTimeout(callback(), timeoutMs, options?.isExcused)
      return isThenable(result) ? result.catch((error) => fail(what, error, options?.blame)) : result
    } catch (error) {
      return fail(what, error, options?.blame)
    }
  }
}
