import { assertOption } from '@trustlatch/core/internal'

/** A client, cluster or Sentinel client of the `redis` package (4 to 6) or of `ioredis` (5 and 6). */
export type RedisClient =
  { evalSha(...args: never[]): unknown } | { evalsha(...args: never[]): unknown; status: string }

/** What the store needs of either package. */
export interface Connection {
  /** True when the client knows that it has no server. */
  isOffline(): boolean
  bySha(sha: string, keys: string[], args: string[]): Promise<unknown>
  bySource(source: string, keys: string[], args: string[]): Promise<unknown>
  /** Of a cluster: a connection to each primary, always in the same order. */
  primaries?(): Promise<Connection[]>
  /** Present if the client finds its primary through Sentinel. */
  sentinel?: {
    /** Present if the client does not notice a switch. Opens another connection, to the primary of this moment. */
    connectAnew?(): { connection: Connection; close(): void }
  }
}

type NodeRedisEval = (script: string, options: { keys: string[]; arguments: string[] }) => Promise<unknown>
type IoRedisEval = (script: string, keyCount: number, ...rest: string[]) => Promise<unknown>

interface NodeRedis {
  isOpen?: boolean
  isReady?: boolean
  evalSha: NodeRedisEval
  eval: NodeRedisEval
}

interface NodeRedisCluster extends NodeRedis {
  masters: { address: string }[]
  nodeClient(node: { address: string }): NodeRedis | Promise<NodeRedis>
}

interface OldCluster extends NodeRedisCluster {
  sendCommand(firstKey: string | undefined, isReadonly: boolean, args: string[]): Promise<unknown>
}

interface IoRedis {
  status: string
  evalsha: IoRedisEval
  eval: IoRedisEval
  options?: { host?: string; port?: number; sentinels?: unknown[] | null; failoverDetector?: boolean }
  duplicate(overrides: object): IoRedis
  on(event: 'error', listener: () => void): IoRedis
  disconnect(): void
}

interface IoRedisCluster extends IoRedis {
  /** The addresses that serve each slot, with the primary first. */
  slots: string[][]
  nodes(role: 'master'): IoRedis[]
}

/** In its other states ioredis is ready, or about to be: with `lazyConnect`, only a command makes it connect. */
const IOREDIS_OFFLINE = ['reconnecting', 'close', 'end']

function isOldCluster(client: NodeRedis): client is OldCluster {
  return 'masters' in client && !('withCommandOptions' in client)
}

/** A cluster of `redis` 4 overlooks the keys of `evalSha`, and would send each script to a node at random. */
function fromOldCluster(client: OldCluster): Connection {
  const send = (command: string) => (script: string, keys: string[], args: string[]) =>
    client.sendCommand(keys[0], false, [command, script, String(keys.length), ...keys, ...args])
  return { isOffline: () => !client.isOpen, bySha: send('EVALSHA'), bySource: send('EVAL') }
}

function primariesOfNodeRedis(cluster: NodeRedisCluster): Promise<Connection[]> {
  const nodes = cluster.masters.toSorted((one, other) => one.address.localeCompare(other.address))
  return Promise.all(nodes.map(async (node) => fromNodeRedis(await cluster.nodeClient(node))))
}

function fromNodeRedis(client: NodeRedis): Connection {
  const cluster = 'masters' in client && { primaries: () => primariesOfNodeRedis(client as NodeRedisCluster) }
  if (isOldCluster(client)) return { ...cluster, ...fromOldCluster(client) }
  return {
    ...cluster,
    ...('getSentinelNode' in client && { sentinel: {} }),
    isOffline: () => (client.isReady ?? client.isOpen) === false,
    bySha: (sha, keys, args) => client.evalSha(sha, { keys, arguments: args }),
    bySource: (source, keys, args) => client.eval(source, { keys, arguments: args }),
  }
}

/** Goes by the slots, since ioredis leaves a primary that it cannot reach out of `nodes`. */
async function primariesOfIoRedis(cluster: IoRedisCluster): Promise<Connection[]> {
  // Until its first command has an answer, a cluster may not know its slots.
  if (cluster.status !== 'ready') await cluster.eval('return 1', 0)
  const addresses = [...new Set(cluster.slots.flatMap((servers) => servers.slice(0, 1)))].sort()
  return addresses.map((address) => {
    const node = cluster
      .nodes('master')
      .find(({ options }) => `${options?.host}:${options?.port}` === address)
    if (!node) throw new Error('a primary of the Redis cluster is not connected')
    return fromIoRedis(node)
  })
}

function sentinelOfIoRedis(client: IoRedis): NonNullable<Connection['sentinel']> {
  if (client.options?.failoverDetector) return {}
  return {
    connectAnew() {
      // The command that is sent on it reports any failure.
      const copy = client.duplicate({ enableOfflineQueue: true }).on('error', () => {})
      return { connection: fromIoRedis(copy), close: () => copy.disconnect() }
    },
  }
}

function fromIoRedis(client: IoRedis): Connection {
  return {
    ...('slots' in client && { primaries: () => primariesOfIoRedis(client as IoRedisCluster) }),
    ...(client.options?.sentinels && { sentinel: sentinelOfIoRedis(client) }),
    isOffline: () => IOREDIS_OFFLINE.includes(client.status),
    bySha: (sha, keys, args) => client.evalsha(sha, keys.length, ...keys, ...args),
    bySource: (source, keys, args) => client.eval(source, keys.length, ...keys, ...args),
  }
}

export function toConnection(client: RedisClient): Connection {
  const candidate = client as Partial<NodeRedis & IoRedis> | undefined
  if (typeof candidate?.evalSha === 'function') return fromNodeRedis(candidate as NodeRedis)
  assertOption(
    typeof candidate?.evalsha === 'function' && typeof candidate.status === 'string',
    'redisStore takes a client of the redis or ioredis package, such as await createClient({ url }).connect() or new Redis(url)',
  )
  return fromIoRedis(candidate as IoRedis)
}
