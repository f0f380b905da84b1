import { generateKey } from 'trustlatch/agent'
import { createWallet, Oid4vcError, parseCredentialOffer } from 'trustlatch/oid4vc'
import { describe, expect, it, vi } from 'vitest'
import { GRANT, startIssuer } from './support/peer-issuer.js'
import { didOf, ISSUER, VCT } from './support/world.js'

const linkTo = (offer) =>
  `openid-credential-offer://?credential_offer=${encodeURIComponent(JSON.stringify(offer))}`
const BADGE = ['VerifiableCredential', 'Badge']

const olderOffer = (issuer) => ({
  credential_issuer: issuer,
  credentials: [{ format: 'jwt_vc_json', types: BADGE }],
  grants: {
    authorization_code: { issuer_state: 'state' },
    [GRANT]: { 'pre-authorized_code': 'secret-code', user_pin_required: true },
  },
})

const currentOffer = (issuer, grant) => ({
  credential_issuer: issuer,
  credential_configuration_ids: ['agent'],
  grants: { [GRANT]: { 'pre-authorized_code': 'secret-code', ...grant } },
})

describe('parseCredentialOffer', () => {
  it('describes the older shape, without its code', () => {
    expect(parseCredentialOffer(linkTo(olderOffer(ISSUER)))).toEqual({
      issuer: ISSUER,
      version: 'draft',
      credentials: [{ format: 'jwt_vc_json', types: BADGE }],
      grants: ['pre-authorized_code', 'authorization_code'],
      txCode: {},
    })
  })

  it('describes the current shape, where even an empty tx_code asks for one', () => {
    const offer = currentOffer(ISSUER, { tx_code: {} })
    const expected = { version: '1.0', credentials: [{ id: 'agent', types: [] }], txCode: {} }
    const forms = [linkTo(offer), `\uFEFF${linkTo(offer)}\r\n`, `\uFEFF${JSON.stringify(offer, null, 2)}\n`]
    for (const text of forms) expect(parseCredentialOffer(text)).toMatchObject(expected)
    expect(parseCredentialOffer(linkTo(currentOffer(ISSUER)))).not.toHaveProperty('txCode')
  })

  it.each([
    ['no link', 'junk'],
    ['no offer', 'openid-credential-offer://?a=1'],
    ['no JSON', 'openid-credential-offer://?credential_offer=junk'],
    ['two offers', `${linkTo(currentOffer(ISSUER))}&credential_offer={}`],
    ['an offer and its URL', `${linkTo(currentOffer(ISSUER))}&credential_offer_uri=${ISSUER}`],
    ['an http issuer', linkTo(currentOffer('http://issuer.example'))],
    ['no credentials', linkTo({ credential_issuer: ISSUER })],
    ['no code', linkTo(currentOffer(ISSUER, { 'pre-authorized_code': 1 }))],
    ['too much text', `${linkTo(currentOffer(ISSUER))}&a=${'a'.repeat(2 ** 16)}`],
  ])('refuses %s', (_, link) => {
    expect(() => parseCredentialOffer(link)).toThrow(expect.objectContaining({ code: 'malformed' }))
  })
})

describe('an issuer built on @openid4vc', () => {
  it('issues both formats to the wallet, after a transaction code', async () => {
    const { wallet, offer, issuerUrl, issuerKey, holderKey, requests } = await startIssuer({ txCode: '1234' })
    const described = await wallet.readOffer(await offer(['agent', 'badge']))
    expect(described).toEqual({
      issuer: issuerUrl,
      version: '1.0',
      credentials: [
        { id: 'agent', format: 'dc+sd-jwt', types: [VCT], name: 'Agent pass' },
        { id: 'badge', format: 'jwt_vc_json', types: BADGE },
      ],
      grants: ['pre-authorized_code'],
      txCode: { length: 4, inputMode: 'numeric' },
    })
    await expect(wallet.redeem(described)).rejects.toMatchObject({ code: 'tx_code_required' })
    expect(requests).not.toContain('/token')
    await expect(wallet.redeem(described, { txCode: '0000' })).rejects.toThrow(
      'The token endpoint answered 400 (invalid_grant).',
    )

    const [agent, badge] = await wallet.redeem(described, { txCode: '1234' })
    expect(agent).toMatchObject({
      issuer: issuerUrl,
      claims: { trust_level: 'L2', cnf: { jwk: holderKey.publicJwk } },
    })
    expect(badge).toMatchObject({ issuer: didOf(issuerKey), format: 'jwt_vc_json', types: BADGE })
    await expect(wallet.redeem(described, { txCode: '1234' })).rejects.toMatchObject({ code: 'rejected' })
  })

  it('gives its offer by reference, though not through a redirect', async () => {
    const { wallet, offer, origin } = await startIssuer()
    const at = (path) => offer(['agent'], { credentialOfferUri: origin + path })
    await expect(wallet.redeem(await at('/moved'))).rejects.toMatchObject({ code: 'rejected' })
    expect(await wallet.redeem(await at('/offer'))).toHaveLength(1)
  })

  it('is asked by the identifier that came with the token', async () => {
    const details = [{ credential_configuration_id: 'agent', credential_identifiers: ['one'] }]
    const { wallet, offer, state } = await startIssuer({
      edit: () => ({ token: { authorization_details: details } }),
    })
    await wallet.redeem(await offer())
    expect(Object.keys(state.credentialRequest)).toEqual(['credential_identifier', 'proofs'])
  })

  it('takes the requests of the drafts for an older offer', async () => {
    const { wallet, issuerUrl, state } = await startIssuer({ draft: true, txCode: '1234' })
    const offer = parseCredentialOffer(linkTo(olderOffer(issuerUrl)))
    expect(await wallet.redeem(offer, { txCode: '1234' })).toMatchObject([{ types: BADGE }])
    expect(state.tokenRequest.user_pin).toBe('1234')
    expect(state.credentialRequest).toMatchObject({
      format: 'jwt_vc_json',
      types: BADGE,
      proof: { proof_type: 'jwt' },
    })
  })

  it('takes them for a current offer too, if it sends each nonce with its last answer', async () => {
    const { wallet, offer } = await startIssuer({ draft: true })
    expect(await wallet.redeem(await offer(['badge', 'badge']))).toHaveLength(2)
  })
})

describe('the wallet', () => {
  const configured = (entry) => () => ({
    metadata: { credential_configurations_supported: { agent: { format: 'dc+sd-jwt', vct: VCT, ...entry } } },
  })

  it.each([
    ['unsupported', /mso_mdoc/, configured({ format: 'mso_mdoc' })],
    ['unsupported', /proof type "di_vp"/, configured({ proof_types_supported: { di_vp: {} } })],
    [
      'unsupported',
      /key_attestations/,
      configured({ proof_types_supported: { jwt: { key_attestations_required: {} } } }),
    ],
    ['unsupported', /binding_methods/, configured({ cryptographic_binding_methods_supported: ['cose_key'] })],
    [
      'unsupported',
      /response_encryption/,
      () => ({ metadata: { credential_response_encryption: { encryption_required: true } } }),
    ],
    ['malformed', /another "credential_issuer"/, () => ({ metadata: { credential_issuer: ISSUER } })],
    ['malformed', /does not have/, () => ({ metadata: { credential_configurations_supported: {} } })],
    ['malformed', /credential_endpoint/, () => ({ metadata: { credential_endpoint: undefined } })],
    ['malformed', /another "issuer"/, () => ({ server: { issuer: ISSUER } })],
  ])('keeps its code from an issuer that is %s: %s', async (code, message, edit) => {
    const { wallet, offer, requests } = await startIssuer({ edit })
    await expect(wallet.redeem(await offer())).rejects.toMatchObject({
      code,
      message: expect.stringMatching(message),
    })
    expect(requests).not.toContain('/token')
  })

  it.each([
    ['unsupported', /DPoP/, () => ({ token: { token_type: 'DPoP' } })],
    ['unsupported', /deferred/, () => ({ response: { transaction_id: 'later' } })],
    ['malformed', /access_token/, () => ({ token: { access_token: 'a\r\nb' } })],
    ['malformed', /credentials/, () => ({ response: { credentials: [] } })],
    ['credential_refused', /not signed/, ({ otherKey }) => ({ issued: { key: otherKey } })],
    [
      'credential_refused',
      /not bound/,
      ({ otherKey }) => ({ issued: { claims: { cnf: { jwk: otherKey.publicJwk } } } }),
    ],
    ['credential_refused', /not bound/, () => ({ issued: { claims: { cnf: undefined } } })],
    ['credential_refused', /expired/, () => ({ issued: { claims: { exp: 1 } } })],
    ['credential_refused', /offered/, () => ({ issued: { claims: { vct: 'other' } } })],
    ['credential_refused', /offered/, () => ({ issued: { claims: { iss: ISSUER } } })],
    ['credential_refused', /status/, () => ({ issued: { claims: { status: { other: {} } } } })],
  ])('turns down an answer as %s: %s', async (code, message, edit) => {
    const { wallet, offer } = await startIssuer({ edit })
    const error = await wallet.redeem(await offer()).catch((thrown) => thrown)
    expect(error).toBeInstanceOf(Oid4vcError)
    expect(error).toMatchObject({ code, message: expect.stringMatching(message) })
  })

  async function offline(fetch, more) {
    const { privateJwk } = await generateKey()
    return createWallet({ privateJwk, issuers: [{ issuer: ISSUER }], fetch, ...more })
  }

  it.each([
    ['untrusted', linkTo(currentOffer('https://other.example'))],
    ['untrusted', linkTo(currentOffer(`${ISSUER}/other`))],
    ['untrusted', 'openid-credential-offer://?credential_offer_uri=https://other.example/offer'],
    ['untrusted', `openid-credential-offer://?credential_offer_uri=${ISSUER}@other.example/offer`],
    ['unsupported', linkTo({ ...currentOffer(ISSUER), grants: { authorization_code: {} } })],
  ])('fetches nothing for an offer that is %s (%#)', async (code, link) => {
    const fetch = vi.fn()
    await expect((await offline(fetch)).redeem(link)).rejects.toMatchObject({ code })
    expect(fetch).not.toHaveBeenCalled()
  })

  it.each([
    ['a server that only the offer names', { authorization_server: 'https://other.example' }, {}],
    ['loopback, for an issuer that is not there', {}, { token_endpoint: 'http://127.0.0.1/token' }],
  ])('sends no code to %s', async (_, grant, more) => {
    const metadata = {
      credential_issuer: ISSUER,
      credential_endpoint: `${ISSUER}/credential`,
      ...configured()().metadata,
    }
    const fetch = vi.fn(async () => Response.json({ ...metadata, ...more }))
    await expect((await offline(fetch)).redeem(linkTo(currentOffer(ISSUER, grant)))).rejects.toMatchObject({
      code: 'malformed',
    })
    expect(fetch).toHaveBeenCalledOnce()
  })

  it.each([
    ['never answers', () => new Promise(() => {})],
    [
      'answers without end',
      async () => new Response(new ReadableStream({ pull: (out) => out.enqueue(new Uint8Array(65536)) })),
    ],
    ['fails', async () => new Response(null, { status: 502 })],
  ])('gives up on an issuer that %s', async (_, fetch) => {
    const wallet = await offline(fetch, { cache: { timeout: 0.05 } })
    await expect(wallet.readOffer(linkTo(currentOffer(ISSUER)))).rejects.toMatchObject({
      code: 'unavailable',
    })
  })

  it.each([
    [{ privateJwk: undefined }, /privateJwk must be/],
    [{ verifiers: ['https://api.example.com/response'] }, /origins with no path/],
    [{ issuers: [ISSUER] }, /must be an object/],
    [{ issuers: [{ issuer: 'did:web:issuer.example.com' }] }, /credentialIssuer/],
    [{ verifier: [] }, /Did you mean "verifiers"/],
  ])('throws at set-up for %j', (options, message) =>
    expect(offline(fetch, options)).rejects.toThrow(message),
  )
})
