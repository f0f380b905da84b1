import fc from 'fast-check'
import { expect, it } from 'vitest'
import { canonicalJson, parseExactJson, toPlainJson, writeExactJson } from '../src/internal.js'

it('reads whatever JSON.parse reads, as the same data', () => {
  fc.assert(
    fc.property(fc.jsonValue({ stringUnit: 'binary' }), fc.nat(2), (value, indent) => {
      const exact = parseExactJson(JSON.stringify(value, null, indent))
      expect(writeExactJson(exact)).toBe(JSON.stringify(value))
      const restyled = writeExactJson(exact, { sorted: true, ascii: true, spaced: true })
      expect(canonicalJson(JSON.parse(restyled))).toBe(canonicalJson(toPlainJson(exact)))
    }),
  )
})

it('keeps spellings and order, and sorts and escapes as Python does', () => {
  const text = '{"9":1.0,"10":[1e-05,-0.0],"🙂":1,"～":"\u007f"}'
  expect(writeExactJson(parseExactJson(text))).toBe(text)
  expect(writeExactJson(parseExactJson(text), { sorted: true, ascii: true, spaced: true })).toBe(
    '{"10": [1e-05, -0.0], "9": 1.0, "\\uff5e": "\\u007f", "\\ud83d\\ude42": 1}',
  )
})

it.each(['', '{"a":1,}', '{"a":1,"\\u0061":2}', '['.repeat(100) + ']'.repeat(100)])(
  'refuses bad text: case %#',
  (text) => {
    expect(parseExactJson(text)).toBeUndefined()
  },
)
