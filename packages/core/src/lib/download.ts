import { parseJsonObject } from './encoding.js'
import { readCapped } from './streams.js'

const MAX_JSON_BYTES = 256 * 1024
const ENTITY_TAG = /^[!-~]{1,256}$/

export interface DownloadOptions {
  /** The value of `Accept`. */
  accept: string
  /** The most bytes that the document may have. */
  limit: number
}

/** The server works, and has no such document at this address. Any other failure may be an outage. */
export class MissingDocument extends Error {}

/** A document that was served with an `ETag`, kept so that the server need not send it again. */
interface Copy {
  etag: string
  bytes: Uint8Array
  cacheControl: string | null
}

export type Copies = ReadonlyMap<string, Copy>

/** Seconds for which `Cache-Control` allows a response to be used, less its `Age` (RFC 9111 section 4.2). */
function allowedSeconds(cacheControl: string | null, age: string | null): number {
  let seconds = Number.POSITIVE_INFINITY
  for (const directive of (cacheControl ?? '').toLowerCase().split(',')) {
    if (/^\s*no-(cache|store)\s*$/.test(directive)) return 0
    const maxAge = /^\s*max-age="?(\d+)"?\s*$/.exec(directive)?.[1]
    if (maxAge !== undefined) seconds = Math.min(seconds, Number(maxAge))
  }
  return Math.max(0, seconds - (/^\d{1,10}$/.test(age ?? '') ? Number(age) : 0))
}

/**
 * One attempt to fetch a document, together with those that it points to. Each must come with status 200 and without
 * a redirect, or with 304 where an earlier attempt left a copy.
 */
export class Download {
  /** For the next attempt, if this one succeeds. */
  readonly copies = new Map<string, Copy>()
  /** The fewest milliseconds for which any of the responses may be used. */
  maxAge = Number.POSITIVE_INFINITY
  /** The size of all the documents, in bytes. */
  size = 0
  readonly #fetch: typeof fetch
  readonly #signal: AbortSignal
  readonly #earlier: Copies | undefined

  constructor(network: { fetch: typeof fetch }, signal: AbortSignal, earlier?: Copies) {
    this.#fetch = network.fetch
    this.#signal = signal
    this.#earlier = earlier
  }

  async bytes(url: string, { accept, limit }: DownloadOptions): Promise<Uint8Array> {
    // Some runtimes refuse a `fetch` that is called as a method of another object.
    const fetch = this.#fetch
    const copy = this.#earlier?.get(url)
    const headers = { accept, ...(copy && { 'if-none-match': copy.etag }) }
    const response = await fetch(url, { headers, redirect: 'manual', signal: this.#signal })
    const unchanged = response.status === 304 ? copy : undefined
    const bytes = unchanged?.bytes ?? (await readBody(response, limit))

    // A 304 need not repeat the headers that still hold.
    const etag = response.headers.get('etag') ?? unchanged?.etag ?? ''
    const cacheControl = response.headers.get('cache-control') ?? unchanged?.cacheControl ?? null
    // Copied, since a chunk of a stream may be a view of a much larger buffer.
    if (ENTITY_TAG.test(etag)) this.copies.set(url, { etag, cacheControl, bytes: new Uint8Array(bytes) })
    this.maxAge = Math.min(this.maxAge, allowedSeconds(cacheControl, response.headers.get('age')) * 1000)
    this.size += bytes.length
    return bytes
  }

  /** Any JSON value of at most 256 KiB. */
  async json(url: string, accept = 'application/json, */*'): Promise<unknown> {
    const bytes = await this.bytes(url, { accept, limit: MAX_JSON_BYTES })
    try {
      return JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes))
    } catch {
      throw new MissingDocument('the document is not JSON')
    }
  }

  /** A JSON object, by default of at most 256 KiB. */
  async object(url: string, options?: DownloadOptions): Promise<Record<string, unknown>> {
    const defaults = { accept: 'application/json, */*', limit: MAX_JSON_BYTES }
    const json = parseJsonObject(await this.bytes(url, options ?? defaults))
    if (!json) throw new MissingDocument('the document is not a JSON object')
    return json
  }
}

async function readBody({ status, body }: Response, limit: number): Promise<Uint8Array> {
  if (status !== 200 || !body) {
    body?.cancel().catch(() => {})
    const advice = status >= 300 && status < 400 ? '. Redirects are not followed, so give the final URL' : ''
    const Failure = status >= 500 || status === 429 ? Error : MissingDocument
    throw new Failure(`the server answered ${status}${advice}`)
  }
  const bytes = await readCapped(body, limit)
  if (!bytes) throw new Error(`the document is larger than ${limit} bytes`)
  return bytes
}
