import { createHash } from 'node:crypto'
import fc from 'fast-check'
import { generateKey } from 'trustlatch/agent'
import { describe, expect, it } from 'vitest'
import { createWorld, forge, ISSUER, ORIGIN, outcome } from '../../../test/support/world.js'
import { memoryStore } from '../src/index.js'

const world = await createWorld()
const now = world.clock.now() / 1000
const key = await generateKey('EdDSA')
const WALLETS = [`eip155:1:0x${'ab'.repeat(20)}`, `eip155:1:0x${'cd'.repeat(20)}`]
const OTHER = 'https://other.example.com'

/** Adds any child to `parent`, without the checks of `agent.delegate`. */
async function extend(parent, claims = {}, { header, signer = parent.key } = {}) {
  const [encodedHeader, payload] = parent.token.split(',').at(-1).split('.')
  const { sub, exp } = JSON.parse(Buffer.from(payload, 'base64url'))
  const hash = createHash('sha256').update(`${encodedHeader}.${payload}`).digest('base64url')
  const defaults = { iss: sub, sub: 'child', exp, cnf: { jwk: key.publicJwk }, parent: hash }
  const token = await forge(
    signer.privateJwk,
    { typ: 'agent-delegation+jwt', ...header },
    { ...defaults, ...claims },
  )
  return world.identity(`${parent.token},${token}`, key)
}

const verify = async (agent, rule, verifier = world.verifier()) =>
  verifier.verify(await (await agent).request(), rule)

describe('a chain', async () => {
  const root = await world.agent({
    trustLevel: 'L3',
    scopes: ['a:*'],
    score: 80,
    wallets: WALLETS,
    audience: ORIGIN,
    maxDepth: 9,
  })

  it("inherits what it leaves out, and keeps the root's issuer, score and claims", async () => {
    const child = await root.child({
      subject: 'planner',
      scopes: ['a:b:*'],
      limits: { maxUses: 9 },
      maxDepth: 1,
    })
    const { agent } = await verify(child.child({ subject: 'payer', expiresIn: 60 }))
    expect(agent).toMatchObject({
      id: 'bot>planner>payer',
      delegatedBy: ['bot', 'bot>planner'],
      issuer: ISSUER,
      trustLevel: 'L3',
      scopes: ['a:b:*'],
      score: 80,
      wallets: WALLETS,
      expiresAt: now + 60,
      claims: { sub: 'bot' },
    })
    expect(agent.limits).toEqual({})
  })

  it.each([
    ['a higher level', { trust_level: 'L4' }],
    ['a wider scope', { scope: 'a:b b' }],
    ['a wider scope in the list', { scopes: ['*'] }],
    ['a longer life', { exp: now + 3601 }],
    ['no expiry', { exp: undefined }],
    ['another audience', { aud: [ORIGIN, OTHER] }],
    ['another wallet', { wallets: [`eip155:10:0x${'ab'.repeat(20)}`] }],
    ['no wallet', { wallets: [] }],
    ["its parent's depth", { max_depth: 9 }],
    ['a score', { trust_score: 1 }],
    ['a status', { status: { status_list: { idx: 0, uri: `${ISSUER}/list` } } }],
    ['no key', { cnf: undefined }],
    ['another issuer', { iss: ISSUER }],
    ['another parent', { parent: 'A'.repeat(43) }],
    ['a subject that poses as a chain', { sub: 'a>b' }],
    ['an unknown limit', { limits: { other: 1 } }],
    ['another type', {}, { header: { typ: 'agent-trust+jwt' } }],
    ['another signer', {}, { signer: key }],
  ])('is refused with %s', async (_, claims, options) => {
    expect(outcome(await verify(extend(root, claims, options)))).toBe('credential_invalid')
  })

  it('has at most five tokens, in order', async () => {
    let agent = root
    for (const depth of [8, 7, 6, 5]) agent = await extend(agent, { max_depth: depth })
    expect([outcome(await verify(agent)), outcome(await verify(extend(agent)))]).toEqual([
      'allowed',
      'credential_invalid',
    ])
    const tokens = agent.token.split(',')
    for (const chain of [tokens.slice(1), tokens.toSpliced(2, 1), tokens.toReversed()]) {
      expect(outcome(await verify(world.identity(chain.join(','), key)))).toBe('credential_invalid')
    }
    await expect(agent.child()).rejects.toThrow('at most 5')
  })

  it("cannot be cut short by a child, to act with its parent's rights", async () => {
    expect(outcome(await verify(world.identity(root.token, key)))).toBe('signature_invalid')
  })

  it("stays under the issuer's maxTrust, and ends with any link", async () => {
    const { clock, verifier } = await createWorld()
    const guard = verifier({ issuers: [{ ...world.options.issuers[0], maxTrust: 'L1' }] })
    const child = await root.child({ trustLevel: 'L3', expiresIn: 10 })
    expect((await verify(child, {}, guard)).agent.trustLevel).toBe('L1')
    clock.advance(15)
    expect(outcome(await verify(child, {}, guard))).toBe('credential_expired')
  })
})

describe('any generated chain', () => {
  const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 })
  const link = fc.record({
    trustLevel: maybe(fc.constantFrom('L1', 'L2', 'L3')),
    scopes: maybe(fc.subarray(['a:*', 'a:b', 'a:b:*', 'a:b:c', 'b', '*'], { maxLength: 2 })),
    expiresIn: fc.constantFrom(600, 600, 600, 60, 900),
    audience: maybe(fc.constantFrom([ORIGIN], [ORIGIN], [ORIGIN, OTHER], [OTHER])),
    wallets: maybe(fc.subarray(WALLETS)),
    limits: maybe(
      fc.record({
        currency: fc.constant('USD'),
        dailyAmount: fc.constantFrom('1', '3', '9'),
        maxAmount: fc.constantFrom('1', '2'),
      }),
    ),
  })
  const PROBES = ['a', 'a:b', 'a:x', 'a:b:c', 'a:b:x', 'b', '*', 'c']

  /** What an agent can do in fact, found by asking a verifier with a fresh store. */
  async function powers(agent) {
    const verifier = world.verifier({ store: memoryStore() })
    const verdict = await verify(agent, {}, verifier)
    const elsewhere = new Request(`${OTHER}/data`, { headers: await agent.sign({ url: `${OTHER}/data` }) })
    const origins = [verdict, await world.verifier({ origin: OTHER }).verify(elsewhere)].map(
      ({ allowed }) => allowed,
    )
    if (!verdict.allowed) return { origins, code: verdict.code }
    const scopes = []
    for (const scope of PROBES)
      if ((await verify(agent, { scopes: [scope] }, verifier)).allowed) scopes.push(scope)
    const pay = async (value) =>
      (await verify(agent, { amount: () => ({ value, currency: 'USD' }) }, verifier)).allowed
    let spent = 0
    for (const value of [3, 2, 1, 1]) if (await pay(value)) spent += value
    return { ...verdict.agent, origins, scopes, spent }
  }

  it('gives a child no more than any ancestor, and delegate makes exactly the children that pass', async () => {
    let admitted = 0
    await fc.assert(
      fc.asyncProperty(link, fc.array(link, { minLength: 1, maxLength: 3 }), async (first, rest) => {
        let parent = await world.agent({
          ...first,
          algorithm: 'EdDSA',
          trustLevel: first.trustLevel ?? 'L3',
          maxDepth: 3,
        })
        const ancestors = [await powers(parent)]
        for (const [index, grant] of rest.entries()) {
          const maxDepth = 2 - index
          const { trustLevel, scopes, expiresIn, audience, wallets, limits } = grant
          const claims = {
            trust_level: trustLevel,
            scopes,
            exp: now + expiresIn,
            aud: audience,
            wallets,
            limits,
            max_depth: maxDepth,
          }
          const child = await extend(parent, claims)
          const own = await powers(child)
          const made = await parent.child({ ...grant, maxDepth }).then(Boolean, () => false)
          expect(made).toBe(own.origins.includes(true))
          for (const { origins } of ancestors)
            expect(own.origins.every((works, at) => !works || origins[at])).toBe(true)
          if (own.code) return
          admitted++
          for (const ancestor of ancestors) {
            expect(own.trustLevel <= ancestor.trustLevel && own.expiresAt <= ancestor.expiresAt).toBe(true)
            expect(own.spent).toBeLessThanOrEqual(ancestor.spent)
            expect(ancestor.scopes).toEqual(expect.arrayContaining(own.scopes))
            expect(ancestor.wallets).toEqual(expect.arrayContaining([...own.wallets]))
            expect(own.wallets.length > 0).toBe(ancestor.wallets.length > 0)
          }
          ancestors.push(own)
          parent = child
        }
      }),
      { numRuns: 120 },
    )
    expect(admitted).toBeGreaterThan(15)
  })
})
