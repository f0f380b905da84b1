import { createPrivateKey } from 'node:crypto'
import { verifyAgentTrust } from 'trustlatch/express'
import { expect, it } from 'vitest'
import { createWorld, ISSUER } from '../../../test/support/world.js'
import { createVerifier, memoryStore } from '../src/index.js'

const world = await createWorld()
const issuer = (more) => ({ issuers: [{ issuer: ISSUER, ...more }] })

it.each([
  [{ issuers: undefined }, /Pass issuers.*AGENT_TRUST_ISSUERS/],
  [{ origin: undefined }, /Pass origin.*AGENT_TRUST_ORIGIN/],
  [{ origin: 'api.example.com' }, /public URL/],
  [{ origin: ['https://a.example/x', 'https://a.example/y'] }, /same host/],
  [{ scope: ['a'] }, /Did you mean "scopes"/],
  [{ scopes: 'a' }, /list of names/],
  [{ scopes: ['a b'] }, /list of names/],
  [{ minTrust: 'l2' }, /'L0', 'L1'/],
  [{ minTrust: null }, /'L0', 'L1'/],
  [{ minScore: Number.NaN }, /0 to 100/],
  [{ optional: 'false' }, /boolean or a function/],
  [{ requireSignature: 'yes' }, /must be a boolean/],
  [{ mode: 'audit' }, /'enforce' or 'observe'/],
  [{ checks: [undefined] }, /list of functions/],
  [{ store: undefined, limits: { maxUses: 1 } }, /needs a store/],
  [{ store: new Map() }, /claim, add, get and set/],
  [{ cache: { maxAge: 1 } }, /Did you mean "keysMaxAge"/],
  [{ cache: { timeout: 0 } }, /above 0/],
  [{ clockTolerance: '5' }, /number of seconds/],
  [{ maxBodyBytes: '1mb' }, /whole number of bytes/],
  [{ maxCacheBytes: 100_000 }, /from 1 MiB to 2 GiB/],
  [{ maxCacheBytes: '96mb' }, /whole number of bytes/],
  [{ logger: console.log }, /pino/],
  [{ formats: [() => {}] }, /factory/],
  [{ policy: {} }, /fromOpenApi/],
  [{ verifier: world.verifier() }, /cannot stand beside "verifier"/],
  [{ issuers: [ISSUER] }, /must be an object/],
  [{ issuers: [{ issuer: ISSUER }, { issuer: ISSUER }] }, /twice/],
  [issuer({ issuer: 'http://trust.example.com' }), /https URL/],
  [issuer({ keysUrl: 'http://127.0.0.1.example.com/keys' }), /https URL/],
  [issuer({ keysUrl: `${ISSUER}/keys`, discovery: true }), /only one/],
  [issuer({ algorithms: ['HS256'] }), /ES256, EdDSA/],
  [issuer({ keys: { keys: [] } }), /no usable key/],
  [issuer({ keys: '-----BEGIN PUBLIC KEY-----\nAAAA\n-----END PUBLIC KEY-----' }), /no usable key/],
  [issuer({ keys: { ...world.key.publicJwk, y: world.key.publicJwk.x } }), /no usable key/],
])('a bad option throws at set-up and names the fix: case %#', (options, message) => {
  expect(() => verifyAgentTrust({ ...world.options, ...options })).toThrow(message)
})

it('refuses a private key as an issuer key without showing it', () => {
  const { privateJwk } = world.key
  const pem = createPrivateKey({ key: privateJwk, format: 'jwk' }).export({ type: 'pkcs8', format: 'pem' })
  for (const keys of [privateJwk, JSON.stringify(privateJwk), pem]) {
    expect(() => world.verifier(issuer({ keys }))).toThrow(
      /^trustlatch: "keys" holds a private key. Give only the public half$/,
    )
  }
})

it('keeps rules and verifier options apart where they cannot be one', () => {
  expect(() => createVerifier({ ...world.options, minTrust: 'L2' })).toThrow('unknown key "minTrust"')
  expect(() => memoryStore({ max: 1 })).toThrow('unknown key')
})
