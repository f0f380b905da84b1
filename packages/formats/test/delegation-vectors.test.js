// The published and the generated cases of Credat, IDProva, agentic-identity and MolTrust's envelopes.
import { readdirSync } from 'node:fs'
import { PublicKey } from '@trustlatch/core/internal'
import { aae } from 'trustlatch/formats/aae'
import { agenticIdentity } from 'trustlatch/formats/agentic-identity'
import { credat } from 'trustlatch/formats/credat'
import { idprova } from 'trustlatch/formats/idprova'
import { expect, it } from 'vitest'
import { describeVectors, readVectors, vectorPath } from '../../../test/support/needs.js'
import { readLibraryEnvelope } from '../src/aae/library-envelope.js'
import { commonCapabilities } from '../src/agentic-identity/capabilities.js'
import { decodeGrants, hashedText } from '../src/agentic-identity/grant.js'
import { didWebUrl } from '../src/common/did-web.js'
import { isProvedBy } from '../src/credat/handshake.js'
import { scopeMatcher } from '../src/idprova/scopes.js'
import { envelopeCredential } from './support/delegations.js'
import { createApi, encode, keysOf, party, partyFromHex, rootOf, spending } from './support/owners.js'

const verdictOf = (outcome) => (outcome === 'allowed' ? 'accept' : 'reject')
const claimsOf = (token) => JSON.parse(Buffer.from(token.split('.')[1], 'base64url'))
const published = (documents) =>
  Object.fromEntries(documents.map((document) => [didWebUrl(document.id), document]))

/** Makes `count` calls that must pass, to use up what a case says is used. */
async function useUp(count, call) {
  for (let used = 0; used < count; used++) expect(await call()).toBe('allowed')
}

describeVectors("Credat's vectors", () => {
  function load(file) {
    const { identities, statusLists, cases } = readVectors(file)
    const parties = Object.entries(identities).map(([id, { algorithm, privateKey, didDocument }]) =>
      party(id, algorithm, { ...didDocument.verificationMethod[0].publicKeyJwk, d: privateKey }),
    )
    const documents = {
      ...published(Object.values(identities).map(({ didDocument }) => didDocument)),
      ...Object.fromEntries(Object.entries(statusLists).map(([url, { jwt }]) => [url, jwt])),
    }
    const open = (id, time) =>
      createApi(credat({ roots: [{ id, trustLevel: 'L2' }] }), {
        at: Date.parse(time),
        origin: 'https://shop.example',
        documents,
      })
    return { cases, parties, open }
  }

  const delegations = load('credat/delegations.json')
  it.each(delegations.cases)('delegation $name', async ({ token, now, trustedOwner, ...vector }) => {
    const api = delegations.open(trustedOwner, now)
    const holder = delegations.parties.find(({ id }) => id === claimsOf(token).sub)
    expect(verdictOf(await api.ask(token, holder))).toBe(vector.expected)
    const most = vector.expectedEffectiveConstraints?.maxTransactionValue
    if (most) expect(await api.ask(token, holder, spending(`${most}.01`))).toBe('limit_exceeded')
  })

  // A verifier knows only its own nonces. So the key that made a case's proof, if any did, signs a live one.
  const handshakes = load('credat/handshakes.json')
  it.each(handshakes.cases)(
    'handshake $name',
    async ({ challenge, presentation, now, trustedOwner, expected }) => {
      const api = handshakes.open(trustedOwner, challenge.timestamp)
      const post = async (path, json) => {
        const request = new Request(api.origin + path, { method: 'POST', body: JSON.stringify(json) })
        return (await api.verifier.verify(request)).toResponse()
      }
      const live = await (await post('/credat/challenge')).json()
      const nonce = presentation.nonce === challenge.nonce ? live.nonce : presentation.nonce
      let { proof } = presentation
      for (const { publicJwk, sign } of handshakes.parties) {
        if (await isProvedBy(presentation, PublicKey.from(publicJwk)))
          proof = sign(nonce).toString('base64url')
      }
      api.clock.advance((Date.parse(now) - api.clock.now()) / 1000)
      const response = await post('/credat/authenticate', { presentation: { ...presentation, nonce, proof } })
      expect(response.status).toBe(expected === 'accept' ? 200 : 401)
    },
  )
})

describeVectors("IDProva's vectors", () => {
  // A live configuration hash cannot be known here.
  const STRICTER = ['config-matches']
  for (const file of ['dats', 'chains']) {
    const { identities, cases } = readVectors(`idprova/${file}.json`)
    const parties = Object.entries(identities).map(([id, keys]) =>
      partyFromHex(id, keys.publicKeyHex, keys.privateKeyHex),
    )
    const resolveKey = (id) => identities[id]?.didDocument.verificationMethod[0].publicKeyMultibase

    it.each(cases)(`${file} $name`, async ({ name, token, chain = [token], context = {}, ...vector }) => {
      const roots = [{ id: vector.trustedIssuer, trustLevel: `L${context.trustLevel ?? 2}` }]
      const api = createApi(idprova({ roots, resolveKey }), {
        at: Date.parse(vector.now),
        client: () => context,
      })
      const holder = parties.find(({ id }) => id === claimsOf(chain.at(-1)).sub)
      const call = () => api.ask(chain.join(), holder, { scopes: [vector.requiredScope] })
      await useUp(context.actionsInWindow ?? 0, call)
      expect(verdictOf(await call())).toBe(STRICTER.includes(name) ? 'reject' : vector.expected)
    })
  }

  it.each(readVectors('idprova/scopes.json').cases)(
    'scope $granted for $required',
    ({ granted, required, covers }) => {
      expect(scopeMatcher([granted])(required)).toBe(covers === true)
    },
  )

  it.each([
    ['dat-basic.json', 'allowed', 'scope_missing'],
    ['dat-expired.json', 'credential_expired', 'credential_expired'],
    // It has requireReceipt, which the original parses and does not enforce.
    ['dat-constrained.json', 'credential_invalid', 'credential_invalid'],
  ])('published %s', async (file, ...verdicts) => {
    const { compact_jws: token, signer_public_key_hex: hex } = readVectors(`idprova/published/${file}`)
    const { now } = readVectors('idprova/published/index.json').observed.find((seen) => seen.file === file)
    const key = { kty: 'OKP', crv: 'Ed25519', x: Buffer.from(hex, 'hex').toString('base64url') }
    const roots = [{ id: claimsOf(token).iss, key, trustLevel: 'L2' }]
    const api = createApi(idprova({ roots, allowUnbound: true }), { at: Date.parse(now) })
    const rule = { scopes: ['mcp:tool:filesystem:read'] }
    expect([await api.ask(token), await api.ask(token, undefined, rule)]).toEqual(verdicts)
  })
})

describeVectors("agentic-identity's vectors", () => {
  // It has constraints on a capability. Its hashed text is still compared.
  const STRICTER = ['numbers-and-key-order']
  for (const file of ['grants', 'chains']) {
    const { identities, cases } = readVectors(`agentic-identity/${file}.json`)
    const parties = Object.entries(identities).map(([id, { publicKey, privateKeyHex }]) =>
      partyFromHex(id, Buffer.from(publicKey, 'base64').toString('hex'), privateKeyHex),
    )

    it.each(cases)(`${file} $name`, async ({ name, grant, chain = [grant], revocations, ...vector }) => {
      const text = vector.grantText ? `[${vector.grantText}]` : JSON.stringify(chain)
      const roots = [{ id: vector.trustedGrantor, trustLevel: 'L2' }]
      const format = agenticIdentity({ roots, revocations, resolveKey: keysOf(parties) })
      const api = createApi(format, { at: Math.floor(vector.nowMicros / 1000) })
      const holder = parties.find(({ id }) => id === JSON.parse(text).at(-1).grantee)
      const call = () => api.ask(encode(text), holder, { scopes: [vector.capability] })
      await useUp(vector.uses ?? 0, call)
      expect(verdictOf(await call())).toBe(STRICTER.includes(name) ? 'reject' : vector.expected)
      if (vector.hashedText) expect(hashedText(decodeGrants(text)[0])).toBe(vector.hashedText)
    })
  }

  const { cases } = readVectors('agentic-identity/capabilities.json')
  it.each(cases)('capability $granted for $required', ({ granted, required, covers }) => {
    expect(commonCapabilities([[granted]]).allows(required)).toBe(covers)
  })
})

describeVectors("MolTrust's envelope vectors", () => {
  const folder = 'moltrust/aae-conformance'
  const readAll = (path, pattern) =>
    readdirSync(vectorPath(path))
      .filter((file) => pattern.test(file))
      .map((file) => readVectors(`${path}/${file}`))
  const documents = published(readAll(`${folder}/did-documents`, /\.json$/))

  // The set has no private keys, and takes the holder's proof as given.
  it.each(readAll(folder, /^\d/))(
    'conformance $id',
    async ({ input: { secured_aae, context }, expected }) => {
      const { amount, currency, domain = 'api.example.com' } = context.action_context
      function isRevoked(id) {
        const { http_status = 200, revoked = false } = context.revocation_responses?.[id] ?? {}
        return http_status === 200 ? revoked : Promise.reject(new Error(`${http_status}`))
      }
      const format = aae({
        roots: [{ id: 'did:web:example.com:registry', trustLevel: 'L2' }],
        isRevoked,
        allowUnbound: true,
      })
      const api = createApi(format, {
        at: Date.parse(context.current_time),
        origin: `https://${domain}`,
        documents,
      })
      const rule = { scopes: [context.requested_action], ...spending(String(amount), currency) }
      const call = () => api.ask([...(context.delegation_chain ?? []), secured_aae].join(), undefined, rule)
      await useUp(context.consumed_ids?.length ?? 0, call)
      expect(verdictOf(await call())).toBe(expected.result.toLowerCase())
    },
  )

  const { issuerKey, cases: credentials } = readVectors('moltrust/credential-jws.json')
  it.each(credentials)('credential: $name', async ({ credential, now, expected }) => {
    const format = aae({
      roots: [{ id: 'did:web:moltrust.ch', key: issuerKey, trustLevel: 'L2' }],
      allowUnbound: true,
    })
    expect((await createApi(format, { at: Date.parse(now) }).call(encode(credential))).allowed).toBe(
      expected.valid,
    )
  })

  // Every envelope there has two constraints that cannot be evaluated here. It is refused as it is, and then
  // judged without them.
  const { envelopes, cases, schemaCases } = readVectors('moltrust/aae-evaluate.json')
  const evaluable = (envelope) =>
    JSON.parse(
      JSON.stringify(envelope, (key, value) =>
        /^(resources|counterpartyMinScore)$/.test(key) ? undefined : value,
      ),
    )

  function expectedOf({ envelope, context, original }) {
    if (original.requiresStepUp || original.requiresHumanApproval) return 'approval_required'
    if (context.amount < 0) return 'malformed_request'
    if (envelope === 'zoned') return 'limit_exceeded'
    if (envelope === 'shortTtl') return 'credential_expired'
    // A country is compared without case, as in every limit.
    if (original.allowed || context.jurisdiction === 'ch') return 'allowed'
    if (/^(resource|counterparty)/.test(original.reason)) return 'allowed'
    if (/^(action|tool)/.test(original.reason)) return 'scope_missing'
    return expect.stringMatching(
      original.reason.startsWith('credential') ? /^credential_/ : /^limit_exceeded$/,
    )
  }

  it.each(cases)('evaluation %#', async (vector) => {
    const envelope = envelopes[vector.envelope]
    const { action, amount, jurisdiction: country = 'CH' } = vector.context
    const [owner, holder] = [envelope.validity.issuer, envelope.validity.holderBinding].map((id) => party(id))
    const format = aae({ roots: [rootOf(owner)], resolveKey: keysOf([holder]) })
    const api = createApi(format, { at: Date.parse(vector.now), client: () => ({ country }) })
    const rule = { scopes: [action], ...(amount && spending(String(amount), 'USDC')) }
    const ask = (given) => api.ask(encode(envelopeCredential(owner, holder, given)), holder, rule)
    expect(await ask(envelope)).toBe('credential_invalid')
    expect(await ask(evaluable(envelope))).toEqual(expectedOf(vector))
  })

  it.each(schemaCases)('schema: $name', async ({ envelope, valid }) => {
    const read = async () => readLibraryEnvelope(evaluable(envelope)).holder
    expect(await read().catch(({ code }) => code)).toBe(
      valid ? envelope.validity.holderBinding : 'credential_invalid',
    )
  })
})
