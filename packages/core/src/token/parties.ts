import { isObject } from '../lib/values.js'
import { invalidCredential } from '../refusal.js'
import type { Owner, Person } from '../types.js'

const TEXT_RULE = '1 to 256 characters, with no control character'

/** A lone surrogate is left out too, since it would hash like any other. */
function isShortText(value: unknown): value is string {
  return typeof value === 'string' && /^[^\p{Cc}\p{Cs}]{1,256}$/u.test(value)
}

/**
 * Reads the person for whom an agent acts, or refuses. `undefined` and `null` mean nobody, and members other than
 * `id` are dropped. `source` names the value in the refusal.
 */
export function readPerson(
  value: unknown,
  source = 'The person for whom the agent acts',
): Person | undefined {
  if (value === undefined || value === null) return undefined
  if (!isObject(value) || !isShortText(value.id)) {
    throw invalidCredential(`${source} must be an object whose "id" has ${TEXT_RULE}.`)
  }
  return { id: value.id }
}

/**
 * Reads the organisation that runs an agent, or refuses. `undefined` and `null` mean that it is unknown, and members
 * other than `id`, `name` and `domain` are dropped. `source` names the value in the refusal.
 */
export function readOwner(value: unknown, source = "The agent's owner"): Owner | undefined {
  if (value === undefined || value === null) return undefined
  if (!isObject(value) || !isShortText(value.id)) {
    throw invalidCredential(`${source} must be an object whose "id" has ${TEXT_RULE}.`)
  }
  const owner: { -readonly [Member in keyof Owner]: Owner[Member] } = { id: value.id }
  for (const member of ['name', 'domain'] as const) {
    const text = value[member]
    if (text === undefined || text === null) continue
    if (!isShortText(text)) throw invalidCredential(`${source} may have a "${member}" only of ${TEXT_RULE}.`)
    owner[member] = text
  }
  return owner
}
