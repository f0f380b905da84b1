import querystring from 'node:querystring'
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { FRAMEWORKS, serveApp } from '../../../test/support/apps.js'
import { expectRefusal, send } from '../../../test/support/http.js'
import { createWorld, ORIGIN, outcome } from '../../../test/support/world.js'
import { isSameQuery } from '../src/signature/query.js'

const world = await createWorld()
const agent = await world.agent()
const [strict, lenient] = [world.verifier(), world.verifier({ rebuiltQuery: true })]

const signQuery = (query) => agent.sign({ url: `${ORIGIN}/data?${query}` })

/** The verdict on a request that was signed with one query, and arrived with another. */
async function arrive(verifier, signed, received, headers) {
  const init = { headers: { ...(await signQuery(signed)), ...headers } }
  return verifier.verify(new Request(`${ORIGIN}/data?${received}`, init))
}

describe('a signer', () => {
  it.each(['ids=1,2', 'q=a+b', 'q=a%20b', 'all', 'a=', 'b=1&a=2', 'q=~', `q=${','.repeat(2044)}`])(
    'sends ?%.20s in Agent-Signature-Query too',
    async (query) => expect((await signQuery(query))['agent-signature-query']).toBe(`?${query}`),
  )

  it.each(['', 'page=2', `q=${','.repeat(2045)}`])('sends no copy of ?%.20s', async (query) => {
    const stale = { 'agent-signature-query': '?old' }
    const headers = await agent.sign({ url: `${ORIGIN}/data?${query}`, headers: stale })
    expect(headers).not.toHaveProperty('agent-signature-query')
  })
})

describe('rebuiltQuery', () => {
  it.each([
    ['ids=1,2', 'ids=1%2C2'],
    ['q=green%20tea', 'q=green+tea'],
    ['q=%c3%a9', 'q=%C3%A9'],
    ['all', 'all='],
    ['a=1&b=2&a=3', 'b=2&a=1&a=3'],
    ['a=1&&b=2&', 'a=1&b=2'],
    ['q=100%', 'q=100%25'],
    ['q=a=b', 'q=a%3Db'],
    ['a[]=1&b=[c]=d', 'a%5B%5D=1&b=%5Bc%5D%3Dd'],
  ])('accepts ?%s as ?%s, and is named by the refusal without it', async (signed, received) => {
    expect(outcome(await arrive(lenient, signed, received))).toBe('allowed')
    expect(await arrive(strict, signed, received)).toMatchObject({
      code: 'signature_invalid',
      detail: expect.stringContaining('must set the verifier option rebuiltQuery'),
    })
  })

  it.each([
    ['ids=1,2', 'ids=1&ids=2'],
    ['a=1&a=2', 'a=2&a=1'],
    ['a=1&a=1', 'a=1'],
    ['q=a%2Bb', 'q=a+b'],
    ['q=a%26b=1', 'q=a&b=1'],
    ['a%3Db=c', 'a=b%3Dc'],
    ['q=%FF', 'q=%EF%BF%BD'],
    ['q=%252C', 'q=%2C'],
    ['q=a,b', 'Q=a,b'],
    ['q=a,b', 'q=a,b&__proto__='],
    ['q=a,b', '?q=a,b'],
    ['dry', ''],
  ])('refuses ?%s as ?%s', async (signed, received) => {
    expect(await arrive(lenient, signed, received)).toMatchObject({
      code: 'signature_invalid',
      detail: expect.stringContaining('names and values'),
    })
  })

  it('tries the received query first, whatever the header says', async () => {
    expect(outcome(await arrive(lenient, 'a=1,2', 'a=1,2', { 'agent-signature-query': 'junk' }))).toBe(
      'allowed',
    )
  })

  it('does not take the word of a header that was changed along with the query', async () => {
    const verdict = await arrive(lenient, 'to=a,b', 'to=c%2Cd', { 'agent-signature-query': '?to=c,d' })
    expect(outcome(verdict)).toBe('signature_invalid')
  })

  it('lets the header supply no part of the path', async () => {
    const headers = { ...(await agent.sign({ url: `${ORIGIN}/data/x?a` })), 'agent-signature-query': '/x?a' }
    const verdict = await lenient.verify(new Request(`${ORIGIN}/data?x?a`, { headers }))
    expect(outcome(verdict)).toBe('signature_invalid')
  })

  it('refuses a replay under another spelling', async () => {
    const headers = await signQuery('a=1,2')
    const verify = async (query) =>
      outcome(await lenient.verify(new Request(`${ORIGIN}/data?${query}`, { headers })))
    expect([await verify('a=1%2C2'), await verify('a=1%2c2')]).toEqual(['allowed', 'replayed'])
  })

  it.each(FRAMEWORKS)(
    'refuses a bare # for %%23 on %s, whose router would end the query there',
    async (name) => {
      const app = await serveApp(name, { guard: { ...world.options, rebuiltQuery: true } })
      const call = async (target) => send(app.url, { target, headers: await signQuery('note=%23,&dry=1') })
      expect((await call('/data?note=%23%2C&dry=1')).status).toBe(200)
      await expectRefusal(app, call('/data?note=#,&dry=1'), 401, 'signature_invalid')
    },
  )
})

describe('a spelling that decodes alike, but that Express reads differently,', () => {
  it.each([
    ['so many empty parameters that the last is dropped', 'a=1&dry=1', `a=1${'&'.repeat(1000)}dry=1`],
    ['a bracket that qs takes for the end of the name', 'dry=a%5D%3Db', 'dry=a]=b'],
  ])('is refused: %s', async (_, signed, received) => {
    const guard = { ...world.options, rebuiltQuery: true, optional: true }
    const app = await serveApp('Express 4', { guard })
    await send(app.url, { target: `/data?${received}` })
    expect(app.calls[0].native.query).not.toHaveProperty('dry')
    const sending = send(app.url, { target: `/data?${received}`, headers: await signQuery(signed) })
    await expectRefusal(app, sending, 401, 'signature_invalid')
  })
})

describe('for any two queries', () => {
  const PIECES = [
    'a',
    'b',
    'A',
    '%61',
    '=',
    '%3D',
    '&',
    '%26',
    '+',
    '%20',
    '%2B',
    ',',
    '%2c',
    '%',
    '%25',
    '2',
    '%FF',
    '%FE',
    '?',
    ';',
  ]
  const pieces = fc.array(fc.constantFrom(...PIECES), { maxLength: 8 })
  const edit = fc.record({ at: fc.nat(8), remove: fc.nat(1), insert: fc.subarray(PIECES, { maxLength: 1 }) })
  // Two independent queries would hardly ever be alike, so the second is the first after a few small edits.
  const pair = fc.tuple(pieces, fc.array(edit, { minLength: 1, maxLength: 2 })).map(([first, edits]) => {
    const second = edits.reduce(
      (list, { at, remove, insert }) => list.toSpliced(at, remove, ...insert),
      first,
    )
    return [first.join(''), second.join('')]
  })

  /** What Node's own parser reads, byte for byte. */
  function meaningOf(query) {
    const toHex = (text) => querystring.unescapeBuffer(text).toString('hex')
    const parsed = querystring.parse(query, '&', '=', { decodeURIComponent: toHex })
    return JSON.stringify(Object.entries(parsed).sort(([one], [other]) => (one < other ? -1 : 1)))
  }

  it('the comparison agrees with an independent parser', () => {
    const property = fc.property(pair, ([signed, received]) => {
      expect(isSameQuery(`?${signed}`, `?${received}`)).toBe(meaningOf(signed) === meaningOf(received))
    })
    fc.assert(property, { seed: 1, numRuns: 5000 })
  })

  it('a verifier accepts none whose decoded meaning differs from what was signed', async () => {
    const seen = { respelled: 0, refused: 0 }
    const property = fc.asyncProperty(pair, async ([signed, received]) => {
      const { allowed } = await arrive(lenient, signed, received)
      if (allowed) expect(meaningOf(received)).toBe(meaningOf(signed))
      if (signed !== received) seen[allowed ? 'respelled' : 'refused']++
    })
    await fc.assert(property, { seed: 2, numRuns: 600 })
    expect(Math.min(seen.respelled, seen.refused)).toBeGreaterThan(10)
  })

  it("a verifier accepts what the platform's own encoders make of the signed one", async () => {
    const parameters = fc.array(fc.tuple(fc.string({ unit: 'grapheme' }), fc.string()), { maxLength: 4 })
    const property = fc.asyncProperty(parameters, async (list) => {
      const signed = list.map((parameter) => parameter.map(encodeURIComponent).join('=')).join('&')
      const rebuilt = new URLSearchParams(list)
      rebuilt.sort()
      expect(outcome(await arrive(lenient, signed, rebuilt.toString()))).toBe('allowed')
    })
    await fc.assert(property, { seed: 3, numRuns: 150 })
  })
})
