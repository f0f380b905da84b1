import { createPublicKey, sign, verify } from 'node:crypto'
import { Openid4vpClient, Openid4vpVerifier } from '@openid4vc/openid4vp'
import { SDJwtInstance } from '@sd-jwt/core'
import { DcqlQuery } from 'dcql'
import fc from 'fast-check'
import { importJWK, jwtVerify } from 'jose'
import { createWallet, Oid4vcError } from 'trustlatch/oid4vc'
import { describe, expect, it, vi } from 'vitest'
import { runsOf } from '../../../test/support/needs.js'
import { hasher } from '../../formats/test/support/sd-jwt.js'
import { peerCallbacks } from './support/peer-issuer.js'
import {
  agentQuery,
  badgeQuery,
  createWorld,
  dcql,
  definition,
  descriptor,
  serve,
  VCT,
} from './support/world.js'

function peerSdJwt({ issuerKey, holderKey }) {
  const dsaEncoding = 'ieee-p1363'
  const by = (key) => (data, signature) =>
    verify(
      'sha256',
      Buffer.from(data),
      { key: createPublicKey({ key, format: 'jwk' }), dsaEncoding },
      Buffer.from(signature, 'base64url'),
    )
  return new SDJwtInstance({
    hasher,
    verifier: by(issuerKey.publicJwk),
    kbVerifier: by(holderKey.publicJwk),
    kbSignAlg: 'ES256',
    kbSigner: (data) =>
      sign('sha256', Buffer.from(data), { key: holderKey.privateJwk, format: 'jwk', dsaEncoding }).toString(
        'base64url',
      ),
  })
}

const LEVEL = { path: ['trust_level'], values: ['L2', 'L3'] }
const levelField = { path: ['$.trust_level'], filter: { type: 'string', enum: ['L2', 'L3'] } }

describe('a wallet built on @openid4vc', () => {
  async function present(world, request, toPayload) {
    const client = new Openid4vpClient({ callbacks: peerCallbacks(world.holderKey) })
    const session = await world.verifier.request({ ...request, successRedirect: 'https://app.example/done' })
    const { params } = client.parseOpenid4vpAuthorizationRequest({ authorizationRequest: session.url })
    const resolved = await client.resolveOpenId4vpAuthorizationRequest({
      authorizationRequestPayload: params,
      responseMode: { type: 'direct_post' },
    })
    const { authorizationRequestPayload } = resolved
    const challenge = { aud: resolved.client.effective, nonce: authorizationRequestPayload.nonce }
    const kb = { payload: { ...challenge, iat: world.seconds() } }
    const agent = await peerSdJwt(world).present(await world.agentCredential(), { trust_level: true }, { kb })
    const badge = await world.wrap([await world.badge()], challenge)
    const { authorizationResponsePayload } = await client.createOpenid4vpAuthorizationResponse({
      authorizationRequestPayload,
      authorizationResponsePayload: toPayload({ agent, badge }, resolved),
    })
    const { response } = await client.submitOpenid4vpAuthorizationResponse({
      authorizationRequestPayload,
      authorizationResponsePayload,
    })
    expect([response.status, (await response.json()).redirect_uri]).toEqual([
      200,
      expect.stringContaining('/done'),
    ])
    const { credentials } = await world.verifier.result(session.id)
    expect(credentials).toMatchObject([
      { claims: { trust_level: 'L2', scopes: [] } },
      { types: ['VerifiableCredential', 'Badge'] },
    ])
    expect(credentials[0].claims).not.toHaveProperty('owner')
  }

  it('presents both formats to our verifier, by DCQL', async () => {
    await present(
      await createWorld(),
      dcql(agentQuery({ claims: [LEVEL] }), badgeQuery()),
      ({ agent, badge }, resolved) => {
        DcqlQuery.validate(DcqlQuery.parse(resolved.dcql.query))
        return { vp_token: { agent: [agent], badge: [badge] } }
      },
    )
  })

  it('presents them by a presentation definition', async () => {
    const request = definition(
      descriptor('agent', levelField),
      descriptor('badge', { path: ['$.type'], filter: { type: 'string', pattern: 'Badge' } }),
    )
    await present(await createWorld(), request, ({ agent, badge }, { pex }) => ({
      vp_token: [agent, badge],
      presentation_submission: {
        id: 's',
        definition_id: pex.presentation_definition.id,
        descriptor_map: [
          { id: 'agent', format: 'vc+sd-jwt', path: '$[0]' },
          {
            id: 'badge',
            format: 'jwt_vp_json',
            path: '$[1]',
            path_nested: { path: '$[1].vp.verifiableCredential[0]' },
          },
        ],
      },
    }))
  })
})

describe('a verifier built on @openid4vc', () => {
  it('is answered by our wallet with what it asked for', async () => {
    const world = await createWorld()
    const peer = new Openid4vpVerifier({ callbacks: peerCallbacks(world.otherKey) })
    let form
    const url = await serve(async (request) => {
      form = Object.fromEntries(await request.formData())
      return Response.json({})
    })
    const [aud, nonce] = [`redirect_uri:${url}/reply`, 'nonce-of-the-peer']
    const { authorizationRequest, authorizationRequestPayload } =
      await peer.createOpenId4vpAuthorizationRequest({
        authorizationRequestPayload: {
          response_type: 'vp_token',
          response_mode: 'direct_post',
          client_id: aud,
          response_uri: `${url}/reply`,
          nonce,
          state: 'state-of-the-peer',
          dcql_query: {
            credentials: [agentQuery({ claims: [{ path: ['owner', 'country'] }] }), badgeQuery()],
          },
        },
      })
    const wallet = createWallet({ privateJwk: world.holderKey.privateJwk, verifiers: [url] })
    await wallet.present(authorizationRequest, [await world.badge(), await world.agentCredential()])

    const parsed = await peer.parseOpenid4vpAuthorizationResponse({
      authorizationResponse: form,
      authorizationRequestPayload,
    })
    const { agent, badge } = parsed.dcql.presentations
    const { payload } = await peerSdJwt(world).verify(agent[0], {
      keyBindingNonce: nonce,
      expectedKeyBindingAudience: aud,
    })
    expect([payload.owner, payload.trust_level, payload.scopes]).toEqual([{ country: 'DE' }, undefined, []])
    const envelope = await jwtVerify(badge[0], await importJWK(world.holderKey.publicJwk, 'ES256'), {
      audience: aud,
    })
    expect(envelope.payload.nonce).toBe(nonce)
  })
})

describe('our wallet and our verifier', () => {
  /** The claims that the verifier ends up with, by query, less those that are always in the clear. */
  async function shown(request) {
    const { verifier, wallet, agentCredential, badge } = await createWorld()
    const credentials = [
      await agentCredential({ claims: { exp: 1 } }),
      await agentCredential(),
      await badge(),
    ]
    const { id, url } = await verifier.request(request)
    const preview = await wallet.preview(url, credentials)
    expect((await verifier.result(id)).status).toBe('pending')
    expect(await wallet.present(url, credentials)).toEqual(preview)
    const result = await verifier.result(id)
    expect(result.credentials).toMatchObject(preview.credentials)
    return Object.fromEntries(
      result.credentials.map(({ queryId, claims: { iss, vct, sub, exp, cnf, ...rest } }) => [queryId, rest]),
    )
  }

  const asking = (...claims) => dcql(agentQuery({ claims }))
  const fields = (...list) => definition(descriptor('agent', ...list))
  const level = { trust_level: 'L2', scopes: [] }

  it.each([
    ['no claim', dcql(agentQuery()), { scopes: [] }],
    ['a value', asking(LEVEL), level],
    ['one item out of a list', asking({ path: ['scopes', null], values: ['b', 'c'] }), { scopes: ['b'] }],
    ['a whole list', asking({ path: ['scopes'] }), { scopes: ['a', 'b'] }],
    ['a nested claim', asking({ path: ['owner', 'name'] }), { owner: { name: 'Example' }, scopes: [] }],
    [
      'the first claim set that fits',
      dcql(
        agentQuery({
          claims: [
            { id: 'x', path: ['colour'] },
            { id: 'y', ...LEVEL },
            { id: 'z', path: ['owner'] },
          ],
          claim_sets: [['x', 'z'], ['y'], ['z']],
        }),
      ),
      level,
    ],
    ['a field, but not an optional one', fields(levelField, { path: ['$.owner'], optional: true }), level],
    ['a field by its second path', fields({ path: ['$.level', "$['trust_level']"] }), level],
    [
      'an item that a field contains',
      fields({ path: ['$.scopes'], filter: { type: 'array', contains: { const: 'b' } } }),
      { scopes: ['b'] },
    ],
    ['an item by pattern', fields({ path: ['$.scopes[*]'], filter: { pattern: '^a$' } }), { scopes: ['a'] }],
  ])('agree on %s', async (_, request, claims) => expect(await shown(request)).toEqual({ agent: claims }))

  it('agree on credential sets, and leave the optional ones out', async () => {
    const credentials = [
      agentQuery(),
      badgeQuery(),
      agentQuery({ id: 'other', meta: { vct_values: ['other'] } }),
    ]
    const ids = async (sets) => Object.keys(await shown({ dcql: { credentials, credential_sets: sets } }))
    const optional = (id) => ({ options: [[id]], required: false })
    expect(await ids([{ options: [['other'], ['badge']] }, optional('agent')])).toEqual(['badge'])
    expect(await ids([optional('other'), optional('agent')])).toEqual(['agent'])
  })

  it('agree on a definition with both formats', async () => {
    const request = definition(descriptor('agent', levelField), descriptor('badge', { path: ['$.vc.type'] }))
    expect(Object.keys(await shown(request))).toEqual(['agent', 'badge'])
  })

  it('pass on the redirect, also of a rejection', async () => {
    const { verifier, wallet, agentCredential, otherKey } = await createWorld()
    const request = {
      ...dcql(agentQuery()),
      successRedirect: 'https://app.example/ok',
      errorRedirect: 'https://app.example/no',
    }
    const present = async (issued) =>
      wallet.present((await verifier.request(request)).url, [await agentCredential(issued)])
    expect((await present()).redirectUri).toContain('/ok')
    await expect(present({ key: otherKey })).rejects.toMatchObject({
      code: 'rejected',
      redirectUri: expect.stringContaining('/no'),
    })
  })
})

describe('the wallet', () => {
  const API = 'https://api.example.com'
  const base = {
    response_type: 'vp_token',
    response_mode: 'direct_post',
    client_id: `redirect_uri:${API}/reply`,
    response_uri: `${API}/reply`,
    nonce: 'n',
    dcql_query: dcql(agentQuery()).dcql,
  }
  function linkWith(change) {
    const entries = Object.entries({ ...base, ...change }).filter(([, value]) => value !== undefined)
    return `openid4vp://?${new URLSearchParams(entries.map(([name, value]) => [name, typeof value === 'string' ? value : JSON.stringify(value)]))}`
  }
  async function offline(answer = () => Response.json({})) {
    const world = await createWorld()
    const fetch = vi.fn(async (url) => answer(url))
    const wallet = createWallet({ privateJwk: world.holderKey.privateJwk, verifiers: [API], fetch })
    return { ...world, fetch, wallet, held: [await world.agentCredential()] }
  }
  const query = (more) => ({ dcql_query: dcql(agentQuery(more)).dcql })
  const defined = (more) => ({ dcql_query: undefined, presentation_definition: { ...fieldless, ...more } })
  const fieldless = definition(descriptor('a', levelField)).presentationDefinition

  it.each([
    ['untrusted', /verifiers/, { client_id: 'redirect_uri:https://other.example/', response_uri: undefined }],
    [
      'untrusted',
      /definition_uri/,
      { dcql_query: undefined, presentation_definition_uri: 'https://other.example/' },
    ],
    ['malformed', /client_id/, { response_uri: 'https://other.example/reply' }],
    ['malformed', /client_id/, { client_id: 'redirect_uri:https://other.example/reply' }],
    ['malformed', /redirect_uri/, { redirect_uri: API }],
    ['malformed', /nonce/, { nonce: undefined }],
    ['malformed', /one of/, { presentation_definition: fieldless }],
    ['unsupported', /signed requests/, { request_uri: `${API}/request` }],
    ['unsupported', /signed requests/, { request: 'a.b.c' }],
    ['unsupported', /transaction_data/, { transaction_data: ['e30'] }],
    ['unsupported', /direct_post\.jwt/, { response_mode: 'direct_post.jwt' }],
    ['unsupported', /response_type/, { response_type: 'vp_token id_token' }],
    ['unsupported', /x509_san_dns/, { client_id: 'x509_san_dns:api.example.com' }],
    ['unsupported', /"did"/, { client_id: `${API}/reply`, client_id_scheme: 'did' }],
    ['unsupported', /pre-registered/, { client_id: 'client' }],
    ['unsupported', /scope/, { dcql_query: undefined, scope: 'agent' }],
    ['unsupported', /mso_mdoc/, query({ format: 'mso_mdoc' })],
    ['unsupported', /ldp_vc/, defined({ format: { ldp_vc: {} } })],
    ['unsupported', /submission_requirements/, defined({ submission_requirements: [] })],
    ['no_match', /None of the credentials/, query({ meta: { vct_values: [`${VCT}/2`] } })],
    ['no_match', /None of the credentials/, query({ claims: [{ path: ['trust_level'], values: ['L4'] }] })],
  ])('sends nothing for a request that is %s: %s', async (code, message, change) => {
    const { wallet, fetch, held } = await offline()
    await expect(wallet.present(linkWith(change), held)).rejects.toMatchObject({
      code,
      message: expect.stringMatching(message),
    })
    expect(fetch).not.toHaveBeenCalled()
  })

  it("does not offer another key's credential", async () => {
    const { wallet, agentCredential, otherKey } = await offline()
    const foreign = await agentCredential({ claims: { cnf: { jwk: otherKey.publicJwk } } })
    await expect(wallet.present(linkWith(), [foreign])).rejects.toMatchObject({ code: 'no_match' })
  })

  it("fetches a definition from the verifier's origin, and passes on no script as a redirect", async () => {
    const { wallet, fetch, held } = await offline((url) =>
      Response.json(url.endsWith('/definition') ? fieldless : { redirect_uri: 'javascript:0' }),
    )
    const link = linkWith({ dcql_query: undefined, presentation_definition_uri: `${API}/definition` })
    expect(await wallet.present(link, held)).not.toHaveProperty('redirectUri')
    expect(fetch.mock.calls.at(-1)).toMatchObject([`${API}/reply`, { method: 'POST', redirect: 'manual' }])
  })

  it('answers any damaged query with a coded error or a preview', async () => {
    const { wallet, held } = await offline()
    const documents = {
      dcql_query: {
        credentials: [agentQuery({ claims: [{ id: 'x', ...LEVEL }], claim_sets: [['x']] }), badgeQuery()],
        credential_sets: [{ options: [['agent']], required: true }],
      },
      presentation_definition: { ...fieldless, format: { 'vc+sd-jwt': {} } },
    }
    const places = (node, path) => [
      path,
      ...Object.entries(typeof node === 'object' ? node : {}).flatMap(([key, value]) =>
        places(value, [...path, key]),
      ),
    ]
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...places(documents, []).slice(1)),
        fc.jsonValue({ maxDepth: 2 }),
        async (path, value) => {
          const copy = structuredClone(documents)
          path.slice(0, -1).reduce((node, key) => node[key], copy)[path.at(-1)] = value
          const outcome = await wallet
            .preview(linkWith({ dcql_query: undefined, [path[0]]: copy[path[0]] }), held)
            .catch((error) => error)
          if (!outcome.credentials) expect(outcome).toBeInstanceOf(Oid4vcError)
        },
      ),
      { numRuns: runsOf(300) },
    )
  })
})
