// Each gives `{ client, close }` for a server or cluster. A package is loaded only when a test asks for it.
import { once } from 'node:events'

const ignore = () => {}

export const nodeRedis =
  (name, options) =>
  async ({ url, nodes }) => {
    const { createClient, createCluster } = await import(name)
    const client = nodes
      ? createCluster({ rootNodes: [{ url }], ...options })
      : createClient({ url, ...options })
    await client.on('error', ignore).connect()
    return { client, close: () => (client.destroy ? client.destroy() : client.disconnect()) }
  }

export const ioRedis =
  (name, options) =>
  async ({ port, nodes }) => {
    const { Redis, Cluster } = await import(name)
    const address = { host: '127.0.0.1', port }
    const client = nodes ? new Cluster([address], options) : new Redis({ ...address, ...options })
    client.on('error', ignore)
    if (!options?.lazyConnect) await once(client, 'ready')
    return { client, close: () => client.disconnect() }
  }

export const CLIENTS = { redis: nodeRedis('redis'), ioredis: ioRedis('ioredis') }
