// Work and memory that a caller can cause. The tests count, and never measure time.
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import fc from 'fast-check'
import { expect, it, vi } from 'vitest'
import { runsOf } from '../../../test/support/needs.js'
import { createCredentialCache, detach, weigh } from '../src/lib/credential-cache.js'
import { isPrivateName } from '../src/lib/url.js'
import { signatureBase } from '../src/signature/base.js'
import { decodeJws } from '../src/token/jws.js'
import { coversScopes } from '../src/token/subsets.js'
import { coversScope } from '../src/trust.js'

setFlagsFromString('--expose-gc')
const collectGarbage = runInNewContext('gc')

/** The results of `count` calls of `make`, and the bytes of heap that each keeps alive. */
function heapOf(count, make) {
  collectGarbage()
  const before = process.memoryUsage().heapUsed
  const values = Array.from({ length: count }, (_, index) => make(index))
  collectGarbage()
  return { values, bytes: (process.memoryUsage().heapUsed - before) / count }
}

const listOf = (count, unit) => `[${Array.from({ length: count }, (_, index) => unit(index))}]`

it.each([
  ['empty lists', () => listOf(4000, () => '[]')],
  ['empty objects', () => listOf(4000, () => '{}')],
  ['nested lists', () => '['.repeat(4000) + ']'.repeat(4000)],
  ['names that no other entry has', (entry) => listOf(1000, (index) => `{"${entry}x${index}":0}`)],
  ['fractions', () => listOf(3000, () => '1.5,""')],
])('weighs claims made of %s at no less than half of the heap that they take', (_, text) => {
  const { values, bytes } = heapOf(50, (entry) => JSON.parse(text(entry)))
  expect(weigh(values[0])).toBeGreaterThan(bytes / 2)
})

it('keeps fewer credentials when their claims are large for their text', () => {
  const cache = createCredentialCache({ maxCacheBytes: 80 * 1024 * 1024 })
  const claims = JSON.parse(listOf(4000, () => '[]'))
  for (let index = 0; index < 400; index++) cache.set(String(index), { claims })
  expect(cache.size).toBeLessThan(300)
})

it('keeps no header alive through a piece of it, and no pool through a signature', () => {
  const { values, bytes } = heapOf(100, (index) => detach(`${index}`.padEnd(200_000, 'x').slice(0, 500)))
  expect([values[0].length, bytes < 50_000]).toEqual([500, true])
  expect(decodeJws(`e30.e30.${'A'.repeat(86)}`).signature.buffer.byteLength).toBe(64)
})

it('compares lists of scopes as it would compare each pair', () => {
  const scopes = fc.array(fc.string({ unit: fc.constantFrom('a', 'b', ':', '*', ':*'), maxLength: 4 }), {
    maxLength: 4,
  })
  fc.assert(
    fc.property(scopes, scopes, (granted, wanted) => {
      for (const scope of wanted) expect(coversScopes(granted, [scope])).toBe(coversScope(granted, scope))
    }),
    { numRuns: runsOf(3000) },
  )
})

it('reads a field or the query once, however many of its members a signature covers', () => {
  const names = Array.from({ length: 30 }, (_, index) => `a${index}`)
  const get = vi.fn(() => names.map((name) => `${name}=1`).join())
  const split = vi.spyOn(URLSearchParams.prototype, 'toString')
  const components = names.flatMap((name) => [
    ['field', new Map([['key', name]])],
    ['@query-param', new Map([['name', name]])],
  ])
  const target = `/?${names.map((name) => `${name}=b+c`).join('&')}`
  const base = signatureBase({ target, headers: { get } }, components, '()')
  const reads = [get.mock.calls.length, split.mock.calls.length]
  split.mockRestore()
  expect(base).toContain('"field";key="a29": 1\n"@query-param";name="a29": b%20c\n')
  expect(reads).toEqual([1, 1])
})

it('knows private host names in any case, and with a final dot', () => {
  expect(
    ['localhost', 'db.INTERNAL', 'a.corp.', 'printer.home.arpa'].filter((name) => !isPrivateName(name)),
  ).toEqual([])
  expect(['example.com', 'local.example.com', 'example.milan'].filter(isPrivateName)).toEqual([])
})
