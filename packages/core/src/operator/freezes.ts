import { assertOption } from '../lib/setup.js'
import { type FreezeTarget, locateFreeze } from '../limits/freezes.js'
import type { Ledger } from '../limits/ledger.js'

function readTarget(target: FreezeTarget): FreezeTarget {
  const { issuer, id, person } = target ?? {}
  const isAbsentOrText = (name: unknown): boolean => name === undefined || typeof name === 'string'
  assertOption(
    typeof issuer === 'string' &&
      (id ?? person) !== undefined &&
      isAbsentOrText(id) &&
      isAbsentOrText(person),
    'name the agent as { issuer, id }, or a person as { issuer, person }',
  )
  return { issuer, id, person }
}

export async function freeze({ store }: Ledger, target: FreezeTarget): Promise<void> {
  const { group, key } = await locateFreeze(readTarget(target))
  await store.set(group, key, '1', undefined, { durable: true })
}

export async function unfreeze({ store }: Ledger, target: FreezeTarget): Promise<void> {
  const { group, key } = await locateFreeze(readTarget(target))
  await store.set(group, key, undefined, undefined, { durable: true })
}
