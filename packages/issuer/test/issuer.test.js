import { inflateSync } from 'node:zlib'
import { calculateJwkThumbprint, decodeJwt, decodeProtectedHeader } from 'jose'
import { generateKey } from 'trustlatch/agent'
import { createIssuer } from 'trustlatch/issuer'
import { expect, it } from 'vitest'

const [current, old] = [await generateKey('EdDSA'), await generateKey()]
const config = {
  issuer: 'https://trust.example.com/',
  keys: [current.privateJwk, old.privateJwk],
  statusSize: 16,
}
const issuer = await createIssuer(config)
const grant = { subject: 'bot', trustLevel: 'L2', publicJwk: old.publicJwk }

it('publishes the public half of every key, and signs with the first', async () => {
  const kid = await calculateJwkThumbprint(current.publicJwk)
  expect(issuer.jwks().keys).toEqual([
    { ...current.publicJwk, kid, alg: 'EdDSA', use: 'sig' },
    { ...old.publicJwk, kid: expect.any(String), alg: 'ES256', use: 'sig' },
  ])
  expect(decodeProtectedHeader(await issuer.issue(grant))).toEqual({
    alg: 'EdDSA',
    typ: 'agent-trust+jwt',
    kid,
  })
})

it('writes the claims of the wire format', async () => {
  const claims = decodeJwt(
    await issuer.issue({ ...grant, scopes: ['a', 'b'], score: 5, maxDepth: 1, statusIndex: 15 }),
  )
  expect(claims).toEqual({
    iss: config.issuer,
    sub: 'bot',
    iat: expect.any(Number),
    exp: claims.iat + 3600,
    jti: expect.any(String),
    trust_level: 'L2',
    trust_score: 5,
    scope: 'a b',
    max_depth: 1,
    cnf: { jwk: old.publicJwk },
    status: { status_list: { idx: 15, uri: 'https://trust.example.com/.well-known/agent-trust-status' } },
  })
})

it('packs a status list from the lowest bit up', async () => {
  const { lst } = decodeJwt(await issuer.statusList(new Set([0, 9, 15]))).status_list
  expect([...inflateSync(Buffer.from(lst, 'base64url'))]).toEqual([0x01, 0x82])
  await expect(issuer.statusList([16])).rejects.toThrow('below statusSize')
})

it.each([
  [{ publicJwk: undefined }, 'must be bound'],
  [{ publicJwk: old.privateJwk }, 'no "d"'],
  [{ statusIndex: 16 }, 'below 16'],
  [{ trustLevel: undefined }, 'trust_level'],
  [{ scopes: ['a b'] }, 'without spaces'],
  [{ expiresIn: '1h' }, 'seconds'],
  [{ limits: { daily: '1' } }, 'limits'],
  [{ scopes: ['x'.repeat(16_000)] }, '16 KiB'],
])('refuses to issue what a verifier would refuse: case %#', async (change, message) => {
  await expect(issuer.issue({ ...grant, ...change })).rejects.toThrow(message)
})

it.each([
  [[current.publicJwk], 'must be a private'],
  [[{ ...old.privateJwk, d: current.privateJwk.d }], 'damaged'],
  [[current.privateJwk, current.publicJwk], 'same kid'],
])('refuses unusable keys at set-up: case %#', async (keys, message) => {
  await expect(createIssuer({ ...config, keys })).rejects.toThrow(message)
})
