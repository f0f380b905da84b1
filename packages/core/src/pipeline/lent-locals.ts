import type { Async, Locals } from '../types.js'

/**
 * Shows one guard's callbacks other values in `locals`. An observing guard goes on without a callback that takes too
 * long, so the true values cannot wait for it: the next guard would judge only the part of the request that it shows.
 */
export class LentLocals {
  readonly #locals: Locals
  #originals: Locals = {}
  #hasEnded = false

  constructor(locals: Locals) {
    this.#locals = locals
  }

  async run<T>(values: Locals, callback: () => Async<T>): Promise<T> {
    if (this.#hasEnded) return callback()
    const replaced = Object.keys(values).map((name) => [name, Reflect.get(this.#locals, name)])
    this.#originals = { ...Object.fromEntries(replaced), ...this.#originals }
    Object.assign(this.#locals, values)
    try {
      return await callback()
    } finally {
      this.#restore()
    }
  }

  /** Is called when the guard has decided. A callback that is still running changes nothing after that. */
  end(): void {
    this.#restore()
    this.#hasEnded = true
  }

  #restore(): void {
    if (!this.#hasEnded) Object.assign(this.#locals, this.#originals)
  }
}
