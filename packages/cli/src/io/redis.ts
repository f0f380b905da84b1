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
  /** Of `ioredis`, whose `sendCommand` takes something else. */
  call?(...command: string[]): Promise<unknown>
  sendCommand(command: string[]): Promise<unknown>
  isReady?: boolean
  isOpen?: boolean
  status?: string
}

/** Gives the wait before the next attempt to connect, or `false` to give up. */
type Retry = (attempt: number) => number | false

/** The two kinds of client that a package makes. */
interface ClientPackage<Module = never> {
  single(module: Module, url: URL, retry: Retry): Client
  cluster(module: Module, url: URL, retry: Retry): Client
}

const nodeRedis: ClientPackage<Record<'createClient' | 'createCluster', (options: object) => Client>> = {
  single: (module, url, retry) =>
    module.createClient({ url: url.href, disableOfflineQueue: true, socket: { reconnectStrategy: retry } }),
  cluster: (module, url, retry) =>
    module.createCluster({
      rootNodes: [{ url: url.href }],
      defaults: {
        ...credentialsOf(url),
        disableOfflineQueue: true,
        socket: { reconnectStrategy: retry, tls: url.protocol === 'rediss:' },
      },
    }),
}

const ioRedis: ClientPackage<Record<'Redis' | 'Cluster', new (to: unknown, options: object) => Client>> = {
  single: (module, url, retry) =>
    new module.Redis(url.href, {
      lazyConnect: true,
      enableOfflineQueue: false,
      // A script that ran, and whose answer was lost, must not run again.
      autoResendUnfulfilledCommands: false,
      maxRetriesPerRequest: 0,
      retryStrategy: retry,
    }),
  cluster: (module, url, retry) =>
    new module.Cluster([url.href], {
      lazyConnect: true,
      enableOfflineQueue: false,
      clusterRetryStrategy: retry,
      redisOptions: { ...credentialsOf(url), ...(url.protocol === 'rediss:' && { tls: {} }) },
    }),
}

const CLIENT_PACKAGES: Record<string, ClientPackage> = { redis: nodeRedis, ioredis: ioRedis }

async function loadPackage(
  options: OpenRedisOptions,
): Promise<(kind: keyof ClientPackage, url: URL, retry: Retry) => Client> {
  const { load = (name) => import(name) } = options
  for (const [name, clients] of Object.entries(CLIENT_PACKAGES)) {
    const module = await load(name).catch((error) => {
      if (errorCode(error) !== 'ERR_MODULE_NOT_FOUND') throw error
    })
    if (module) return (kind, url, retry) => clients[kind](module as never, url, retry)
  }
  throw new Failure(
    'redis_client_missing',
    'Redis needs a client package beside trustlatch. Run "npm install redis" where trustlatch is installed, with -g if that is global. The package ioredis works too.',
  )
}

/** A server that is alone, or an ACL that would allow no cluster client, refuses the command. */
async function isClusterNode(client: Client): Promise<boolean> {
  const command = ['CLUSTER', 'SLOTS']
  const reply = client.call ? client.call(...command) : client.sendCommand(command)
  return Array.isArray(await reply.catch(() => undefined))
}

/** Every node of a cluster needs them, and not only the one in the URL. */
function credentialsOf(url: URL): { username?: string; password?: string } {
  return {
    ...(url.username && { username: decodeURIComponent(url.username) }),
    ...(url.password && { password: decodePassword(url) }),
  }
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

/** Connects to a Redis or Valkey server, or to its cluster. It throws a `Failure` that holds no password if it cannot do so in time. */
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
  const createClient = await loadPackage(options)
  const create = (kind: keyof ClientPackage): Client => {
    const created = createClient(kind, url, retry)
    created.on('error', (error) => {
      if (isOpen) onError?.(describe(error))
      else firstError ??= error
    })
    return created
  }
  let client = create('single')
  const openStore = (): Store =>
    redisStore(client as unknown as RedisClient, {
      ...(prefix !== undefined && { prefix }),
      ...(logger && { logger }),
    })
  let store = openStore()
  const close = (): void => {
    isOpen = false
    // The `redis` package throws or rejects if the client is closed already.
    const drop = async () => (client.destroy ? client.destroy() : client.disconnect())
    drop().catch(() => {})
  }

  try {
    await withTimeout(client.connect(), timeoutMs)
    if (await withTimeout(isClusterNode(client), timeoutMs)) {
      close()
      client = create('cluster')
      store = openStore()
      await withTimeout(client.connect(), timeoutMs)
    }
  } catch (error) {
    close()
    const reason = describe(firstError ?? error).replace(/\.$/, '')
    throw new Failure('redis_unavailable', `Cannot connect to Redis at ${address}: ${reason}.`)
  }
  isOpen = true
  const isConnected = (): boolean => client.isReady ?? client.isOpen ?? client.status === 'ready'
  return { store, address, isConnected, close }
}
