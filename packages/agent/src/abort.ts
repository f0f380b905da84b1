/** Settles as `work` does, or rejects when `signal` fires. The work carries on, since other calls may share it. */
export function abortable<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason)
    if (signal.aborted) abort()
    else signal.addEventListener('abort', abort, { once: true })
    work.then(resolve, reject).then(() => signal.removeEventListener('abort', abort))
  })
}

/** The body's bytes. If the request's signal fires first, the stream is cancelled. */
export async function readBody({ body, signal }: Request): Promise<Uint8Array | undefined> {
  if (!body) return undefined
  const piped = new Response(body.pipeThrough(new TransformStream(), { signal }))
  return new Uint8Array(await abortable(piped.arrayBuffer(), signal))
}

const followers = new WeakMap<object, unknown>()

/**
 * Keeps the requests in memory for as long as the response's body. In Node, a `Request` that has been garbage collected
 * stops following its abort signal.
 */
export function keepAbortable({ body }: Response, ...requests: unknown[]): void {
  if (body) followers.set(body, requests)
}

/** Resolves after `ms`, or rejects when `signal` fires. It leaves no timer behind. */
export function sleep(ms: number, signal: AbortSignal): Promise<void> {
  let timer: ReturnType<typeof setTimeout>
  const elapsed = new Promise<void>((resolve) => {
    timer = setTimeout(resolve, ms)
  })
  return abortable(elapsed, signal).finally(() => clearTimeout(timer))
}

/** Frees the connection of a reply that nobody will read. */
export function discard(response: Response): void {
  response.body?.cancel().catch(() => {})
}
