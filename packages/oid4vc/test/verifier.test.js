import { createPresentationVerifier } from 'trustlatch/oid4vc'
import { describe, expect, it, vi } from 'vitest'
import { describeVectors, readVectors } from '../../../test/support/needs.js'
import { LIST, listEntry } from '../../formats/test/support/sd-jwt.js'
import {
  agentQuery,
  badgeQuery,
  createWorld,
  dcql,
  definition,
  descriptor,
  didOf,
  ISSUER,
} from './support/world.js'

/** Opens a session and posts what `reply(challenge)` gives as its `vp_token`. */
async function exchange(world, request, reply, fields) {
  const session = await world.verifier.request(request)
  const { state, ...challenge } = world.challengeOf(session)
  const token = await reply(challenge)
  const form = { state, vp_token: typeof token === 'string' ? token : JSON.stringify(token), ...fields }
  const response = await world.post(form)
  const result = await world.verifier.result(session.id)
  return { session, form, status: response.status, body: await response.json(), result }
}

function showAgent(world, { request = dcql(agentQuery()), issued, binding } = {}) {
  return exchange(world, request, async (challenge) => {
    const claims = { ...challenge, ...binding?.claims }
    return { agent: [await world.bind(await world.agentCredential(issued), { ...binding, claims })] }
  })
}

function showBadge(world, { issued, claims, signer } = {}) {
  return exchange(world, dcql(badgeQuery()), async (challenge) => ({
    badge: [await world.wrap([await world.badge(issued)], { ...challenge, ...claims }, signer)],
  }))
}

function expectFailure({ status, result }, policy, code) {
  expect([status, result.status, result.error.code, result.credentials]).toEqual([400, 'failed', code, []])
  expect(result.policies.filter(({ passed }) => !passed).map((entry) => entry.policy)).toEqual(
    policy ? [policy] : [],
  )
}

describe('a session', () => {
  it('is pending, then gives the claims and each policy by its id', async () => {
    const world = await createWorld()
    const { id } = await world.verifier.request(dcql(agentQuery()))
    expect(await world.verifier.result(id)).toEqual({ id, status: 'pending', credentials: [], policies: [] })

    const { status, body, result, session } = await showAgent(world)
    expect([status, body, result.status]).toEqual([200, {}, 'verified'])
    expect(result.credentials).toMatchObject([
      { queryId: 'agent', issuer: ISSUER, claims: { trust_level: 'L2' } },
    ])
    expect(result.policies.map(({ policy }) => policy)).toEqual([
      'signature',
      'time',
      'status',
      'holder-binding',
      'query',
    ])
    const response = await fetch(`${world.url}/result/${session.id}`)
    expect([response.headers.get('cache-control'), await response.json()]).toEqual(['no-store', result])
  })

  it('cannot be read with anything in its link', async () => {
    const world = await createWorld()
    const { session, form } = await showAgent(world)
    expect(session.url).not.toContain(session.id)
    expect((await fetch(`${world.url}/result/${form.state}`)).status).toBe(404)
  })

  it('takes one reply, also among processes that share a store', async () => {
    const onResult = vi.fn()
    const world = await createWorld({ onResult })
    const other = createPresentationVerifier({ ...world.settings, onResult })
    const session = await world.verifier.request(dcql(agentQuery()))
    const { state, ...claims } = world.challengeOf(session)
    const form = {
      state,
      vp_token: JSON.stringify({ agent: [await world.bind(await world.issue(), { claims })] }),
    }
    const replies = await Promise.all([world.verifier.receive(form), other.receive(form)])
    expect(replies.map(({ status }) => status).sort()).toEqual([200, 400])
    expect((await world.post({ state, error: 'access_denied' })).status).toBe(400)
    expect(onResult.mock.calls).toEqual([[await other.result(session.id)]])
  })

  it('expires, and so does its result', async () => {
    const world = await createWorld({ expiresIn: 60 })
    const { session: answered } = await showAgent(world)
    const { state } = world.challengeOf(await world.verifier.request(dcql(agentQuery())))
    world.clock.advance(60)
    expect((await world.post({ state, error: 'access_denied' })).status).toBe(400)
    expect(await world.verifier.result(answered.id)).toBeUndefined()
  })

  it("redirects by outcome, with a code that shows the browser to be the wallet's", async () => {
    const world = await createWorld()
    const redirects = {
      successRedirect: 'https://app.example/ok/{id}',
      errorRedirect: 'https://app.example/no?a=1',
    }
    const request = { ...dcql(agentQuery()), ...redirects }
    const { body, session, result } = await showAgent(world, { request })
    const { pathname, searchParams } = new URL(body.redirect_uri)
    expect(pathname).toBe(`/ok/${session.id}`)
    expect(
      await world.verifier.result(session.id, { responseCode: searchParams.get('response_code') }),
    ).toEqual(result)
    expect(await world.verifier.result(session.id, { responseCode: undefined })).toBeUndefined()
    expect((await fetch(`${world.url}/result/${session.id}?response_code=guess`)).status).toBe(404)
    const failed = await showAgent(world, { request, issued: { key: world.otherKey } })
    expect(failed.body.redirect_uri).toMatch(/^https:\/\/app.example\/no\?a=1&response_code=/)
  })

  it("records a wallet's own error, but none of its prose", async () => {
    const world = await createWorld()
    const { status, result } = await exchange(world, dcql(agentQuery()), () => '', { error: '<b>no</b>' })
    expect([status, result.status, result.error.code]).toEqual([200, 'failed', 'declined'])
    expect(result.error.detail).not.toContain('<b>')
  })

  it('keeps its result when the callback throws', async () => {
    const logger = { info() {}, warn() {}, error: vi.fn() }
    const world = await createWorld({ logger, onResult: () => Promise.reject(new Error('down')) })
    expect(await showAgent(world)).toMatchObject({ status: 200, result: { status: 'verified' } })
    expect(logger.error).toHaveBeenCalledOnce()
  })

  it('stays open through an outage of ours', async () => {
    const world = await createWorld()
    const { status, result, form, session } = await showAgent(world, {
      issued: { claims: { credentialStatus: listEntry() } },
    })
    expect([status, result.status]).toEqual([503, 'pending'])
    world.clock.advance(11)
    await world.publishList()
    expect((await world.post(form)).status).toBe(200)
    expect((await world.verifier.result(session.id)).status).toBe('verified')
  })

  it('reports a broken store as unavailable', async () => {
    const down = () => Promise.reject(new Error('down'))
    const { verifier, post, url } = await createWorld({
      store: { claim: down, add: down, get: down, set: down },
    })
    await expect(verifier.request(dcql(agentQuery()))).rejects.toMatchObject({
      name: 'Oid4vcError',
      code: 'unavailable',
    })
    expect((await post({ state: 'a'.repeat(22) })).status).toBe(503)
    expect((await fetch(`${url}/result/a`)).status).toBe(503)
  })
})

describe('an SD-JWT VC', () => {
  const claiming = (claims) => () => ({ issued: { claims } })
  const asking = (claims) => () => ({ request: dcql(agentQuery({ claims })) })

  it.each([
    ['signature', 'credential_invalid', ({ otherKey }) => ({ issued: { key: otherKey } })],
    ['signature', 'issuer_unknown', claiming({ iss: 'https://other.example' })],
    ['signature', 'credential_invalid', () => ({ issued: { header: { typ: 'JWT' } } })],
    ['signature', 'credential_invalid', () => ({ issued: { frame: { _sd: ['cnf'] } } })],
    ['signature', 'credential_invalid', claiming({ exp: undefined })],
    ['time', 'credential_expired', claiming({ exp: 1 })],
    ['audience', 'wrong_audience', claiming({ aud: 'https://other.example' })],
    ['status', 'revoked', claiming({ credentialStatus: listEntry() })],
    ['status', 'credential_invalid', claiming({ status: { other: {} } })],
    ['holder-binding', 'signature_invalid', ({ otherKey }) => ({ binding: { key: otherKey } })],
    ['holder-binding', 'signature_invalid', () => ({ binding: { claims: { nonce: 'another' } } })],
    ['holder-binding', 'signature_invalid', claiming({ cnf: undefined })],
    [
      'holder-binding',
      'wrong_audience',
      ({ responseUri }) => ({ binding: { claims: { aud: responseUri } } }),
    ],
    ['query', 'credential_invalid', claiming({ vct: 'other' })],
    ['query', 'credential_invalid', asking([{ path: ['colour'] }])],
    ['query', 'credential_invalid', asking([{ path: ['constructor'] }])],
    ['query', 'credential_invalid', asking([{ path: ['trust_level'], values: ['L3', 'L4'] }])],
  ])('fails the %s policy with %s (%#)', async (policy, code, change) => {
    const world = await createWorld()
    await world.publishList({ set: [9] })
    expectFailure(await showAgent(world, change(world)), policy, code)
  })

  it('needs key binding unless the query waives it', async () => {
    const world = await createWorld()
    const bare = async () => ({ agent: [await world.agentCredential()] })
    expectFailure(await exchange(world, dcql(agentQuery()), bare), 'holder-binding', 'signature_missing')
    const { result } = await exchange(
      world,
      dcql(agentQuery({ require_cryptographic_holder_binding: false })),
      bare,
    )
    expect([result.status, result.credentials[0].keyId]).toEqual(['verified', undefined])
  })

  it('cannot shed its disclosures and pass as a plain JWT', async () => {
    const world = await createWorld()
    const vc = { type: ['VerifiableCredential', 'Badge'], credentialSubject: {} }
    const [jwt] = (await world.issue({ claims: { vc } })).split('~')
    const reply = async (challenge) => ({ badge: [await world.wrap([jwt], challenge)] })
    expectFailure(await exchange(world, dcql(badgeQuery()), reply), 'signature', 'credential_invalid')
  })
})

describe('a jwt_vc_json credential', () => {
  it('verifies in a presentation by its subject', async () => {
    const world = await createWorld()
    const { result } = await showBadge(world)
    expect(result.credentials).toMatchObject([
      { format: 'jwt_vc_json', claims: { credentialSubject: { id: didOf(world.holderKey), grade: 3 } } },
    ])
  })

  it.each([
    ['signature', 'credential_invalid', ({ otherKey }) => ({ issued: { key: otherKey } })],
    ['signature', 'credential_invalid', () => ({ issued: { vc: { issuer: 'https://other.example' } } })],
    [
      'signature',
      'credential_invalid',
      () => ({ issued: { vc: { credentialSubject: { id: 'did:example:b' } } } }),
    ],
    ['time', 'credential_expired', () => ({ issued: { vc: { expirationDate: '2020-01-01T00:00:00Z' } } })],
    ['time', 'credential_invalid', () => ({ issued: { vc: { issuanceDate: '2090-01-01T00:00:00Z' } } })],
    ['status', 'revoked', () => ({ issued: { vc: { credentialStatus: listEntry() } } })],
    ['holder-binding', 'signature_invalid', ({ otherKey }) => ({ signer: { key: otherKey } })],
    ['holder-binding', 'signature_invalid', ({ otherKey }) => ({ signer: { key: otherKey, header: {} } })],
    ['holder-binding', 'signature_invalid', () => ({ issued: { claims: { sub: undefined } } })],
    ['holder-binding', 'signature_invalid', () => ({ claims: { nonce: 'another' } })],
    ['holder-binding', 'wrong_audience', () => ({ claims: { aud: 'https://other.example' } })],
    ['query', 'credential_invalid', () => ({ issued: { vc: { type: ['VerifiableCredential'] } } })],
  ])('fails the %s policy with %s (%#)', async (policy, code, change) => {
    const world = await createWorld()
    await world.publishList({ set: [9] })
    expectFailure(await showBadge(world, change(world)), policy, code)
  })

  it("has its subject's did:web and its status list fetched only once it has verified", async () => {
    const world = await createWorld()
    const [sub, location] = ['did:web:agent.example.com', 'https://agent.example.com/.well-known/did.json']
    world.documents.set(location, {
      id: sub,
      authentication: [{ id: '#a', publicKeyJwk: world.holderKey.publicJwk }],
    })
    await world.publishList()
    const issued = { claims: { sub }, vc: { credentialStatus: listEntry() } }
    const signer = { header: { kid: `${sub}#a` } }
    await showBadge(world, { issued: { ...issued, key: world.otherKey }, signer })
    expect(world.fetched).toEqual([])
    expect((await showBadge(world, { issued, signer })).result.status).toBe('verified')
    expect(world.fetched).toEqual([LIST, location])
  })
})

describe("the user's policies", () => {
  const policies = {
    german: ({ claims }) => (claims.owner.country === 'DE' ? undefined : { detail: 'The owner is abroad.' }),
    never: async () => ({ detail: 'No.' }),
  }
  const run = async (chosen, issued) =>
    showAgent(await createWorld({ policies }), {
      request: { ...dcql(agentQuery()), policies: chosen },
      issued,
    })

  it('all run by default, or as the request names them', async () => {
    expectFailure(await run(undefined), 'never', 'check_failed')
    expectFailure(await run({ agent: ['never'] }), 'never', 'check_failed')
    expect((await run(['german'])).result.policies.at(-1)).toEqual({
      queryId: 'agent',
      policy: 'german',
      passed: true,
    })
  })

  it('see nothing that failed a built-in one', async () => {
    expectFailure(await run(undefined, { claims: { exp: 1 } }), 'time', 'credential_expired')
  })

  it('let nobody in by throwing, or by returning false', async () => {
    const throwing = await createWorld({ policies: { own: () => JSON.parse('{') } })
    expect(await showAgent(throwing)).toMatchObject({ status: 503, result: { status: 'pending' } })
    const world = await createWorld({ policies: { own: () => false } })
    const { state, ...claims } = world.challengeOf(await world.verifier.request(dcql(agentQuery())))
    const token = JSON.stringify({ agent: [await world.bind(await world.issue(), { claims })] })
    await expect(world.verifier.receive({ state, vp_token: token })).rejects.toThrow(
      /must return nothing to pass/,
    )
  })
})

describe('a reply', () => {
  it.each([
    ['is no JSON', () => 'junk', 'malformed_request'],
    ['is empty', () => ({}), 'malformed_request'],
    ['has an unknown id', (good) => ({ agent: [good], other: ['junk'] }), 'malformed_request'],
    ['has no text', () => ({ agent: [{}] }), 'malformed_request'],
    ['has two credentials for one', (good) => ({ agent: [good, good] }), 'malformed_request'],
    ['has too many', (good) => ({ agent: Array(17).fill(good) }), 'malformed_request'],
    ['lacks a credential', (good) => ({ agent: [good] }), 'credential_missing'],
  ])('fails if its vp_token %s', async (_, shape, code) => {
    const world = await createWorld()
    const reply = async (claims) => shape(await world.bind(await world.issue(), { claims }))
    expectFailure(await exchange(world, dcql(agentQuery(), badgeQuery()), reply), undefined, code)
  })

  it('must hold only good credentials where several are allowed', async () => {
    const world = await createWorld()
    const withKeys = (keys) =>
      exchange(world, dcql(agentQuery({ multiple: true })), async (claims) => ({
        agent: await Promise.all(keys.map(async (key) => world.bind(await world.issue({ key }), { claims }))),
      }))
    expect((await withKeys([world.issuerKey, world.issuerKey])).result.credentials).toHaveLength(2)
    expectFailure(await withKeys([world.issuerKey, world.otherKey]), 'signature', 'credential_invalid')
  })

  it('to a presentation definition is read by its submission, and matched again', async () => {
    const world = await createWorld()
    const request = definition(
      descriptor('badge', { path: ['$.vc.credentialSubject.grade'], filter: { minimum: 3 } }),
    )
    const low = await world.badge({ vc: { credentialSubject: { grade: 1 } } })
    const pointAt = (index, id = 'd') => {
      const entry = { id: 'badge', path: '$', path_nested: { path: `$.verifiableCredential[${index}]` } }
      const fields = {
        presentation_submission: JSON.stringify({ definition_id: id, descriptor_map: [entry] }),
      }
      return exchange(
        world,
        request,
        async (claims) => world.wrap([low, await world.badge()], claims),
        fields,
      )
    }
    expect((await pointAt(1)).result.status).toBe('verified')
    expectFailure(await pointAt(0), 'query', 'credential_invalid')
    expectFailure(await pointAt(2), undefined, 'malformed_request')
    expectFailure(await pointAt(1, 'another'), undefined, 'malformed_request')
  })

  it('must be one small form, by POST, with a known state', async () => {
    const { responseUri, post, verifier, challengeOf } = await createWorld()
    const session = await verifier.request(dcql(agentQuery()))
    const { state } = challengeOf(session)
    const responses = [
      await fetch(responseUri),
      await fetch(responseUri, { method: 'POST', body: JSON.stringify({ state }) }),
      await post({ state: 'unknown', vp_token: '{}' }),
      await post(`state=${state}&state=${state}`),
      await verifier.receive({ state, vp_token: { parsed: 'object' } }),
      await verifier.receive({ state, vp_token: 'a'.repeat(2 ** 18) }),
      await post({ state, vp_token: 'a'.repeat(2 ** 18) }),
    ]
    expect(responses.map(({ status }) => status)).toEqual([405, 415, 400, 400, 400, 413, 413])
    expect((await verifier.result(session.id)).status).toBe('pending')
  })
})

describe('a mistake', () => {
  const options = { responseUri: 'https://api.example.com/response', issuers: [{ issuer: ISSUER }] }

  it.each([
    [{ responseUri: 'http://api.example.com' }, /responseUri must be an https URL/],
    [{ issuers: [] }, /issuers must be a list/],
    [{ issuers: [{ issuer: ISSUER, maxTrust: 'L1' }] }, /unknown key "maxTrust"/],
    [{ policies: { time() {} } }, /names other than/],
    [{ expiresIn: 0 }, /expiresIn/],
    [{ cache: { timeout: 0 } }, /cache.timeout/],
    [{ callback() {} }, /unknown key/],
  ])('in the options throws at set-up (%#)', (more, message) => {
    expect(() => createPresentationVerifier({ ...options, ...more })).toThrow(message)
  })

  const constrained = (more) => definition({ id: 'a', constraints: { fields: [{ path: ['$.a'] }], ...more } })

  it.each([
    [{}, /one of dcql and presentationDefinition/],
    [dcql(), /must list 1 to 16/],
    [dcql(agentQuery(), agentQuery()), /same "id"/],
    [dcql(agentQuery({ meta: {} })), /vct_values/],
    [dcql(agentQuery({ claim: [] })), /"claim" in a credential query/],
    [dcql(agentQuery({ claims: [{ path: ['a'], value: 1 }] })), /"value" in a claims query/],
    [dcql(agentQuery({ trusted_authorities: [] })), /trusted_authorities/],
    [dcql(agentQuery({ format: 'mso_mdoc' })), /mso_mdoc/],
    [{ ...dcql(agentQuery()), policies: ['unknown'] }, /it has none/],
    [{ ...dcql(agentQuery()), policies: { agents: [] } }, /unknown key "agents"/],
    [{ ...dcql(agentQuery()), successRedirect: 'javascript:0' }, /https/],
    [constrained({ is_holder: [] }), /is_holder/],
    [constrained({ same_subject: [] }), /same_subject/],
    [constrained({ subject_is_issuer: 'required' }), /subject_is_issuer/],
    [definition(descriptor('a', { path: ['$..a'] })), /JSONPath/],
    [definition(descriptor('a', { path: ['$.a'], filter: { pattern: '(a+)+$' } })), /pattern/],
    [definition(descriptor('a', { path: ['$.a'], filter: { not: {} } })), /"not" in a filter/],
  ])('in a request throws, by name (%#)', async (request, message) => {
    await expect(createPresentationVerifier(options).request(request)).rejects.toThrow(message)
  })
})

describeVectors("the SD-JWT VCs in the IETF's drafts", () => {
  it('are verified, with the printed claims', async () => {
    const { issuerKey: keys, cases } = readVectors('sd-jwt/examples.json')
    const credentials = cases.filter(({ claims }) => claims?.vct)
    expect(credentials).toHaveLength(3)
    for (const { sdJwt, now, claims } of credentials) {
      const world = await createWorld({ issuers: [{ issuer: claims.iss, keys }], now: () => now * 1000 })
      // Their key bindings answer another request.
      const query = agentQuery({
        meta: { vct_values: [claims.vct] },
        require_cryptographic_holder_binding: false,
      })
      const { result } = await exchange(world, dcql(query), () => ({ agent: [sdJwt.replace(/[^~]*$/, '')] }))
      expect(result.credentials[0].claims).toEqual(claims)
    }
  })
})
