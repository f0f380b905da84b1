/** A value, or a promise of one. */
export type Async<T> = T | Promise<T>

export function isThenable<T>(value: Async<T>): value is Promise<T> {
  return typeof (value as Promise<T> | undefined)?.then === 'function'
}

/** Applies `next` at once to a plain value, so that work which need not wait does not. */
export function andThen<T, U>(value: Async<T>, next: (value: T) => Async<U>): Async<U> {
  return isThenable(value) ? value.then(next) : next(value)
}

export class TimeoutError extends Error {
  override readonly name = 'TimeoutError'
}

/** Runs `callback` once the event loop has looked at its sockets again. */
const afterInput = (callback: () => void): unknown =>
  typeof setImmediate === 'function' ? setImmediate(callback) : setTimeout(callback, 0)

/**
 * Rejects with a {@link TimeoutError} if `work` has not settled after `ms`. The wait starts over for as long
 * as `excused` says so. A plain value costs no timer.
 */
export function withTimeout<T>(work: Async<T>, ms: number, excused?: () => boolean): Async<T> {
  if (!isThenable(work)) return work
  return new Promise((resolve, reject) => {
    const expire = (): void => {
      if (excused?.()) timer = setTimeout(expire, ms)
      // After a pause of this process, timers fire before an answer that has long arrived is read.
      else afterInput(() => reject(new TimeoutError(`no answer within ${Math.round(ms)} ms`)))
    }
    let timer = setTimeout(expire, ms)
    Promise.resolve(work)
      .then(resolve, reject)
      .then(() => clearTimeout(timer))
  })
}

export function sleep(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms))
}
