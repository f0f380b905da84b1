import { constants, createHash, createPublicKey, generateKeyPairSync } from 'node:crypto'
import { AgentIdentity, generateKey } from 'trustlatch/agent'
import { webBotAuth, webBotAuthCredential } from 'trustlatch/formats/web-bot-auth'
import { describe, expect, it, vi } from 'vitest'
import * as original from 'web-bot-auth'
import { signerFromJWK, verifierFromJWK } from 'web-bot-auth/crypto'
import { FRAMEWORKS, serveApp } from '../../../test/support/apps.js'
import { expectRefusal, listen } from '../../../test/support/http.js'
import { describeVectors, readVectors } from '../../../test/support/needs.js'
import { ORIGIN } from '../../../test/support/world.js'
import { inspect } from '../src/web-bot-auth/inspect.ts'
import { parseSignatureAgent } from '../src/web-bot-auth/signature-agent.ts'
import { at, expectInspectorRobust, expectRobust, mutationsOf } from './support/verify.js'
import {
  AUTHORITY,
  BOT,
  guard,
  member,
  now,
  operator,
  other,
  own,
  STRING,
  seconds,
  signed,
  TARGET,
  WELL_KNOWN,
} from './support/web-bot-auth.js'

describe('Signature-Agent', () => {
  const typed = `"${BOT}";type=directory`
  it.each([
    ['as a string', {}, 'allowed'],
    [
      'as a member under the label',
      { agent: `sig1="${BOT}"`, lines: { ...AUTHORITY, ...member('sig1') } },
      'allowed',
    ],
    [
      'as a typed member under another name',
      { agent: `a=${typed}`, lines: { ...AUTHORITY, ...member('a', typed) } },
      'allowed',
    ],
    ['as a dictionary covered whole', { agent: `a="${BOT}"` }, 'allowed'],
    [
      'with the full URL of the directory',
      { agent: `"https://BOT.example.com:443${WELL_KNOWN}?v=2"` },
      'allowed',
    ],
    ['absent', { agent: null, lines: AUTHORITY }, 'signature_invalid'],
    ['not covered', { lines: AUTHORITY }, 'signature_invalid'],
    ['of an unknown type', { agent: `sig1="${BOT}";type=other` }, 'signature_invalid'],
    [
      'with only a stranger covered',
      {
        agent: `sig1="${BOT}", a="https://a.example"`,
        lines: { ...AUTHORITY, ...member('a', '"https://a.example"') },
      },
      'issuer_unknown',
    ],
    ["on another of the operator's paths", { agent: `"${BOT}/uploads/keys.json"` }, 'issuer_unknown'],
    ['on a look-alike host', { agent: `"${BOT}.example.net"` }, 'issuer_unknown'],
    ['with a repeated member', { agent: `sig1="https://a.example", sig1="${BOT}"` }, 'malformed_request'],
    ['with a member after the string', { agent: `"${BOT}", a="${BOT}"` }, 'malformed_request'],
    ['oversize', { agent: `"${BOT}/${'a'.repeat(17_000)}"` }, 'too_large'],
  ])('%s', async (_, options, expected) => {
    expect(await guard().decide(await signed(options), { optional: true })).toBe(expected)
  })
})

describe('under rebuiltQuery', () => {
  it('its signer is admitted with a query in another spelling', async () => {
    const credential = webBotAuthCredential({ url: BOT })
    const agent = new AgentIdentity({ credential, privateJwk: own.privateJwk, now })
    const call = { target: '/data?ids=1%2C2', headers: await agent.sign({ url: `${ORIGIN}/data?ids=1,2` }) }
    expect(await guard().decide(call)).toBe('signature_invalid')
    expect(await guard({}, { rebuiltQuery: true }).decide(call)).toBe('allowed')
  })

  it('a signature without a nonce works once, however the query is spelled', async () => {
    const lines = { ...AUTHORITY, ...STRING, '"@query"': '?ids=1,2' }
    const call = await signed({ lines, nonce: undefined, headers: { 'agent-signature-query': '?ids=1,2' } })
    const { decide } = guard({}, { rebuiltQuery: true })
    expect(await decide({ ...call, target: '/data?ids=1%2C2' })).toBe('allowed')
    expect(await decide({ ...call, target: '/data?ids=1%2c2' })).toBe('replayed')
  })
})

describe('the signature', () => {
  const visa = { tag: 'agent-payer-auth', lines: { ...AUTHORITY, '"@path"': '/data', ...STRING } }
  it.each([
    ['for another host', { lines: { '"@authority"': 'other.example.com', ...STRING } }, 'signature_invalid'],
    ['for no host', { lines: STRING }, 'signature_invalid'],
    ['with no expires', { expires: undefined }, 'signature_invalid'],
    ['lasting a day', { expires: seconds + 86_400 }, 'allowed'],
    ['lasting longer', { expires: seconds + 86_401 }, 'signature_invalid'],
    ['that has expired', { created: seconds - 60, expires: seconds - 6 }, 'signature_expired'],
    ['from the future', { created: seconds + 6 }, 'signature_expired'],
    ["with the key's kid as its keyid", { keyid: 'key-1' }, 'allowed'],
    ['with a keyid that is neither thumbprint nor kid', { keyid: 'key-2' }, 'signature_invalid'],
    ['with an HMAC as its alg', { alg: 'hmac-sha256' }, 'signature_invalid'],
    ["with another party's tag", { tag: 'other' }, 'credential_missing'],
    ["with Visa's tag for checkout", visa, 'allowed'],
    [
      "with Visa's tag for browsing, and a kid",
      { ...visa, tag: 'agent-browser-auth', keyid: 'key-1' },
      'allowed',
    ],
    ["with Visa's tag and no path", { tag: visa.tag }, 'signature_invalid'],
    ["with Visa's tag and no nonce", { ...visa, nonce: undefined }, 'signature_invalid'],
    ["with Visa's tag, lasting over 8 minutes", { ...visa, expires: seconds + 481 }, 'signature_invalid'],
    ["in the spelling of Visa's sample", { ...visa, keyId: 'key-1' }, 'malformed_request'],
  ])('%s', async (_, options, expected) => {
    const { decide } = guard({ operators: [{ ...operator, keys: { ...own.publicJwk, kid: 'key-1' } }] })
    expect(await decide(await signed(options))).toBe(expected)
  })

  it('is held to maxLifetime', async () => {
    expect(await guard({ maxLifetime: 299 }).decide(await signed())).toBe('signature_invalid')
  })

  it('with no nonce is still good for one request, on any route and until it expires', async () => {
    const { decide, clock } = guard()
    const request = await signed({ nonce: undefined, expires: seconds + 86_400 })
    expect(await decide(request)).toBe('allowed')
    clock.advance(86_400)
    expect(await decide({ ...request, target: '/other' })).toBe('replayed')
  })

  it('counts as a signature only if it covers the whole request', async () => {
    const digest = `sha-256=:${createHash('sha256').update('{}').digest('base64')}:`
    const headers = { 'content-digest': digest, 'content-type': 'application/json' }
    const body = { '"content-digest"': digest, '"content-type"': 'application/json' }
    const judge = async (lines, text) => {
      const request = await signed({ lines: { ...lines, ...STRING }, headers })
      const verdict = await guard().verify({ ...request, method: 'POST', body: text })
      return verdict.agent?.proof ?? verdict.code
    }
    expect(await judge(AUTHORITY, '{}')).toBe('possession')
    expect(await judge(TARGET, '{}')).toBe('possession')
    expect(await judge({ ...TARGET, '"content-digest"': digest }, '{}')).toBe('possession')
    expect(await judge({ ...TARGET, ...body }, '{}')).toBe('signature')
    expect(await judge(TARGET, undefined)).toBe('signature')
    expect(await judge({ ...AUTHORITY, ...body }, '{ }')).toBe('signature_invalid')
    expect(await judge({ ...TARGET, ...body }, undefined)).toBe('signature_invalid')
  })

  it("is found beside an unknown operator's", async () => {
    const agent = `a="https://a.example", b="${BOT}"`
    const first = await signed({ key: other, agent, label: 'a' })
    const second = await signed({ agent, label: 'b' })
    const both = (name) => ({ [name]: `${first.headers[name]}, ${second.headers[name]}` })
    const headers = { 'signature-agent': agent, ...both('signature'), ...both('signature-input') }
    expect(await guard().decide({ headers })).toBe('allowed')
  })

  it('may be RSA-PSS, but not PKCS #1', async () => {
    const pair = generateKeyPairSync('rsa', { modulusLength: 2048 })
    const [privateJwk, publicJwk] = [pair.privateKey, pair.publicKey].map((key) =>
      key.export({ format: 'jwk' }),
    )
    const keys = pair.publicKey.export({ type: 'spki', format: 'pem' })
    const { decide } = guard({ operators: [{ ...operator, keys }] })
    const padding = { padding: constants.RSA_PKCS1_PSS_PADDING, saltLength: 64 }
    expect(await decide(await signed({ key: { privateJwk, publicJwk, hash: 'sha512', padding } }))).toBe(
      'allowed',
    )
    const pkcs1 = { key: { privateJwk, publicJwk, hash: 'sha256' }, alg: 'rsa-v1_5-sha256' }
    expect(await decide(await signed(pkcs1))).toBe('signature_invalid')
  })

  it.each([
    ['no parameters', {}],
    ['its parameters', { hashAlgorithm: 'sha512', mgf1HashAlgorithm: 'sha512', saltLength: 64 }],
  ])('may be by a key whose PEM says RSA-PSS, with %s', async (_, parameters) => {
    const { publicKey, privateKey } = generateKeyPairSync('rsa-pss', { modulusLength: 2048, ...parameters })
    // The modulus comes just before the five bytes of the exponent.
    const n = publicKey.export({ type: 'spki', format: 'der' }).subarray(-261, -5).toString('base64url')
    const padding = { key: privateKey, saltLength: 64 }
    const key = { ...own, publicJwk: { kty: 'RSA', n, e: 'AQAB' }, hash: 'sha512', padding }
    const keys = [publicKey, createPublicKey({ key: own.publicJwk, format: 'jwk' })]
      .map((each) => each.export({ type: 'spki', format: 'pem' }))
      .join('')
    const { decide } = guard({ operators: [{ ...operator, keys }] })
    expect([await decide(await signed({ key })), await decide(await signed())]).toEqual([
      'allowed',
      'allowed',
    ])
    const secret = keys + privateKey.export({ type: 'pkcs8', format: 'pem' })
    expect(() => guard({ operators: [{ ...operator, keys: secret }] })).toThrow(/private key/)
  })

  it.each(['signature-agent', 'signature-input', 'signature'])(
    'gets a coded refusal however %s is mutated',
    async (name) => {
      const { headers } = await signed({ agent: `sig1="${BOT}"`, lines: { ...AUTHORITY, ...member('sig1') } })
      const build = (value) => ({ headers: { ...headers, [name]: value } })
      await expectRobust(guard(), mutationsOf(headers[name]), build, BOT)
    },
  )
})

describe('key directories', () => {
  function fetching(documents, urls = [BOT]) {
    const fetch = vi.fn(async (url) =>
      documents[url] ? Response.json(documents[url]) : new Response(null, { status: 500 }),
    )
    return { fetch, ...guard({ operators: urls.map((url) => ({ url, trustLevel: 'L2' })) }, { fetch }) }
  }
  const listing = (...keys) => ({ [BOT + WELL_KNOWN]: { keys } })

  it('are fetched once, and never from a place that only the caller names', async () => {
    const { decide, fetch } = fetching(listing(own.publicJwk))
    const requests = await Promise.all([
      signed(),
      signed({ agent: `"${BOT}?next=1"` }),
      signed({ agent: '"https://a.example"' }),
    ])
    expect(await Promise.all(requests.map((request) => decide(request)))).toEqual([
      'allowed',
      'allowed',
      'issuer_unknown',
    ])
    expect(fetch.mock.calls.map(([url]) => url)).toEqual([BOT + WELL_KNOWN])
  })

  it("never let one operator's key pass under another's name", async () => {
    const url = 'https://a.example/keys.json'
    const { decide } = fetching({ ...listing(own.publicJwk), [url]: { keys: [other.publicJwk] } }, [BOT, url])
    expect(await decide(await signed({ key: other, agent: `"${url}"` }))).toBe('allowed')
    expect(await decide(await signed({ key: other }))).toBe('signature_invalid')
  })

  it('are asked again for a new key once per cooldown, and replaced whole', async () => {
    const documents = listing(own.publicJwk)
    const { decide, fetch } = fetching(documents)
    expect(await decide(await signed())).toBe('allowed')
    Object.assign(documents, listing(other.publicJwk))
    expect(await decide(await signed({ key: other }))).toBe('allowed')
    expect([await decide(await signed()), await decide(await signed())]).toEqual([
      'signature_invalid',
      'signature_invalid',
    ])
    expect(fetch).toHaveBeenCalledTimes(2)
  })

  it('outlast a failed fetch, and are an outage without a copy', async () => {
    const documents = listing(own.publicJwk)
    const { decide, clock } = fetching(documents)
    expect(await decide(await signed())).toBe('allowed')
    delete documents[BOT + WELL_KNOWN]
    clock.advance(600)
    expect(await decide(await signed({ expires: seconds + 900 }))).toBe('allowed')
    expect(await fetching(documents).decide(await signed())).toBe('keys_unavailable')
  })

  it.each([
    [{ alg: 'ed25519', nbf: seconds, exp: seconds + 1 }, 'allowed'],
    [{ nbf: seconds + 60 }, 'signature_invalid'],
    [{ exp: seconds - 60 }, 'signature_invalid'],
    [{ exp: 'never' }, 'signature_invalid'],
  ])('judge a key with %j, as configured keys do: %s', async (members, expected) => {
    const keys = { ...own.publicJwk, ...members }
    expect(await fetching(listing(keys)).decide(await signed())).toBe(expected)
    expect(await guard({ operators: [{ ...operator, keys }] }).decide(await signed())).toBe(expected)
  })

  it("may be client metadata, whose keys are on the operator's own origin", async () => {
    const url = `${BOT}/card`
    const set = { keys: [own.publicJwk] }
    const judge = async (card) => {
      const { decide } = fetching({ [url]: card, [`${BOT}/jwks`]: set, 'https://a.example/jwks': set }, [url])
      return decide(await signed({ agent: `sig1="${url}";type=cimd` }))
    }
    expect(await judge({ jwks: set })).toBe('allowed')
    expect(await judge({ jwks_uri: `${BOT}/jwks` })).toBe('allowed')
    expect(await judge({ jwks_uri: 'https://a.example/jwks' })).toBe('keys_unavailable')
  })

  it("may not list RFC 9421's test key, whose private half is public", async () => {
    const publicJwk = { kty: 'OKP', crv: 'Ed25519', x: 'JrQLj5P_89iXES9-vFgrIy29clF9CC_oPPsw3c5D0bs' }
    const key = { publicJwk, privateJwk: { ...publicJwk, d: 'n4Ni-HpISpVObnQMW0wOhCKROaIKqKtW_2ZYb2p9KcU' } }
    expect(await fetching(listing(publicJwk)).decide(await signed({ key }))).toBe('signature_invalid')
    expect(await guard({ operators: [{ ...operator, keys: publicJwk }] }).decide(await signed({ key }))).toBe(
      'allowed',
    )
  })
})

describe('with the web-bot-auth package', () => {
  it.each(FRAMEWORKS)('its signer gets into %s, once per signature', async (framework) => {
    const url = await listen((request, response) =>
      response.end(request.url === WELL_KNOWN ? JSON.stringify({ keys: [own.publicJwk] }) : ''),
    )
    const formats = [webBotAuth({ operators: [{ url, trustLevel: 'L1' }] })]
    const app = await serveApp(framework, { guard: { origin: 'loopback', formats } })
    const request = new Request(`${app.url}/data`, { headers: { 'signature-agent': `"${url}"` } })
    const period = { created: new Date(), expires: new Date(Date.now() + 300_000) }
    const fields = await original.signatureHeaders(request, await signerFromJWK(own.privateJwk), period)
    for (const [name, value] of Object.entries(fields)) request.headers.set(name, value)
    expect(await (await fetch(request)).json()).toEqual({ id: url })
    await expectRefusal(app, fetch(request), 401, 'replayed')
  })

  it.each(['/data?page=2', '/data'])(
    'its verifier accepts what AgentIdentity signs for %s',
    async (target) => {
      const credential = webBotAuthCredential({ url: BOT })
      const headers = await new AgentIdentity({ credential, privateJwk: own.privateJwk }).sign({
        url: ORIGIN + target,
      })
      const verifier = await verifierFromJWK(own.publicJwk)
      const verify = (sent) => original.verify(new Request(ORIGIN + sent, { headers }), verifier)
      await expect(verify(target)).resolves.toBeUndefined()
      await expect(verify(target.replace('data', 'other'))).rejects.toThrow()
      await expect(verify('/data?page=3')).rejects.toThrow()
    },
  )
})

describe('webBotAuthCredential', () => {
  it('signs the dictionary shape, and with a P-256 key', async () => {
    const { privateJwk, publicJwk: keys } = await generateKey()
    const credential = webBotAuthCredential({ url: BOT, shape: 'dictionary' })
    const headers = await new AgentIdentity({ credential, privateJwk, now }).sign({ url: `${ORIGIN}/data` })
    expect(headers['signature-agent']).toBe(`sig1="${BOT}"`)
    const { decide } = guard({ operators: [{ ...operator, keys }] })
    expect(await decide({ headers }, { requireSignature: true })).toBe('allowed')
  })

  it('needs a key and an https URL', async () => {
    expect(() => webBotAuthCredential({ url: 'bot.example.com' })).toThrow(/https/)
    const agent = new AgentIdentity({ credential: webBotAuthCredential({ url: BOT }) })
    await expect(agent.sign({ url: ORIGIN })).rejects.toThrow(/privateJwk/)
  })
})

it.each([
  [{ operators: [] }, /one or more/],
  [{ operators: [{ ...operator, url: 'http://bot.example.com' }] }, /https/],
  [{ operators: [{ url: BOT }] }, /trustLevel/],
  [{ operators: [{ ...operator, keys: own.privateJwk }] }, /private key/],
  [{ operators: [{ ...operator, keys: { kty: 'oct', k: 'c2VjcmV0' } }] }, /no usable key/],
  [{ operators: [operator, { ...operator, url: BOT + WELL_KNOWN }] }, /listed twice/],
  [{ maxLifetime: 0 }, /maxLifetime/],
])('webBotAuth throws at set-up for settings that cannot work (%#)', (options, message) => {
  expect(() => guard(options)).toThrow(message)
})

it('inspect reads header lines, or Signature-Input alone', async () => {
  const { headers } = await signed({ agent: `sig1="${BOT}"`, lines: { ...AUTHORITY, ...member('sig1') } })
  const text = Object.entries(headers)
    .map((line) => line.join(': '))
    .join('\r\n')
  expect(inspect(text)).toMatchObject({ format: 'web-bot-auth', subject: BOT, expiresAt: seconds + 300 })
  expect(inspect(headers['signature-input']).details.components).toEqual([
    '@authority',
    'signature-agent;key=sig1',
  ])
  expect(inspect((await signed({ tag: 'other' })).headers['signature-input'])).toBeUndefined()
  expectInspectorRobust(inspect, text)
})

describeVectors('the Web Bot Auth vectors', () => {
  const url = 'https://signature-agent.test'
  const trusting = (keys, time) =>
    guard(
      { operators: [{ ...operator, url, keys }], maxLifetime: 4e9 },
      { ...at(time), origin: 'https://example.com' },
    )
  const draft = readVectors('web-bot-auth/ietf-draft-01.json')
  const cloudflare = ['v1', 'v2'].flatMap((name) =>
    readVectors(`web-bot-auth/web_bot_auth_architecture_${name}.json`),
  )

  it.each(draft.cases.filter(({ message }) => message.method))('$name', async ({ keyid, message }) => {
    const { verify } = trusting({ keys: Object.values(draft.keys) }, draft.now * 1000)
    const { agent } = await verify({ ...message, target: message.url.replace('https://example.com', '') })
    expect(agent).toMatchObject({ id: url, keyId: keyid, proof: 'possession' })
  })

  it.each(cloudflare)("Cloudflare's $key.kty case with Signature-Agent $signature_agent", async (vector) => {
    const { kty, crv, x, n, e, alg } = vector.key
    const headers = { signature: vector.signature, 'signature-input': vector.signature_input }
    if (vector.signature_agent) headers['signature-agent'] = vector.signature_agent
    const { decide } = trusting({ kty, crv, x, n, e, alg }, vector.created_ms)
    expect(await decide({ headers })).toBe(vector.signature_agent ? 'allowed' : 'signature_invalid')
  })

  it.each(readVectors('web-bot-auth/web_bot_auth_signature_agent_v1.json'))(
    'parses $name',
    ({ header, entries }) => {
      expect([...parseSignatureAgent(header)]).toEqual(entries.map(({ label, uri }) => [label, uri]))
    },
  )
})
