import type { Store } from '@trustlatch/core'
import { escaped, keyName, receiptName } from './key-names.js'
import { LIST, RECORD } from './list-scripts.js'
import type { ScriptRunner } from './script-runner.js'
import { lifetimeAndValue } from './scripts.js'

/** An operator must be able to freeze an agent, and to see that, even when Redis is full. */
const FREEZES = 'freezes'
const POSITION = /^\d{15}$/
const ABOVE_ALL_POSITIONS = '1e15'

/** The store's `record` and `list`. */
export function createLists(runner: ScriptRunner, prefix: string): Required<Pick<Store, 'record' | 'list'>> {
  // A cluster holds back a script that names a missing key while its slot is moving. So the receipt, which does not
  // exist yet, also keeps both scripts from meeting half of a list.
  const keysOf = (list: string): string[] => [keyName(prefix, list, 'l', ''), receiptName(prefix, list)]

  return {
    async record(list, id, value, ttlMs) {
      const entry = value === undefined ? undefined : JSON.stringify([id, value])
      await runner.run(RECORD, keysOf(list), [
        list === FREEZES ? '1' : '0',
        escaped(id),
        ...lifetimeAndValue(entry, ttlMs),
      ])
    },
    async list(list, { limit, after }) {
      // A cursor may come from a URL. One that this store never gave has nothing after it.
      if (!(limit > 0) || (after !== undefined && !POSITION.test(after))) return []
      const args = [String(limit), after ?? ABOVE_ALL_POSITIONS]
      const page = (await runner.run(LIST, keysOf(list), args)) as unknown[][]
      return page.map(([position, entry]) => {
        const [id, value] = JSON.parse(String(entry)) as [string, string]
        return { id, value, cursor: String(position) }
      })
    },
  }
}
