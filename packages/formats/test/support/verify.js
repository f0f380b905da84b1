// A verifier with one format, for tests of that format's own rules.
import fc from 'fast-check'
import { createVerifier, memoryStore } from 'trustlatch'
import { expect } from 'vitest'
import { createClock, ORIGIN, outcome } from '../../../../test/support/world.js'

/**
 * `verify(init, rule)` gives the verdict on a request, whose `init` may have a `target`, and `decide` its outcome.
 * `logged` holds what was logged as an error, which is where a parser that trips ends up.
 */
export function guardWith(format, { clock = createClock(), ...options } = {}) {
  const { now } = clock
  const logged = []
  const logger = { info() {}, warn() {}, error: (fields, message) => logged.push({ ...fields, message }) }
  const verifier = createVerifier({
    origin: ORIGIN,
    formats: [format],
    store: memoryStore({ now }),
    now,
    logger,
    ...options,
  })
  const verify = ({ target = '/data', ...init }, rule) =>
    verifier.verify(new Request(ORIGIN + target, init), rule)
  return { clock, logged, verify, decide: async (init, rule) => outcome(await verify(init, rule)) }
}

/** Options for a published case: its clock, and no tolerance. */
export const at = (time) => ({ clock: createClock(new Date(time).getTime()), clockTolerance: 0 })

const printable = fc.integer({ min: 0x20, max: 0x7e }).map((code) => String.fromCharCode(code))
const syntax = fc.constantFrom(...'"\\,;=:.(){}[]@?%*-0 ')

/** `text`, with one to three stretches cut, replaced, added or repeated. */
export function mutationsOf(text, unit = fc.oneof(printable, syntax)) {
  const edit = fc.tuple(fc.nat(text.length), fc.nat(4), fc.string({ unit, maxLength: 3 }), fc.boolean())
  const apply = (current, [start, length, added, repeat]) =>
    current.slice(0, start + (repeat ? length : 0)) + added + current.slice(start + (repeat ? 0 : length))
  return fc
    .array(fc.noBias(edit), { minLength: 1, maxLength: 3 })
    .map((edits) => edits.reduce(apply, text))
    .filter((mutated) => mutated !== text)
}

/**
 * Each request that `build` makes from `inputs` must get a coded refusal that blames the caller, with no parser
 * tripping. A mutation that leaves the signed content whole may get in, but only as the agent `id`.
 */
export function expectRobust(guard, inputs, build, id) {
  return fc.assert(
    fc.asyncProperty(inputs, async (input) => {
      const verdict = await guard.verify(await build(input), { minTrust: 'L0' })
      if (verdict.allowed) expect(verdict.agent.id).toBe(id)
      else expect([400, 401, 403]).toContain(verdict.status)
      expect(guard.logged).toEqual([])
    }),
  )
}

/** An inspector never throws, and gives nothing or plain JSON data. */
export function expectInspectorRobust(inspect, text) {
  fc.assert(
    fc.property(fc.oneof(mutationsOf(text), fc.string({ unit: 'binary' })), (input) => {
      const found = inspect(input)
      if (found) expect(JSON.parse(JSON.stringify(found)).details).toEqual(found.details)
    }),
    { numRuns: 100 },
  )
}
