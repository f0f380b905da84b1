import { assertOption, isObject, SetupError } from '@trustlatch/core/internal'

/** A mistake in the configuration. `place` is the way to the value, such as `routes[2].amount`. */
export class ConfigError extends Error {
  constructor(
    readonly place: string,
    readonly problem: string,
  ) {
    super(place === '' ? problem : `${place}: ${problem}`)
  }
}

export type Mapping = Record<string, unknown>

/** Runs `read`, and adds `key` to the place of any mistake that it finds. */
export function at<T>(key: string | number, read: () => T): T {
  try {
    return read()
  } catch (error) {
    const step = typeof key === 'number' ? `[${key}]` : key.slice(0, 80)
    if (error instanceof SetupError)
      throw new ConfigError(step, error.message.replace(/^trustlatch: (?:a rule: )?/, ''))
    if (!(error instanceof ConfigError)) throw error
    throw new ConfigError(
      /^\[|^$/.test(error.place) ? step + error.place : `${step}.${error.place}`,
      error.problem,
    )
  }
}

/** Reads one member, if it is there. */
export function member<T>(parent: Mapping, key: string, read: (value: unknown) => T): T | undefined {
  return parent[key] === undefined ? undefined : at(key, () => read(parent[key]))
}

export function toMapping(value: unknown, example: string): Mapping {
  assertOption(isObject(value), `this must be a mapping, such as ${example}`)
  return value
}

/** Reads a list, or one item in its place. */
export function each<T>(value: unknown, read: (item: unknown) => T): T[] {
  if (!Array.isArray(value)) return [read(value)]
  assertOption(value.length > 0, 'this list is empty. Fill it, or leave it out')
  return value.map((item, index) => at(index, () => read(item)))
}

export function toText(value: unknown): string {
  assertOption(typeof value === 'string' && value !== '', 'this must be text. Put it in quotes')
  return value
}
