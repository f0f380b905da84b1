import type { ScanPage, Store } from '@trustlatch/core'
import type { Connection } from './connection.js'
import { parseValueName, valuePattern } from './key-names.js'
import type { ScriptRunner } from './script-runner.js'
import { script } from './scripts.js'

/** Keys that one command looks at. It keeps the server from other work for a few milliseconds. */
const KEYS_PER_STEP = 2000
/** One call ends once it has taken this long, or found this many keys. */
const MAX_MS = 200
const MAX_FOUND = 1000
const CURSOR = /^(\d+):(\d+)$/

/** ARGV: the cursor and the pattern. Gives the server's reason as text if it refuses. */
const SCAN = script(`
local reply = redis.pcall('SCAN', ARGV[2], 'MATCH', ARGV[3], 'COUNT', ${KEYS_PER_STEP})
return reply.err or reply
`)

function scanForbidden(reason: unknown): Error {
  const message = `Listing the freezes of an earlier version needs +scan in the Redis ACL. Redis said: ${reason}`
  return Object.assign(new Error(message), { code: 'scan_forbidden' })
}

/** The store's `scan`. Its cursor is the index of a primary, and that primary's own cursor. */
export function createScan(
  connection: Connection,
  runner: ScriptRunner,
  prefix: string,
  get: Store['get'],
): NonNullable<Store['scan']> {
  /** The pattern also fits a longer prefix that ends like ours. Such a key has no value here, and is left out. */
  async function readValue(name: unknown): Promise<ScanPage['values']> {
    const place = parseValueName(String(name))
    const [value] = place ? await get(place.group, [place.key]) : []
    return place && value !== undefined ? [{ ...place, value }] : []
  }

  return async (start, after = '0:0') => {
    const [, index, serverCursor] = CURSOR.exec(after) ?? []
    if (serverCursor === undefined) return { values: [] }
    const primaries = (await connection.primaries?.()) ?? [connection]
    const until = performance.now() + MAX_MS
    const names: unknown[] = []
    let [primary, cursor] = [Number(index), serverCursor]
    while (primary < primaries.length && names.length < MAX_FOUND && performance.now() < until) {
      const args = [cursor, valuePattern(prefix, start)]
      const reply = await runner.run(SCAN, [], args, primaries[primary])
      if (!Array.isArray(reply)) throw scanForbidden(reply)
      cursor = String(reply[0])
      names.push(...(reply[1] as unknown[]))
      if (cursor === '0') primary++
    }
    const values = (await Promise.all(names.map(readValue))).flat()
    return primary < primaries.length ? { values, next: `${primary}:${cursor}` } : { values }
  }
}
