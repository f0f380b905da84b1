// Opens a store on Redis for the commands that need one, with whichever client package the user has installed.
import type { Store } from '@trustlatch/core'
import { parseUrl, withTimeout } from '@trustlatch/core/internal'
import { type RedisClient, type RedisStoreOptions, redisStore } from '@trustlatch/redis'
import { errorCode, Failure } from './failure.js'

const CONNECT_TIMEOUT_MS = 5000
const MAX_RECONNECT_DELAY_MS = 2000

export interface OpenRedisOptions extends RedisStoreOptions {
  /** How long the first connection may take, in milliseconds. Default 5,000. */
  timeoutMs?: number
  /** Hears why an open connection failed, in words that hold no password. The client reconnects by itself. */
  onError?(reason: string): void
  /** Imports a package by its name. Default: `import()`, which finds what is installed beside the command line. */
  load?(name: string): Promise<unknown>
}

export interface OpenRedis {
  store: Store
  /** The server, with no user name or password, such as `redis://cache:6379/0`. */
  address: string
  /** Whether the client has a connection at this moment. */
  isConnected(): boolean
  /** Drops the connection at once, so await your calls first. It may be called twice. */
  close(): void
}

/** What is used of a client of either package. */
interface Client {
  on(event: 'error', listener: (error: unknown) => void): unknown
  connect(): Promise<unknown>
  disconnect(): unknown
  /** Of `redis` 5 and later. */
  destroy?(): void
  isReady?: boolean
  status?: string
}

/** Gives the wait before the next attempt to connect, or `false` to give up. */
type Retry = (attempt: number) => number | false

const CLIENT_PACKAGES: Record<string, (module: never, url: string, retry: Retry) => Client> = {
  redis: (module: { createClient(options: object): Client }, url, retry) =>
    module.createClient({ url, disableOfflineQueue: true, socket: { reconnectStrategy: retry } }),
  ioredis: (module: { Redis: new (url: string, options: object) => Client }, url, retry) =>
    new module.Redis(url, {
      lazyConnect: true,
      enableOfflineQueue: false,
      // A script that ran, and whose answer was lost, must not run again.
      autoResendUnfulfilledCommands: false,
      maxRetriesPerRequest: 0,
      retryStrategy: retry,
    }),
}

async function createClient(url: string, retry: Retry, options: OpenRedisOptions): Promise<Client> {
  const { load = (name) => import(name) } = options
  for (const [name, create] of Object.entries(CLIENT_PACKAGES)) {
    const module = await load(name).catch((error) => {
      if (errorCode(error) !== 'ERR_MODULE_NOT_FOUND') throw error
    })
    if (module) return create(module as never, url, retry)
  }
  throw new Failure(
    'redis_client_missing',
    'Redis needs a client package beside trustlatch. Run "npm install redis" where trustlatch is installed, with -g if that is global. The package ioredis works too.',
  )
}

function decodePassword({ password }: URL): string {
  try {
    return decodeURIComponent(password)
  } catch {
    throw new Failure(
      'usage',
      'The password in the Redis URL has a % that starts no escape. Write it as %25.',
    )
  }
}

function readUrl(text: string): URL {
  const url = parseUrl(text)
  const isRedis = url?.protocol === 'redis:' || url?.protocol === 'rediss:'
  if (url && isRedis && url.hostname && /^\/?\d*$/.test(url.pathname) && !url.search && !url.hash) return url
  // The text is not quoted, since a password in a malformed URL cannot be told from the rest.
  throw new Failure(
    'usage',
    'The Redis URL must look like redis://host:6379/0, or rediss://host:6379/0 for TLS. Percent-encode any / ? # or @ in its password.',
  )
}

/** Connects to one Redis or Valkey server. It throws a `Failure` that holds no password if it cannot do so in time. */
export async function openRedis(text: string, options: OpenRedisOptions = {}): Promise<OpenRedis> {
  const { prefix, logger, timeoutMs = CONNECT_TIMEOUT_MS, onError } = options
  const url = readUrl(text)
  const address = `${url.protocol}//${url.host}${url.pathname}`
  const secrets = [url.password, decodePassword(url)].filter(Boolean)
  const describe = (error: unknown): string =>
    secrets.reduce(
      (reason, secret) => reason.replaceAll(secret, '<password>'),
      (error as Error | undefined)?.message || errorCode(error) || 'the connection failed',
    )

  let isOpen = false
  let firstError: unknown
  const retry: Retry = (attempt) => isOpen && Math.min(100 * (attempt + 1), MAX_RECONNECT_DELAY_MS)
  const client = await createClient(url.href, retry, options)
  const store = redisStore(client as unknown as RedisClient, {
    ...(prefix !== undefined && { prefix }),
    ...(logger && { logger }),
  })
  client.on('error', (error) => {
    if (isOpen) onError?.(describe(error))
    else firstError ??= error
  })
  const close = (): void => {
    isOpen = false
    // The `redis` package throws or rejects if the client is closed already.
    const drop = async () => (client.destroy ? client.destroy() : client.disconnect())
    drop().catch(() => {})
  }

  try {
    await withTimeout(client.connect(), timeoutMs)
  } catch (error) {
    close()
    const reason = describe(firstError ?? error).replace(/\.$/, '')
    throw new Failure('redis_unavailable', `Cannot connect to Redis at ${address}: ${reason}.`)
  }
  isOpen = true
  return { store, address, isConnected: () => client.isReady ?? client.status === 'ready', close }
}
