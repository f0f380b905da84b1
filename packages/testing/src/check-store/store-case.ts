import type { Store, StoreItem } from '@trustlatch/core'

/** The cases run on real time. So they expect an entry only under a long lifetime, and poll for the end of a short one. */
export const LONG_MS = 600_000
export const SHORT_MS = 30
/** Leaves room for a store that rounds lifetimes up to whole seconds. */
const EXPIRY_PATIENCE_MS = 4000
const POLL_MS = 20

/** One thing that a store must do. */
export interface StoreCase {
  /** Completes the sentence "A store must …". */
  must: string
  /** The optional methods that the case calls. It is left out if the store lacks one. */
  needs?: (keyof Store)[]
  /** `group` is a name that nothing else uses, for a group or a list. */
  run(store: Required<Store>, group: string): Promise<void>
}

export function item(key: string, by: number, max = 10, ttlMs = LONG_MS): StoreItem {
  return { key, by, max, ttlMs }
}

/** JSON, except that `undefined` and `null` stay apart. */
function show(value: unknown): string {
  if (Array.isArray(value)) return `[${Array.from(value, show).join(', ')}]`
  return typeof value === 'bigint' ? `${value}n` : String(JSON.stringify(value))
}

/** Throws unless `answer` is, or resolves to, `wanted`. `what` names the call. */
export async function expectAnswer(what: string, answer: unknown, wanted: unknown): Promise<void> {
  const got = show(await answer)
  if (got !== show(wanted))
    throw new Error(`${what} gave ${got.slice(0, 200)}, not ${show(wanted).slice(0, 200)}`)
}

/** Like {@link expectAnswer}, but asks again until a short lifetime must have ended. */
export async function expectSoon(what: string, ask: () => unknown, wanted: unknown): Promise<void> {
  const deadline = performance.now() + EXPIRY_PATIENCE_MS
  while (performance.now() < deadline) {
    if (show(await ask()) === show(wanted)) return
    await new Promise((resolve) => setTimeout(resolve, POLL_MS))
  }
  await expectAnswer(what, ask(), wanted)
}

/** Makes `count` calls without waiting for any, and tells how many gave `wanted`. */
export async function countAtOnce(
  count: number,
  call: (index: number) => unknown,
  wanted: unknown,
): Promise<number> {
  const answers = await Promise.all(Array.from({ length: count }, async (_, index) => call(index)))
  return answers.filter((answer) => answer === wanted).length
}

/** Throws unless a counter is exactly `count`. It needs only `add`, and leaves the counter as it was. */
export async function expectCount(store: Store, group: string, key: string, count: number): Promise<void> {
  const what = (max: number): string =>
    `adding 1 to "${key}", which should be ${count}, under a max of ${max}`
  await expectAnswer(what(count), store.add(group, [item(key, 1, count)]), 0)
  await expectAnswer(what(count + 1), store.add(group, [item(key, 1, count + 1)]), -1)
  await store.add(group, [item(key, -1)])
}
