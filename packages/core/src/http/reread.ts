const READERS = ['arrayBuffer', 'blob', 'bytes', 'formData', 'json', 'text'] as const

/**
 * Makes `request.json()` and its kin read from whatever `source` gives. This is for frameworks that keep hold of a
 * request, so that it cannot be replaced by another.
 */
export function redirectReaders(request: Request, source: () => Request): void {
  for (const name of READERS.filter((reader) => reader in request)) {
    const value = async (): Promise<unknown> => source()[name]()
    Object.defineProperty(request, name, { value, configurable: true, writable: true })
  }
}

/** Gives `request`, whose own body has been read, another. Bytes can then be read any number of times. */
export function adoptBody(request: Request, body: Uint8Array | ReadableStream): void {
  const { url, method, headers } = request
  // The framework's own class, since its streams cannot be piped into those of the runtime.
  const OwnRequest = request.constructor as typeof Request
  const create = (): Request => new OwnRequest(url, { method, headers, body, duplex: 'half' } as RequestInit)
  const only = body instanceof Uint8Array ? undefined : create()
  const source = (): Request => only ?? create()
  redirectReaders(request, source)
  Object.defineProperty(request, 'body', { get: () => source().body, configurable: true })
}
