import type { Store, StoreItem } from '@trustlatch/core'
import type { Connection } from './connection.js'
import { keyName, receiptName } from './key-names.js'
import { createLists } from './lists.js'
import { ReplicaWaiter } from './replication.js'
import { createScan } from './scan.js'
import { ScriptRunner } from './script-runner.js'
import { ADD, CLAIM, GET, lifetime, lifetimeAndValue, NO_MARK, REDEEM, SET } from './scripts.js'

const DEAF_TO_SENTINEL =
  'this ioredis client does not notice when Sentinel names a new primary, so it can lose nonces and spends for ' +
  'over 10 s. Create it with failoverDetector: true'

const keysOf = (items: StoreItem[]): string[] => items.map(({ key }) => key)
const argsOf = (items: StoreItem[]): string[] =>
  items.flatMap(({ by, max, ttlMs }) => [String(by), String(max), lifetime(ttlMs)])

export function createStore(
  connection: Connection,
  prefix: string,
  warn: (message: string) => void,
): Required<Store> {
  if (connection.sentinel?.connectAnew) warn(DEAF_TO_SENTINEL)
  const runner = new ScriptRunner(connection)
  const replicas = new ReplicaWaiter(connection, runner, warn)
  const valueNames = (group: string, keys: string[]): string[] =>
    keys.map((key) => keyName(prefix, group, 'v', key))

  async function get(group: string, keys: string[]): Promise<(string | undefined)[]> {
    if (keys.length === 0) return []
    // A client may be set up to give buffers.
    const values = (await runner.run(GET, valueNames(group, keys), [])) as (string | Buffer | null)[]
    return values.map((value) => value?.toString())
  }

  const claimUnless: Required<Store>['claimUnless'] = async (group, key, owner, ttlMs, blockers) => {
    const names = [keyName(prefix, group, 'c', key), ...valueNames(group, blockers)]
    const result = Number(await runner.run(CLAIM, names, [owner, lifetime(ttlMs)]))
    return result < 0 ? undefined : result === 1
  }

  return {
    claim: async (group, key, owner, ttlMs) => (await claimUnless(group, key, owner, ttlMs, [])) === true,
    claimUnless,
    async add(group, items) {
      if (items.length === 0) return -1
      const names = [...valueNames(group, keysOf(items)), receiptName(prefix, group)]
      return Number(await runner.run(ADD, names, argsOf(items)))
    },
    async redeem(group, mark, items) {
      const names = [...valueNames(group, [...keysOf(items), mark]), receiptName(prefix, group)]
      const result = Number(await runner.run(REDEEM, names, argsOf(items)))
      return result === NO_MARK ? undefined : result
    },
    get,
    count: async (group, keys) => (await get(group, keys)).map((value) => Number(value ?? 0)),
    async set(group, key, value, ttlMs, { durable = false } = {}) {
      const [receipt, sentAt] = [receiptName(prefix, group), performance.now()]
      const args = [durable ? '1' : '0', ...lifetimeAndValue(value, ttlMs)]
      await runner.run(SET, [keyName(prefix, group, 'v', key), receipt], args)
      if (durable) await replicas.confirm(receipt, sentAt)
    },
    ...createLists(runner, prefix),
    scan: createScan(connection, runner, prefix, get),
  }
}
