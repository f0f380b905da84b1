import fc from 'fast-check'
import { AgentIdentity } from 'trustlatch/agent'
import { aae } from 'trustlatch/formats/aae'
import { payments } from 'trustlatch/payments'
import { describe, expect, it } from 'vitest'
import { runsOf } from '../../../test/support/needs.js'
import { NETWORK, newWallet, USDC, x402 } from '../../payments/test/support/headers.js'
import { matchesAction } from '../src/aae/actions.js'
import { inspect } from '../src/aae/inspect.js'
import { draftEnvelope, END, envelopeCredential, libraryEnvelope } from './support/delegations.js'
import { createApi, encode, iso, keysOf, party, rootOf, START, sha256, spending } from './support/owners.js'

const owner = party('did:web:registry.example')
const bot = party('did:web:registry.example:bot')
const helper = party('did:web:registry.example:helper')
const open = (options, more) =>
  createApi(aae({ roots: [rootOf(owner)], resolveKey: keysOf([bot, helper]), ...options }), more)
const cap = (value, currency = 'USD') => ({ max_transaction_value: { value, currency } })
const draft = (changes) => draftEnvelope(owner, bot, changes)
const issue = (changes, claims) =>
  envelopeCredential(owner, bot, libraryEnvelope(owner, bot, changes), claims)
const credential = (...args) => encode(issue(...args))

function chain({ mandate: above, ...parent } = {}, { delegation, mandate, ...child } = {}) {
  const root = draft({
    id: 'urn:root',
    mandate: { delegation_policy: { max_depth: 1 }, ...above },
    ...parent,
  })
  const link = {
    delegator_did: bot.id,
    delegator_aae_id: 'urn:root',
    delegator_aae_hash: `sha-256:${sha256(root, 'base64url')}`,
    depth: 1,
    max_depth: 1,
    ...delegation,
  }
  return [
    root,
    draftEnvelope(bot, helper, { mandate: { actions: ['read'], delegation: link, ...mandate }, ...child }),
  ]
}

describe('an envelope as a JWS', () => {
  it('grants its actions exactly, up to and at its end', async () => {
    const api = open()
    const text = draft({ mandate: { actions: ['read', 'shop:*'] } })
    api.clock.advance(3600)
    expect(await api.ask(text, bot, { scopes: ['read'] })).toBe('allowed')
    expect(await api.ask(text, bot, { scopes: ['shop:buy'] })).toBe('scope_missing')
    api.clock.advance(0.001)
    expect(await api.ask(text, bot)).toBe('credential_expired')
  })

  it.each([
    [cap(50), 'allowed'],
    [cap(49.99), 'limit_exceeded'],
    [cap(50, 'EUR'), 'limit_exceeded'],
    [cap(-1), 'credential_invalid'],
    [{ max_transaction_value: { value: 1, currency: 'USD', required: false } }, 'limit_exceeded'],
    [{ max_transaction_value: { value: 99, currency: 'USD', per: 'day' } }, 'credential_invalid'],
    [{ allowed_domains: { value: ['api.example.com'] } }, 'allowed'],
    [{ allowed_domains: { value: ['a.example'] } }, 'wrong_audience'],
    [{ allowed_domains: null }, 'credential_invalid'],
    [{ rate_limit: { value: 5 } }, 'credential_invalid'],
    [{ rate_limit: { value: 5, window: 'P1M' } }, 'credential_invalid'],
    [{ rate_limit: { value: 5, required: false } }, 'allowed'],
    [{ geo_fence: { value: ['CH'] } }, 'credential_invalid'],
    [{ geo_fence: { value: ['CH'], required: 0 } }, 'credential_invalid'],
    [{ geo_fence: { value: ['CH'], required: false } }, 'allowed'],
    [{ resource: 'repo:*' }, 'credential_invalid'],
  ])('with the constraints %j, spending 50 USD, is %s', async (constraints, verdict) => {
    expect(await open().ask(draft({ constraints }), bot, spending('50'))).toBe(verdict)
  })

  it.each([
    ["another's kid", { header: { kid: `${bot.id}#key-1` } }],
    ['no end', { validity: { not_after: undefined } }],
    ['a start in the future', { validity: { not_before: iso(START + 1) } }],
    ['a later validFrom', { validFrom: iso(START + 1) }],
    ['an unknown condition', { validity: { max_uses: 3 } }],
    ['a revocation_check, without isRevoked', { validity: { revocation_check: 'https://a.example/{id}' } }],
  ])('is refused with %s', async (_, changes) => {
    expect(await open().ask(draft(changes), bot)).toBe('credential_invalid')
  })

  it('is held to its rate', async () => {
    const api = open()
    const text = draft({ constraints: { rate_limit: { value: 1, window: 'PT1H30M' } } })
    expect((await api.call(text, bot)).agent.limits).toEqual({ rate: { max: 1, perSeconds: 5400 } })
    expect(await api.ask(text, bot)).toBe('rate_limited')
  })

  it('for a single use is spent once by id, and not by a thief', async () => {
    const api = open()
    const once = { id: 'urn:once', validity: { single_use: true } }
    expect(await api.ask(draft(once), helper)).toBe('signature_invalid')
    const verdicts = await Promise.all([1, 2, 3].map((n) => api.ask(draft({ ...once, n }), bot)))
    expect(verdicts.sort()).toEqual(['allowed', 'limit_exceeded', 'limit_exceeded'])
  })

  it('is revoked with an ancestor through isRevoked, and its address is never fetched', async () => {
    const text = chain({ validity: { revocation_check: 'https://a.example/{id}' } }).join()
    const api = open({ isRevoked: () => false })
    expect([await api.ask(text, helper), api.fetched]).toEqual(['allowed', []])
    expect(await open({ isRevoked: (id) => id === 'urn:root' }).ask(text, helper)).toBe('revoked')
    expect(await open({ isRevoked: () => Promise.reject(new Error('503')) }).ask(text, helper)).toBe(
      'check_unavailable',
    )
  })
})

describe('a chain of envelopes', () => {
  it('narrows, and must be sent whole', async () => {
    const links = chain({ constraints: cap(50) }, { constraints: cap(20) })
    const { agent } = await open().call(links.join(), helper, spending('20'))
    expect(agent).toMatchObject({
      id: helper.id,
      delegatedBy: [bot.id],
      scopes: ['read'],
      limits: { maxAmount: '20' },
    })
    expect(await open({ roots: [rootOf(bot)] }).ask(links[1], helper)).toBe('credential_invalid')
  })

  const domains = (...value) => ({
    constraints: { allowed_domains: { value: ['api.example.com', ...value] } },
  })
  const rate = (window) => ({ constraints: { rate_limit: { value: 5, window } } })
  it.each([
    ['adds an action', {}, { mandate: { actions: ['delete'] } }],
    ['raises a cap', { constraints: cap(5) }, { constraints: cap(6) }],
    ['changes the currency', { constraints: cap(5) }, { constraints: cap(5, 'EUR') }],
    ['drops a constraint', { constraints: cap(5) }, {}],
    ['adds a domain', domains(), domains('a.example')],
    ['quickens a rate', rate('PT1H'), rate(60)],
    ['outlives its parent', {}, { validity: { not_after: iso(END + 1) } }],
    ['starts before its parent', {}, { validity: { not_before: iso(START - 1) } }],
    ['has a root that says nothing of delegation', { mandate: { delegation_policy: undefined } }, {}],
    ['raises the depth', {}, { delegation: { max_depth: 2 } }],
    ['misstates its depth', {}, { delegation: { depth: 0 } }],
    ['names another parent', {}, { delegation: { delegator_aae_id: 'urn:other' } }],
    ["has another parent's hash", {}, { delegation: { delegator_aae_hash: 'sha-256:AAAA' } }],
    ['is no delegation', {}, { mandate: { delegation: undefined } }],
    ['has another cty', {}, { header: { cty: 'application/json' } }],
    ['repeats an id', {}, { id: 'urn:root' }],
  ])('is refused if the child %s', async (_, parent, child) => {
    expect(await open().ask(chain(parent, child).join(), helper)).toBe('credential_invalid')
  })
})

describe('an envelope inside a credential', () => {
  it('gives an agent with its score, from the whole credential or its JWT alone', async () => {
    for (const text of [credential(), issue().proof.jws]) {
      expect((await open().call(text, bot, { minScore: 72 })).agent).toMatchObject({
        id: bot.id,
        score: 72,
        scopes: ['shop/*'],
        limits: { currency: 'USD', approvalAbove: '1000' },
      })
    }
  })

  it.each([
    ['shop/buy', 'allowed'],
    ['shop/a/b', 'scope_missing'],
    ['shop/refund', 'scope_missing'],
    ['data/a/b', 'allowed'],
    ['data/private/a', 'scope_missing'],
  ])('lets a denied action win: %s is %s', async (action, verdict) => {
    const mandate = {
      allowedActions: ['shop/*', 'shop/refund', 'data/**'],
      deniedActions: ['*/refund', '**private**'],
    }
    expect(await open().ask(credential({ mandate }), bot, { scopes: [action] })).toBe(verdict)
  })

  it('lists no scope that is denied, or that only its list of tools names', async () => {
    const mandate = { allowedActions: ['shop/*'], deniedActions: ['*/refund'] }
    const obligations = { toolAllowlist: ['shop/buy', 'shop/refund', 'admin'] }
    expect((await open().call(credential({ mandate, obligations }), bot)).agent.scopes).toEqual(['shop/buy'])
  })

  it('matches patterns as a regular expression would, and cannot be stalled', () => {
    const text = (...parts) =>
      fc.array(fc.constantFrom(...parts), { maxLength: 6 }).map((chosen) => chosen.join(''))
    const toRegExp = (pattern) =>
      new RegExp(`^${pattern.replace(/\*+|\./g, (part) => ({ '.': '\\.', '*': '[^/]*' })[part] ?? '.*')}$`)
    fc.assert(
      fc.property(text('a', '/', '.', '*', '**'), text('a', 'b', '/', '.'), (pattern, action) => {
        expect(matchesAction(pattern, action)).toBe(toRegExp(pattern).test(action))
      }),
      { numRuns: runsOf(2000) },
    )
    expect(matchesAction(`${'**a'.repeat(100)}b`, 'a'.repeat(300))).toBe(false)
  })

  it('needs approval above its step-up threshold, or a lower obligation', async () => {
    const api = open()
    expect(await api.ask(credential(), bot, spending('1000'))).toBe('allowed')
    const { problem } = await api.call(credential(), bot, spending('1000.01'))
    expect(problem.code).toBe('approval_required')
    await api.verifier.approve(problem.approvalId)
    expect(await api.ask(credential(), bot, spending('1000.01'))).toBe('allowed')
    const obliged = credential({ obligations: { requireHumanApprovalAbove: 50 } })
    expect(await api.ask(obliged, bot, spending('51'))).toBe('approval_required')
    expect(await api.ask(credential(), bot, spending('1', 'EUR'))).toBe('limit_exceeded')
  })

  it('in USDC is paid under only where the asset is counted as USDC', async () => {
    const eip712 = { name: 'USDC', version: '2' }
    const inUsd = payments()
    const inUsdc = payments({ assets: { [`${NETWORK}/${USDC}`]: { decimals: 6, currency: 'USDC', eip712 } } })
    const either = (context) => (context.agent?.limits.currency === 'USDC' ? inUsdc : inUsd)(context)
    const { verify, origin, clock } = open()
    async function pay(currency, check, limits) {
      const trustToken = credential({ limits: { currency } })
      const agent = new AgentIdentity({ trustToken, privateJwk: bot.privateJwk, now: clock.now })
      const headers = { 'payment-signature': btoa(JSON.stringify(await x402(newWallet()))) }
      const signed = await agent.sign({ url: `${origin}/data`, headers })
      const verdict = await verify({ ...headers, ...signed }, { checks: [check], limits })
      return verdict.allowed ? verdict.locals.payment.proof : verdict.code
    }
    expect([await pay('USDC', inUsd), await pay('USD', inUsdc)]).toEqual(['limit_exceeded', 'limit_exceeded'])
    expect([await pay('USDC', either), await pay('USD', either)]).toEqual(['valid', 'valid'])
    expect(await pay('USDC', either, { currency: 'USD', maxAmount: '1' })).toBe('limit_exceeded')
  })

  const hours = (start, end, timezone = 'UTC') => ({ duration: { allowedHours: { start, end }, timezone } })
  it.each([
    [hours(10, 11), 'allowed'],
    [hours(9, 10), 'limit_exceeded'],
    [hours(10, 11, 'Asia/Tokyo'), 'limit_exceeded'],
    [hours(22, 11), 'credential_invalid'],
    [hours(10, 11, 'Mars'), 'credential_invalid'],
    [{ duration: { allowedDays: [3], timezone: 'UTC' } }, 'allowed'],
    [{ duration: { allowedDays: [4], timezone: 'UTC' } }, 'limit_exceeded'],
    [{ duration: { allowedDays: [3] } }, 'credential_invalid'],
    [{ duration: { ttl: 60 }, validity: { issuedAt: iso(START - 60) } }, 'credential_expired'],
    [{ duration: { maxSessionDuration: 60 }, validity: { issuedAt: iso(START - 60) } }, 'credential_expired'],
    [{ validity: { issuedAt: iso(START - 60), expiresAt: iso(START) } }, 'credential_expired'],
    [{ validity: { issuedAt: iso(START + 1) } }, 'credential_invalid'],
    [{ validity: { holderBinding: helper.id } }, 'credential_invalid'],
    [{ validity: { issuer: helper.id } }, 'credential_invalid'],
    [{ scope: { jurisdictions: ['CH'] } }, 'allowed'],
    [{ scope: { jurisdictions: [] } }, 'allowed'],
    [{ scope: { jurisdictions: ['DE'] } }, 'limit_exceeded'],
    [{ scope: { counterpartyMinScore: 40 } }, 'credential_invalid'],
    [{ mandate: { resources: ['https://api.example.com/**'] } }, 'credential_invalid'],
    [{ obligations: { toolAllowlist: ['shop/buy'] } }, 'allowed'],
    [{ obligations: { toolAllowlist: ['shop/list'] } }, 'scope_missing'],
    [{ limits: { maxTransactionsPerHour: 0 } }, 'rate_limited'],
    [{ limits: { stepUpThreshold: 1 } }, 'credential_invalid'],
    [{ limits: { dailyMaximum: 1 } }, 'credential_invalid'],
    [{ limits: { maxTransactionsPerHour: null } }, 'credential_invalid'],
    [{ duration: { allowedHours: null, timezone: 'UTC' } }, 'credential_invalid'],
    [{ weather: 'fine' }, 'credential_invalid'],
  ])('with %j is %s', async (changes, verdict) => {
    const api = open({}, { client: () => ({ country: 'CH' }) })
    expect(await api.ask(credential(changes), bot, { scopes: ['shop/buy'] })).toBe(verdict)
  })

  it('is refused if its unsigned copy differs, or its proof is not one', async () => {
    const issued = issue()
    const forged = envelopeCredential(party(owner.id), bot, libraryEnvelope(owner, bot))
    for (const changes of [
      { credentialSubject: { ...issued.credentialSubject, trustScore: 99 } },
      { issuer: helper.id },
      { proof: { jws: `UNSIGNED_${issued.proof.jws.split('.')[1]}` } },
      { proof: forged.proof },
    ]) {
      expect(await open().ask(encode({ ...issued, ...changes }), bot)).toBe('credential_invalid')
    }
  })

  it("ends with its JWT, and is revoked by that JWT's id or else its subject", async () => {
    const api = open({ isRevoked: (id) => [bot.id, 'one'].includes(id) })
    expect(await api.ask(credential({}, { jti: 'two', exp: START }), bot)).toBe('credential_expired')
    const verdicts = [undefined, 'one', 'two'].map((jti) => api.ask(credential({}, { jti }), bot))
    expect(await Promise.all(verdicts)).toEqual(['revoked', 'revoked', 'allowed'])
  })
})

it('inspect shows both forms of envelope', () => {
  const shown = inspect(chain().join(', '))
  expect(shown).toMatchObject({ format: 'aae', issuer: owner.id, subject: helper.id, expiresAt: END })
  expect(shown.details.links.map(({ form }) => form)).toEqual(['draft', 'draft'])
  const issued = issue({ duration: { ttl: 60 } })
  for (const text of [encode(issued), JSON.stringify(issued, null, 2), issued.proof.jws]) {
    expect(inspect(text)).toMatchObject({
      subject: bot.id,
      expiresAt: START + 60,
      details: { links: [{ form: 'credential', claims: { vc: issued.credentialSubject } }] },
    })
  }
  expect(inspect(draft({ header: { cty: 'json' } }))).toBeUndefined()
})
