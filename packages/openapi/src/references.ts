import { assertAt, assertReadable, mistake, objectAt, type Place, quote } from './place.js'

const MAX_HOPS = 32

/** Members that hold no rule, so that it does not matter which of two is kept. */
const HOLDS_NO_RULE =
  /^(?:summary|description|operationId|tags|externalDocs|deprecated|parameters|requestBody|responses|callbacks)$/

interface Step {
  value: unknown
  key?: string | number
  parent?: Step
}

function placeOf(step: Step): Place {
  const keys: (string | number)[] = []
  for (let at: Step | undefined = step; at?.key !== undefined; at = at.parent) keys.push(at.key)
  return keys.reverse()
}

/** Visits values in document order, without recursion. `enter` says whether to go into one. */
function walk(root: unknown, enter: (step: Step) => boolean): void {
  const pending: Step[] = [{ value: root }]
  for (let step = pending.pop(); step; step = pending.pop()) {
    const { value } = step
    if (!enter(step) || typeof value !== 'object' || value === null) continue
    const members = Array.isArray(value) ? [...value.entries()] : Object.entries(value)
    for (const [key, child] of members.reverse()) pending.push({ value: child, key, parent: step })
  }
}

/** Throws if parsed YAML has more than `limit` values once its aliases are spelled out. */
export function checkExpansion(root: unknown, limit: number): void {
  let count = 0
  walk(root, (step) => {
    // Counted as they are queued, so that the limit bounds memory too.
    if (typeof step.value === 'object' && step.value !== null) count += Object.keys(step.value).length
    if (count <= limit) return true
    throw mistake(placeOf(step).slice(0, 3), `its aliases expand to over ${limit} values. Use $ref instead`)
  })
}

/** RFC 6901, in a URI fragment. */
function follow(document: object, reference: unknown, place: Place): unknown {
  assertReadable(reference, [...place, '$ref'])
  assertAt(
    typeof reference === 'string' && reference.startsWith('#'),
    place,
    `the $ref ${quote(reference)} points outside the document. Bundle it into one file`,
  )
  let pointer = reference
  try {
    pointer = decodeURIComponent(reference)
  } catch {
    // People write a "%" as it is.
  }
  const [start, ...tokens] = pointer.split('/')
  let value: unknown = start === '#' ? document : undefined
  for (const token of tokens) {
    const key = token.replaceAll('~1', '/').replaceAll('~0', '~')
    const found = typeof value === 'object' && value !== null && Object.hasOwn(value, key)
    value = found ? (value as Record<string, unknown>)[key] : undefined
  }
  assertAt(value !== undefined, place, `the $ref ${quote(reference)} points to nothing`)
  return value
}

/** The object at `place`, with its `$ref`s followed and the members beside them kept. Nothing is fetched. */
export function resolve(document: object, value: unknown, place: Place): Record<string, unknown> {
  let object = objectAt(value, place)
  for (let hops = 0; object.$ref !== undefined; hops++) {
    assertAt(hops < MAX_HOPS, place, 'its $ref leads in a circle')
    const { $ref, ...own } = object
    const target = objectAt(follow(document, $ref, place), place)
    // OpenAPI leaves such a clash undefined, and either choice might be the weaker rule.
    const clash = Object.keys(own).find((key) => Object.hasOwn(target, key) && !HOLDS_NO_RULE.test(key))
    assertAt(!clash, place, `${quote(clash)} is both beside the $ref and in its target. Keep one`)
    object = { ...target, ...own }
  }
  return object
}
