import { type RefusalCode, refuse } from '../refusal.js'
import type { Async } from '../types.js'
import { withTimeout } from './async.js'
import { type Copies, Download, type DownloadOptions } from './download.js'
import { describeError, type Log } from './log.js'

/** What outbound calls share. Times are in milliseconds. */
export interface Network {
  fetch: typeof fetch
  now(): number
  log: Log
  timeout: number
  cooldown: number
}

/** GETs a document that must come with status 200, without a redirect, in at most `limit` bytes. */
export function fetchDocument(
  network: Pick<Network, 'fetch'>,
  url: string,
  options: DownloadOptions & { signal: AbortSignal },
): Promise<Uint8Array> {
  return new Download(network, options.signal).bytes(url, options)
}

export interface DocumentSource<T> {
  /** For the log and the refusal, such as "the issuer's keys". */
  subject: string
  /** For the log. */
  url: string
  code: RefusalCode
  /** Fetches through `download`, which sees to `ETag` and `Cache-Control`. It throws an error for the log. */
  load(download: Download, previous: T | undefined): Promise<T>
  /** Told of each new value and of the bytes that were fetched for it, so that a cache can weigh its entry. */
  loaded?(value: T, downloaded: number): void
  /** Milliseconds for which a value is used without asking again, unless `Cache-Control` asks for fewer. */
  maxAge(value: T): number
  /** Whether the value states its own lifetime, which then counts in place of `Cache-Control`. */
  hasOwnLifetime?(value: T): boolean
  /** Further milliseconds for which it is used while loads fail. */
  stale: number
  /** A time after which the value is unusable, whatever its age. */
  expiresAt?(value: T): number
}

/** How long a load may hold up requests that could be served from the stale value. */
const STALE_PATIENCE_MS = 1000

/**
 * A cached document with one load in flight, a pause after a failure, and a bounded stale period.
 * Each waiter has its own deadline: on edge runtimes a load dies silently with the request that began it.
 */
export class RemoteDocument<T> {
  readonly #network: Network
  readonly #source: DocumentSource<T>
  #value: T | undefined
  #copies: Copies | undefined
  #loadedAt = Number.NEGATIVE_INFINITY
  #freshUntil = Number.NEGATIVE_INFINITY
  #usableUntil = Number.NEGATIVE_INFINITY
  #failedAt: number | undefined
  #missedAt = Number.NEGATIVE_INFINITY
  #flight: { startedAt: number; done: Promise<void> } | undefined

  constructor(network: Network, source: DocumentSource<T>) {
    this.#network = network
    this.#source = source
  }

  /** The value, at once while it is fresh. Refuses with the source's code if there is no usable one. */
  get(): Async<T> {
    const now = this.#network.now()
    return now < this.#freshUntil && now >= this.#loadedAt ? (this.#value as T) : this.#renew()
  }

  /**
   * Loads again because the value lacks something: at most once per cooldown, and not if `justAsked`.
   * Refuses if the last load failed, since the lack may then be ours and not the caller's.
   */
  async reload(justAsked = false): Promise<T> {
    const now = this.#network.now()
    this.#followClock(now)
    if (!justAsked && now >= this.#missedAt + this.#network.cooldown && this.#start()) this.#missedAt = now
    if (!(await this.#wait(this.#network.timeout)) || this.#failedAt !== undefined) throw this.#unavailable()
    return this.#value as T
  }

  async #renew(): Promise<T> {
    const { now, timeout } = this.#network
    this.#followClock(now())
    this.#start()
    const answered = await this.#wait(
      now() < this.#usableUntil ? Math.min(STALE_PATIENCE_MS, timeout) : timeout,
    )
    if ((answered && this.#failedAt === undefined) || now() < this.#usableUntil) return this.#value as T
    throw this.#unavailable()
  }

  /** A clock that was set back must lengthen no age and no pause. A value from its future turns stale now. */
  #followClock(now: number): void {
    this.#missedAt = Math.min(this.#missedAt, now)
    if (this.#failedAt !== undefined) this.#failedAt = Math.min(this.#failedAt, now)
    if (now >= this.#loadedAt) return
    this.#loadedAt = now
    this.#freshUntil = now
    this.#usableUntil = Math.min(this.#usableUntil, now + this.#source.stale)
  }

  /** Starts a load unless one is under way or the last failed just now. Says whether it did. */
  #start(): boolean {
    const { now, timeout, cooldown } = this.#network
    if (this.#flight && performance.now() < this.#flight.startedAt + 2 * timeout) return false
    this.#flight = undefined
    if (this.#failedAt !== undefined && now() < this.#failedAt + cooldown) return false
    const flight = {
      startedAt: performance.now(),
      done: this.#load().then(() => {
        if (this.#flight === flight) this.#flight = undefined
      }),
    }
    this.#flight = flight
    return true
  }

  /** Whether no load is under way any more, waiting until `patience` after its start. */
  async #wait(patience: number): Promise<boolean> {
    const flight = this.#flight
    if (!flight) return true
    // The margin lets the load's own time-out come first, so that its failure is recorded.
    const left = flight.startedAt + patience + 10 - performance.now()
    try {
      if (left > 0) await withTimeout(flight.done, left)
      return left > 0
    } catch {
      return false
    }
  }

  async #load(): Promise<void> {
    const { now, timeout, cooldown, log } = this.#network
    const source = this.#source
    const abort = new AbortController()
    try {
      const download = new Download(this.#network, abort.signal, this.#copies)
      const value = await withTimeout(source.load(download, this.#value), timeout)
      const expiresAt = source.expiresAt?.(value) ?? Number.POSITIVE_INFINITY
      if (now() >= expiresAt) throw new Error('the document has expired')
      this.#value = value
      this.#loadedAt = now()
      this.#copies = download.copies
      // Many servers forbid caching by default. Taken literally, that would let any caller cause a fetch per request.
      const allowed = source.hasOwnLifetime?.(value) ? Number.POSITIVE_INFINITY : download.maxAge || cooldown
      const maxAge = Math.min(source.maxAge(value), allowed)
      this.#freshUntil = Math.min(now() + maxAge, expiresAt)
      this.#usableUntil = Math.min(this.#freshUntil + source.stale, expiresAt)
      if (this.#failedAt !== undefined) log('info', `fetched ${source.subject} again`, { url: source.url })
      this.#failedAt = undefined
      source.loaded?.(value, download.size)
    } catch (error) {
      abort.abort()
      if (this.#failedAt === undefined) {
        const stale = now() < this.#usableUntil
        log('error', `could not fetch ${source.subject}`, {
          url: source.url,
          error: describeError(error),
          stale,
        })
      }
      this.#failedAt = now()
    }
  }

  #unavailable(): unknown {
    const { now, cooldown } = this.#network
    const retryAfter = ((this.#failedAt ?? now()) + cooldown - now()) / 1000
    return refuse(this.#source.code, `This API could not fetch ${this.#source.subject}. Try again shortly.`, {
      retryAfter,
    })
  }
}
