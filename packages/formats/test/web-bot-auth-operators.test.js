// Operators as they really behave: their directories, their names for keys, and signatures that they use again.
import { memoryStore } from 'trustlatch'
import { webBotAuth } from 'trustlatch/formats/web-bot-auth'
import { describe, expect, it, vi } from 'vitest'
import { FRAMEWORKS, serveApp } from '../../../test/support/apps.js'
import { expectRefusal, send } from '../../../test/support/http.js'
import { ORIGIN } from '../../../test/support/world.js'
import { guardWith } from './support/verify.js'
import { AUTHORITY, BOT, guard, now, operator, other, own, seconds, signed } from './support/web-bot-auth.js'

const STRANGER = '"https://browser.example.net"'

function publishing(document) {
  const warnings = []
  const logger = { info() {}, error() {}, warn: ({ cause }) => cause && warnings.push(cause) }
  const fetch = async () => Response.json(document)
  return { warnings, ...guard({ operators: [{ url: BOT, trustLevel: 'L1' }] }, { fetch, logger }) }
}

describe('a directory', () => {
  const key = own.publicJwk

  it.each([
    ['one bare key', key, 'allowed'],
    ['a bare list', [key], 'allowed'],
    ['padded base64', { ...key, x: Buffer.from(key.x, 'base64url').toString('base64') }, 'allowed'],
    ['times in milliseconds', { ...key, nbf: now() - 1000, exp: now() + 1000 }, 'allowed'],
    ['times as text', { ...key, nbf: String(seconds), exp: '2030-01-01T00:00:00Z' }, 'allowed'],
    ['null for no time', { ...key, nbf: null, exp: null }, 'allowed'],
    ['a past expiry in milliseconds', { ...key, exp: now() - 60_000 }, 'signature_invalid'],
    ['a future start in milliseconds', { ...key, nbf: now() + 60_000 }, 'signature_invalid'],
  ])('with %s, fetched or configured', async (_, keys, expected) => {
    expect(await publishing(keys).decide(await signed())).toBe(expected)
    expect(await guard({ operators: [{ ...operator, keys }] }).decide(await signed())).toBe(expected)
  })

  it.each([
    [{ ...key, exp: 1 }, /"nbf" and "exp"/],
    [{ ...key, use: 'enc' }, /none is a public/],
  ])('that can verify nothing is logged once (%#)', async (keys, cause) => {
    const { decide, warnings } = publishing(keys)
    await decide(await signed())
    await decide(await signed())
    expect(warnings).toEqual([expect.stringMatching(cause)])
  })

  it("names a key by its kid, and never another operator's", async () => {
    expect(await publishing({ ...key, kid: 'k' }).decide(await signed({ keyid: 'k' }))).toBe('allowed')
    const rival = { url: 'https://a.example', keys: { ...other.publicJwk, kid: 'k' }, trustLevel: 'L1' }
    const { decide } = guard({ operators: [rival, operator] })
    expect(await decide(await signed({ key: other, keyid: 'k' }))).toBe('signature_invalid')
  })
})

it('reads a Signature-Agent without its quotes', async () => {
  expect(await guard().decide(await signed({ agent: BOT }))).toBe('allowed')
})

describe("Visa's tags with no Signature-Agent", () => {
  const lines = { ...AUTHORITY, '"@path"': '/data' }
  const visa = (more) => signed({ agent: null, lines, tag: 'agent-payer-auth', keyid: 'k', ...more })
  const operators = [
    { url: 'https://remote.example', trustLevel: 'L1' },
    { url: 'https://a.example', keys: { ...other.publicJwk, kid: 'k' }, trustLevel: 'L1' },
    { ...operator, keys: { ...own.publicJwk, kid: 'k' } },
  ]

  it('name the operator whose configured key signed, once, and fetch nothing', async () => {
    const fetch = vi.fn()
    const { verify, decide } = guard({ operators }, { fetch })
    const request = await visa()
    expect((await verify(request)).agent.id).toBe(BOT)
    expect((await verify(await visa({ key: other }))).agent.id).toBe('https://a.example')
    expect([await decide(request), await decide(await visa({ keyid: 'x' }))]).toEqual([
      'replayed',
      'signature_invalid',
    ])
    expect(fetch).not.toHaveBeenCalled()
  })

  it('count as no credential under an unlisted key, if asked', async () => {
    const { decide } = guard({ operators, unlisted: 'anonymous' })
    expect([await decide(await visa({ keyid: 'x' })), await decide(await visa())]).toEqual([
      'credential_missing',
      'allowed',
    ])
  })
})

describe("unlisted: 'anonymous'", () => {
  it.each(FRAMEWORKS)('lets a stranger onto an optional route of %s, but no forger', async (framework) => {
    const formats = [webBotAuth({ operators: [operator], unlisted: 'anonymous' })]
    const app = await serveApp(framework, { guard: { origin: ORIGIN, formats, now, optional: true } })
    const call = async (options) => send(app.url, { target: '/data', ...(await signed(options)) })
    expect((await call({ key: other, agent: STRANGER })).status).toBe(200)
    await expectRefusal(app, call({ key: other }), 401, 'signature_invalid')
  })

  it('gives a stranger no agent, and no way into a closed route', async () => {
    const { verify, decide } = guard({ unlisted: 'anonymous' })
    const request = await signed({ key: other, agent: STRANGER })
    expect((await verify(request, { optional: true })).agent).toBeUndefined()
    expect([await decide(request), await decide(await signed())]).toEqual(['credential_missing', 'allowed'])
  })
})

describe('Accept-Signature', () => {
  const asked = (verdict) => verdict.toResponse().headers.get('accept-signature')

  it('asks an unsigned request for what the strictest rule admits', async () => {
    const { verify, decide } = guard()
    expect(asked(await verify({}))).toBe(
      'sig1=("@method" "@authority" "@target-uri" "signature-agent");created;expires;tag="web-bot-auth"',
    )
    const lines = {
      '"@method"': 'GET',
      ...AUTHORITY,
      '"@target-uri"': `${ORIGIN}/data`,
      '"signature-agent"': `"${BOT}"`,
    }
    expect(await decide(await signed({ lines }), { requireSignature: true })).toBe('allowed')
    expect(asked(await verify({ method: 'POST', body: 'text' }))).toContain(
      '"content-digest" "content-type")',
    )
  })

  it('is sent only where a new signature can help', async () => {
    const { verify } = guard()
    const request = await signed()
    expect(asked(await verify(request, { minTrust: 'L4' }))).toBeNull()
    expect(asked(await verify(request))).toContain('web-bot-auth')
    expect(asked(await verify(await signed({ agent: STRANGER })))).toBeNull()
    expect(asked(await verify({ headers: { 'x-agent-trust': 'junk' } }))).toBeNull()
  })
})

describe('reusableSignatures', () => {
  const reusing = webBotAuth({ operators: [{ ...operator, reusableSignatures: true }] })

  it.each([undefined, 'kept'])(
    'admits a signature again as a bearer, and stores nothing (nonce %s)',
    async (nonce) => {
      const store = memoryStore({ now })
      const claim = vi.spyOn(store, 'claim')
      const { verify, decide, clock } = guardWith(reusing, { store })
      const request = await signed({ nonce })
      for (const target of ['/a', '/b'])
        expect((await verify({ ...request, target })).agent.proof).toBe('bearer')
      expect(claim).not.toHaveBeenCalled()
      expect(await decide(request, { requireSignature: true })).toBe('signature_missing')
      clock.advance(306)
      expect(await decide(request)).toBe('signature_expired')
    },
  )

  it('still needs a good signature', async () => {
    expect(await guardWith(reusing).decide(await signed({ key: other, keyid: 'x' }))).toBe(
      'signature_invalid',
    )
  })
})

it.each([
  [{ unlisted: true }, /'refuse' or 'anonymous'/],
  [{ operators: [{ ...operator, reusableSignatures: 'yes' }] }, /must be a boolean/],
])('throws at set-up for %j', (options, message) => {
  expect(() => guard(options)).toThrow(message)
})
