// What the decorators have said about controllers and their methods.
import type { Rule } from '@trustlatch/core'

/** One `@RequireTrust(rule)`, or a `@SkipTrust()`. */
export type Mark = Rule<never> | 'skip'

/** Nest loads `reflect-metadata`, which adds these. */
interface Metadata {
  getOwnMetadata(key: string, target: object, property?: string | symbol): Mark[] | undefined
  defineMetadata(key: string, value: Mark[], target: object, property?: string | symbol): void
}

const KEY = 'trustlatch:marks'
const metadata = Reflect as unknown as Metadata

const marksOf = (target: object, property?: string | symbol): Mark[] =>
  metadata.getOwnMetadata(KEY, target, property) ?? []

/**
 * Notes a mark on a class, or on a method. Another decorator may wrap the method without copying its metadata, and
 * a tracer may copy it to a wrapper that the class does not have, so it is noted on both the name and the function.
 */
export function addMark(mark: Mark, target: object, property?: string | symbol, method?: object): void {
  // Decorators are applied from the bottom up, and rules are judged from the top down.
  metadata.defineMetadata(KEY, [mark, ...marksOf(target, property)], target, property)
  if (method) metadata.defineMetadata(KEY, [mark, ...marksOf(method)], method)
}

/** `start` and all that it inherits from, the most distant first. */
function lineage(start: object | null): object[] {
  return start ? [...lineage(Object.getPrototypeOf(start)), start] : []
}

const isRule = (mark: Mark): mark is Rule<never> => mark !== 'skip'

/** What applies to one route. */
export interface RouteRules {
  /** Whether the module's own rule and policy are left out. */
  isExempt: boolean
  rules: Rule<never>[]
}

/** A subclass inherits every rule, also those of a method that it overrides. It inherits no class's exemption. */
export function readRules(controller: { prototype: object }, handler: object): RouteRules {
  const prototypes = lineage(controller.prototype)
  const places = prototypes.flatMap((prototype) =>
    Reflect.ownKeys(prototype)
      .filter((name) => Object.getOwnPropertyDescriptor(prototype, name)?.value === handler)
      .map((name) => ({ prototype, name })),
  )
  const own = [...marksOf(handler), ...places.flatMap(({ prototype, name }) => marksOf(prototype, name))]
  const inherited = places.flatMap(({ name }) => prototypes.flatMap((prototype) => marksOf(prototype, name)))
  const isMethodExempt = own.includes('skip')
  const ofClasses = isMethodExempt ? [] : lineage(controller).flatMap((each) => marksOf(each))
  return {
    isExempt: isMethodExempt || marksOf(controller).includes('skip'),
    rules: [...new Set([...ofClasses, ...inherited, ...own].filter(isRule))],
  }
}
