import type { Store } from '@trustlatch/core'
import { assertOption, describeError, randomId, withTimeout } from '@trustlatch/core/internal'
import { LIST_CASES } from './list-cases.js'
import { OPTIONAL_CASES } from './optional-cases.js'
import { REQUIRED_CASES } from './required-cases.js'
import type { StoreCase } from './store-case.js'

const CASES = [...REQUIRED_CASES, ...OPTIONAL_CASES, ...LIST_CASES]
const REQUIRED_METHODS = ['claim', 'add', 'get', 'set'] as const
const OPTIONAL_METHODS = ['count', 'redeem', 'claimUnless', 'record', 'list', 'scan'] as const
const CASE_TIMEOUT_MS = 20_000

function faultsOfShape(store: Partial<Store> | undefined): string[] {
  const present = OPTIONAL_METHODS.filter((name) => store?.[name] !== undefined)
  const faults = [...REQUIRED_METHODS, ...present]
    .filter((name) => typeof store?.[name] !== 'function')
    .map((name) => `It must have ${name} as a method.`)
  if (present.includes('record') !== present.includes('list'))
    faults.push('It must have both record and list, or neither.')
  return faults
}

async function faultsOfCase(store: Store, { must, needs = [], run }: StoreCase): Promise<string[]> {
  if (needs.some((name) => store[name] === undefined)) return []
  try {
    await withTimeout(run(store as Required<Store>, `check-${randomId()}`), CASE_TIMEOUT_MS)
    return []
  } catch (error) {
    return [`It must ${must}. ${describeError(error)}`]
  }
}

/**
 * Tests a {@link Store} of your own, and rejects with an error that lists everything it got wrong. Optional methods are
 * tested only if the store has them. It needs no test framework.
 *
 * The store must run on real time, and may hold other data. What this writes has names of its own, and expires within
 * minutes. Races are provoked from this one process, so passing does not prove that a store is atomic.
 *
 * ```ts
 * await checkStore(() => postgresStore(pool))
 * ```
 */
export async function checkStore(makeStore: () => Store | Promise<Store>): Promise<void> {
  assertOption(
    typeof makeStore === 'function',
    'checkStore takes a function that gives the store, such as () => store',
  )
  const store = await makeStore()
  let faults = faultsOfShape(store)
  if (faults.length === 0) faults = (await Promise.all(CASES.map((each) => faultsOfCase(store, each)))).flat()
  if (faults.length > 0) throw new Error(['The store breaks its contract:', ...faults].join('\n- '))
}
