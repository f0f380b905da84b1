import { Refusal } from '../refusal.js'
import { isObject } from './values.js'

/** A programmer's mistake, as opposed to a bad request. Its message names the fix. */
export class SetupError extends TypeError {
  readonly code = 'ERR_TRUSTLATCH_SETUP'

  constructor(message: string) {
    super(`trustlatch: ${message}`)
  }
}

export function assertOption(condition: unknown, message: string): asserts condition {
  if (!condition) throw new SetupError(message)
}

/** Throws unless `options` is an object with no key outside `known`: a typo must not drop a check. */
export function checkKeys(options: unknown, known: readonly string[], what: string): void {
  assertOption(isObject(options) && !('then' in options), `${what} must be an object`)
  for (const key of Object.keys(options)) {
    if (known.includes(key)) continue
    const stem = key.toLowerCase().replace(/[_-]|s$/g, '')
    const near = known.find((name) => stem.length > 2 && name.toLowerCase().includes(stem))
    const hint = near ? `Did you mean "${near}"?` : `The known ones are ${known.join(', ')}.`
    throw new SetupError(`unknown key "${key.slice(0, 24)}" in ${what}. ${hint}`)
  }
}

/** A copy of the options that are set. Unlike a spread, it keeps those that are inherited, as from a class. */
export function pickOptions<T extends object, Name extends keyof T>(
  options: T,
  names: readonly Name[],
): Pick<T, Name> {
  const entries = names.map((name) => [name, options[name]])
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined))
}

/** Throws unless each named option is absent or of the given type. */
export function checkTypes<T extends object>(
  options: T,
  type: 'boolean' | 'function' | 'string',
  names: readonly (keyof T & string)[],
): void {
  for (const name of names) {
    assertOption(options[name] === undefined || typeof options[name] === type, `${name} must be a ${type}`)
  }
}

/** Runs a reader of credentials on the programmer's own input, where a fault is a mistake and no refusal. */
export function asSetup<T>(what: string, read: () => T): T {
  try {
    return read()
  } catch (error) {
    throw error instanceof Refusal ? new SetupError(`${what}: ${error.detail}`) : error
  }
}
