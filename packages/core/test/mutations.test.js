// Whatever is mutated, the answer is a verdict with a code, and nothing is logged as unexpected.
import { deflateSync } from 'node:zlib'
import fc from 'fast-check'
import { expect, it } from 'vitest'
import { runsOf } from '../../../test/support/needs.js'
import { bearing, createWorld, forge, ISSUER, ORIGIN } from '../../../test/support/world.js'
import { memoryStore } from '../src/index.js'

const world = await createWorld()
const root = await world.agent({ scopes: ['a:*'], maxDepth: 1, limits: { rate: { max: 9, perSeconds: 1 } } })
const child = await root.child()

const edit = fc.record({
  at: fc.nat({ max: 1e6 }).map((n) => n * 7919),
  cut: fc.nat(4),
  insert: fc.stringMatching(/^[ -~]{0,4}$/),
})
const apply = (text, { at, cut, insert }) =>
  text.slice(0, at % text.length) + insert + text.slice((at % text.length) + cut)
const json = fc.jsonValue({ maxDepth: 2 })
const members = (names) => fc.dictionary(fc.constantFrom(...names.split(' ')), json, { maxKeys: 2 })

async function verify(request, options) {
  const errors = []
  const logger = { info() {}, warn() {}, error: (_, message) => errors.push(message) }
  const verdict = await world.verifier({ store: memoryStore(), logger, ...options }).verify(request)
  expect(errors.filter((message) => !message.startsWith('could not fetch'))).toEqual([])
  if (!verdict.allowed)
    expect(await verdict.toResponse().json()).toMatchObject({ code: verdict.code, status: verdict.status })
  return verdict
}

it('never admits a request whose chain, digest or type was edited', async () => {
  const { headers } = await child.request('/data', { method: 'POST', body: 'text' })
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom('x-agent-trust', 'content-digest', 'content-type'),
      edit,
      async (name, change) => {
        const edited = new Headers(headers)
        edited.set(name, apply(headers.get(name), change))
        const verdict = await verify(
          new Request(`${ORIGIN}/data`, { method: 'POST', headers: edited, body: 'text' }),
        )
        expect(verdict.status).toBe(edited.get(name) === headers.get(name) ? undefined : 401)
      },
    ),
  )
})

it('admits an edited signature header only if it says the same', async () => {
  const headers = await root.sign({ url: `${ORIGIN}/data` })
  const [, ...parts] = /created=(\d+);nonce="(.*)";keyid="(.*)";tag.*sig=:(.{84})/.exec(
    headers['agent-signature'],
  )
  await fc.assert(
    fc.asyncProperty(edit, async (change) => {
      const signature = apply(headers['agent-signature'], change)
      const verdict = await verify(
        new Request(`${ORIGIN}/data`, { headers: { ...headers, 'agent-signature': signature } }),
      )
      if (verdict.allowed) for (const part of parts) expect(signature).toContain(part)
      else expect([400, 401]).toContain(verdict.status)
    }),
    { numRuns: runsOf(400) },
  )
})

it('judges an edited token the same whether or not the original is cached', async () => {
  const token = await world.token()
  const warm = world.verifier()
  await fc.assert(
    fc.asyncProperty(edit, async (change) => {
      expect((await warm.verify(bearing(token))).allowed).toBe(true)
      const edited = apply(token, change)
      expect((await warm.verify(bearing(edited))).code).toBe((await verify(bearing(edited))).code)
    }),
  )
})

it('judges a well-signed token with any value in any claim', async () => {
  const claims = fc.oneof(
    members(
      'iss sub aud exp nbf iat trust_level trust_score scope scopes cnf status limits wallets max_depth',
    ),
    fc.record({ limits: members('currency maxAmount rate maxUses hours networks countries') }),
  )
  await fc.assert(
    fc.asyncProperty(claims, async (changed) => {
      expect([undefined, 401, 403]).toContain((await verify(bearing(await world.token(changed)))).status)
    }),
    { numRuns: runsOf(400) },
  )
})

it('judges under any edit of a key set', async () => {
  const token = await world.token()
  const [key] = world.issuer.jwks().keys
  const document = fc.oneof(
    edit.map((change) => apply(JSON.stringify({ keys: [key] }), change)),
    members('kty crv x y kid alg use key_ops n e d').map((changed) =>
      JSON.stringify({ keys: [{ ...key, ...changed }] }),
    ),
  )
  await fc.assert(
    fc.asyncProperty(document, async (text) => {
      const verdict = await verify(bearing(token), {
        issuers: [{ issuer: ISSUER }],
        fetch: async () => new Response(text),
      })
      if (verdict.allowed) expect(text).toContain(key.x)
      else expect(['credential_invalid', 'keys_unavailable']).toContain(verdict.code)
    }),
  )
})

it('never admits a revoked token under an edit of its status list', async () => {
  const uri = `${ISSUER}/list`
  const token = await world.token({ status: { status_list: { idx: 3, uri } } })
  const list = { bits: 1, lst: deflateSync(Buffer.alloc(64, 0xff)).toString('base64url') }
  const sign = (claims) =>
    forge(world.key.privateJwk, { typ: 'statuslist+jwt' }, { sub: uri, status_list: list, ...claims })
  const document = fc.oneof(
    edit.map(async (change) => apply(await sign(), change)),
    edit.map((change) => sign({ status_list: { ...list, lst: apply(list.lst, change) } })),
    members('sub iss iat exp ttl status_list').map(sign),
  )
  await fc.assert(
    fc.asyncProperty(document, async (text) => {
      const { code } = await verify(bearing(token), { fetch: async () => new Response(await text) })
      expect(['revoked', 'status_unavailable']).toContain(code)
    }),
  )
})
