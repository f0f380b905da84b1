import { assertOption } from '@trustlatch/core/internal'

/** A client or cluster of the `redis` package (4 to 6) or of `ioredis` (5 and 6). */
export type RedisClient =
  { evalSha(...args: never[]): unknown } | { evalsha(...args: never[]): unknown; status: string }

/** What the store needs of either package. */
export interface Connection {
  /** True when the client knows that it has no server. */
  isOffline(): boolean
  bySha(sha: string, keys: string[], args: string[]): Promise<unknown>
  bySource(source: string, keys: string[], args: string[]): Promise<unknown>
}

type NodeRedisEval = (script: string, options: { keys: string[]; arguments: string[] }) => Promise<unknown>
type IoRedisEval = (script: string, keyCount: number, ...rest: string[]) => Promise<unknown>

interface NodeRedis {
  isOpen?: boolean
  isReady?: boolean
  evalSha: NodeRedisEval
  eval: NodeRedisEval
}

interface OldCluster extends NodeRedis {
  sendCommand(firstKey: string | undefined, isReadonly: boolean, args: string[]): Promise<unknown>
}

interface IoRedis {
  status: string
  evalsha: IoRedisEval
  eval: IoRedisEval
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

function fromNodeRedis(client: NodeRedis): Connection {
  if (isOldCluster(client)) return fromOldCluster(client)
  return {
    isOffline: () => (client.isReady ?? client.isOpen) === false,
    bySha: (sha, keys, args) => client.evalSha(sha, { keys, arguments: args }),
    bySource: (source, keys, args) => client.eval(source, { keys, arguments: args }),
  }
}

function fromIoRedis(client: IoRedis): Connection {
  return {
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
