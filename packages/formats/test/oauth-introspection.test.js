import { createHash } from 'node:crypto'
import { apiKeys } from 'trustlatch/formats/api-keys'
import { oauth } from 'trustlatch/formats/oauth'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { outcome } from '../../../test/support/world.js'
import { CLIENTS, createLogin, LOGIN } from './support/oauth.js'

const INTROSPECTION = { clientId: 'api', clientSecret: 'the-api-secret', url: `${LOGIN}/introspect` }

const create = (introspection, options, verifierOptions) =>
  createLogin({ introspection: { ...INTROSPECTION, ...introspection }, ...options }, verifierOptions)
const times = (count, make) => Promise.all(Array.from({ length: count }, (_, index) => make(index)))

describe('an opaque token', () => {
  it('costs one call per maxAge, however many requests come at once, and is then found revoked', async () => {
    const login = await create()
    const token = login.opaqueToken()
    expect(new Set((await times(20, () => login.call(token))).map(outcome))).toEqual(new Set(['allowed']))
    login.answers.clear()
    login.clock.advance(29)
    expect((await login.call(token)).agent).toMatchObject({ id: 'billing-app', onBehalfOf: { id: 'alice' } })
    expect(login.fetches).toHaveLength(1)
    login.clock.advance(1)
    expect([outcome(await login.call(token)), outcome(await login.call(token))]).toEqual([
      'revoked',
      'revoked',
    ])
    expect(login.fetches).toHaveLength(2)
  })

  it('is not used past its expiry, nor for longer because the clock was set back', async () => {
    const login = await create()
    const [short, long] = [login.opaqueToken({ exp: login.now() / 1000 + 10 }), login.opaqueToken()]
    for (const token of [short, long]) expect(outcome(await login.call(token))).toBe('allowed')
    login.answers.clear()
    login.clock.advance(16)
    expect(outcome(await login.call(short))).toBe('credential_expired')
    login.clock.advance(-600)
    expect(outcome(await login.call(long))).toBe('revoked')
  })

  it("is not among the agent's claims, even if the issuer repeats it", async () => {
    const login = await create()
    const token = 'a-token-that-is-its-own-id'
    const { agent } = await login.call(
      login.opaqueToken({ jti: token, access_token: token, tenant: 'acme' }, token),
    )
    expect(agent.claims.tenant).toBe('acme')
    expect(JSON.stringify(agent)).not.toContain(token)
  })

  it.each(['unsupported_token_type', 'invalid_token'])(
    'gets a 401 if the issuer answers 400 %s',
    async (error) => {
      const login = await create()
      login.fault = () => Response.json({ error }, { status: 400 })
      const verdict = await login.call('eyJhbGciOiJkaXIifQ..a.b.c')
      expect(verdict).toMatchObject({ status: 401, code: 'credential_invalid' })
      expect(verdict.headers['www-authenticate']).toContain('error="invalid_token"')
      expect(login.logs).toEqual([])
    },
  )

  it.each([
    [{ exp: undefined, iss: undefined }, 'allowed'],
    [{ exp: null, sub: null, nbf: null }, 'allowed'],
    [{ token_type: undefined }, 'allowed'],
    [{ active: false }, 'credential_invalid'],
    [{ exp: 1 }, 'credential_expired'],
    [{ iss: 'https://other.example.com' }, 'issuer_unknown'],
    [{ token_type: 'refresh_token' }, 'credential_invalid'],
    [{ token_use: 'refresh_token' }, 'credential_invalid'],
    [{ token_type: undefined, aud: [] }, 'credential_invalid'],
    [{ token_type: 'DPoP' }, 'credential_invalid'],
  ])('whose answer has %j gives %s', async (claims, expected) => {
    const login = await create({}, { allowMissingAudience: true })
    expect(outcome(await login.call(login.opaqueToken(claims)))).toBe(expected)
  })
})

describe('what is sent to the issuer', () => {
  it('is never a JWT, malformed text, or a token without the prefix', async () => {
    const login = await create({ prefix: 'at_' })
    expect(outcome(await login.call(login.token()))).toBe('allowed')
    for (const token of ['session', 'at_ "junk"', `at_${'a'.repeat(5000)}`]) {
      expect(outcome(await login.call(token))).toBe('credential_invalid')
    }
    expect(outcome(await login.call(login.opaqueToken({}, 'at_a+b/c=')))).toBe('allowed')
    expect(login.fetches.filter(({ method }) => method === 'POST')).toHaveLength(1)
  })

  it("is never an API key or another issuer's JWT, even with no prefix", async () => {
    const hash = createHash('sha256').update('tlk_key').digest('hex')
    const formats = [
      oauth({ issuer: LOGIN, clients: CLIENTS, introspection: INTROSPECTION }),
      apiKeys({ keys: [{ hash, id: 'script', trustLevel: 'L1' }], prefix: 'tlk_' }),
    ]
    const login = await createLogin({}, { formats })
    expect((await login.call('tlk_key')).agent.id).toBe('script')
    expect(outcome(await login.call('tlk_mistyped'))).toBe('credential_invalid')
    expect(outcome(await login.call(login.token({ iss: 'https://other.example.com' })))).toBe(
      'issuer_unknown',
    )
    expect(login.fetches).toEqual([])
  })
})

describe('the budget of calls', () => {
  it('bounds those for junk, and keeps serving a caller who is already in', async () => {
    const login = await create({ maxAge: 1 })
    const known = login.opaqueToken()
    await login.call(known)
    login.clock.advance(1)
    const flood = await times(500, (index) => login.call(`junk-${index}`))
    expect(flood.filter(({ status }) => status === 401)).toHaveLength(100)
    expect(flood.filter(({ status }) => status === 503)).toHaveLength(400)
    expect(outcome(await login.call(known))).toBe('allowed')
    expect(login.fetches).toHaveLength(102)

    login.clock.advance(1)
    await times(500, (index) => login.call(`more-junk-${index}`))
    expect(login.fetches).toHaveLength(112)
  })

  it('is not used up by good tokens, or by one bad token that is repeated', async () => {
    const login = await create()
    for (let count = 0; count < 150; count++) {
      expect(outcome(await login.call(login.opaqueToken()))).toBe('allowed')
      expect(outcome(await login.call('junk'))).toBe('credential_invalid')
    }
    expect(login.fetches).toHaveLength(151)
  })
})

it.each([
  ['is unreachable', () => Promise.reject(new Error('connection refused'))],
  ['never answers', () => new Promise(() => {})],
  ['answers 500', () => new Response('{"active":true}', { status: 500 })],
  ['blames the request', () => Response.json({ error: 'invalid_request', active: true }, { status: 400 })],
  ['redirects', () => Response.redirect('https://other.example.com', 307)],
  ['answers with a page', () => new Response('<html>')],
  ['answers with "true" as text', () => Response.json({ active: 'true' })],
  ['answers at great length', () => Response.json({ active: true, filler: 'x'.repeat(70_000) })],
])('an issuer that %s gives a 503, one log line without secrets, and then recovers', async (_, fault) => {
  const login = await create({}, {}, { cache: { timeout: 0.2 } })
  const [known, fresh] = [login.opaqueToken(), login.opaqueToken()]
  await login.call(known)
  login.clock.advance(30)
  login.fault = fault
  for (const token of [known, fresh, known]) {
    expect(await login.call(token)).toMatchObject({ status: 503, code: 'status_unavailable' })
  }
  expect(login.fetches.map(({ redirect }) => redirect)).toEqual(['manual', 'manual', 'manual'])
  expect(login.logs).toHaveLength(1)
  expect(JSON.stringify(login.logs)).not.toMatch(new RegExp(`${known}|${INTROSPECTION.clientSecret}`))

  login.fault = undefined
  login.clock.advance(1)
  expect(outcome(await login.call(known))).toBe('allowed')
})

it('names a wrong secret of the API on the console, once, if there is no logger', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  onTestFinished(() => warn.mockRestore())
  const login = await create({}, {}, { logger: undefined })
  login.fault = () => Response.json({ error: 'invalid_token' }, { status: 401 })
  for (const token of ['a', 'b']) expect(outcome(await login.call(token))).toBe('status_unavailable')
  expect(warn.mock.calls).toEqual([[expect.stringContaining('introspection.clientId and clientSecret')]])
})
