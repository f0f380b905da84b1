import { createHash } from 'node:crypto'
import { decodeJwt } from 'jose'
import { generateKey } from 'trustlatch/agent'
import { describe, expect, it } from 'vitest'
import { bearing, createWorld, forge, ISSUER, outcome } from '../../../test/support/world.js'

const world = await createWorld()
const onBehalfOf = { id: 'auth0|alice' }
const owner = { id: 'acme', name: 'Acme, Inc.', domain: 'acme.example' }
const BAD_IDS = ['', 'a\nb', 'a\u0085', '\ud800', 'x'.repeat(257), 7, ['a'], undefined]

const verify = async (agent, verifier = world.verifier()) => verifier.verify(await agent.request())
const verifyClaims = async (claims, verifier = world.verifier()) =>
  verifier.verify(bearing(await world.token(claims)))
const mapping = (mapClaims) =>
  world.verifier({ issuers: [{ issuer: ISSUER, keys: world.issuer.jwks(), mapClaims }] })

describe('the person and the owner in a token', () => {
  it('reach the agent and each of its delegates', async () => {
    const root = await world.agent({ onBehalfOf, owner, maxDepth: 2 })
    expect(decodeJwt(root.token)).toMatchObject({ agent_on_behalf_of: onBehalfOf, agent_owner: owner })
    for (const caller of [root, await (await root.child({ maxDepth: 1 })).child()]) {
      expect((await verify(caller)).agent).toMatchObject({ onBehalfOf, owner })
    }
  })

  it('are absent when the token names none', async () => {
    const { agent } = await verify(await world.agent())
    expect(agent).not.toHaveProperty('onBehalfOf')
    expect(agent).not.toHaveProperty('owner')
  })

  it('lose the members that are not known', async () => {
    const { agent } = await verifyClaims({
      agent_on_behalf_of: { id: 'alice', email: 'alice@example.com' },
      agent_owner: { id: 'acme', name: null, vat: '1' },
    })
    expect([agent.onBehalfOf, agent.owner]).toEqual([{ id: 'alice' }, { id: 'acme' }])
  })

  it.each(['agent_on_behalf_of', 'agent_owner'])('%s is refused in any other shape', async (claim) => {
    for (const value of ['alice', [], false, ...BAD_IDS.map((id) => ({ id }))]) {
      expect(outcome(await verifyClaims({ [claim]: value }))).toBe('credential_invalid')
    }
  })

  it.each(['agent_on_behalf_of', 'agent_owner'])('%s is refused in a delegation', async (claim) => {
    const root = await world.agent({ onBehalfOf, owner, maxDepth: 1 })
    const key = await generateKey()
    const parent = createHash('sha256').update(root.token.split('.', 2).join('.')).digest('base64url')
    const claims = {
      iss: 'bot',
      sub: 'child',
      exp: decodeJwt(root.token).exp,
      cnf: { jwk: key.publicJwk },
      parent,
    }
    const present = async (more) => {
      const child = await forge(root.key.privateJwk, { typ: 'agent-delegation+jwt' }, { ...claims, ...more })
      return outcome(await verify(world.identity(`${root.token},${child}`, key)))
    }
    expect(await present({})).toBe('allowed')
    for (const value of [{ id: 'bob' }, null])
      expect(await present({ [claim]: value })).toBe('credential_invalid')
    await expect(root.child({ onBehalfOf })).rejects.toThrow('unknown key "onBehalfOf"')
  })
})

describe('issue', () => {
  it('throws for a person or an owner that a verifier would refuse', async () => {
    for (const id of BAD_IDS) {
      await expect(world.agent({ onBehalfOf: { id } })).rejects.toThrow(
        'onBehalfOf must be an object whose "id"',
      )
    }
    await expect(world.agent({ onBehalfOf: 'alice' })).rejects.toThrow('onBehalfOf must be an object')
    await expect(world.agent({ owner: { id: 'acme', name: 'a\u001b' } })).rejects.toThrow('"name"')
    await expect(world.agent({ owner: { id: 'acme', url: 'x' } })).rejects.toThrow('unknown key "url"')
  })

  it("adds the user's own claims", async () => {
    const claims = { tenant: 'acme', plan: { seats: 3 } }
    expect((await verify(await world.agent({ claims }))).agent.claims).toMatchObject(claims)
  })

  it('throws for every claim that it writes itself, and for the others that verifiers read', async () => {
    const wallets = [`eip155:1:0x${'ab'.repeat(20)}`]
    const options = { audience: 'a', scopes: [], score: 1, limits: {}, maxDepth: 1, statusIndex: 1 }
    const { token } = await world.agent({ ...options, wallets, onBehalfOf, owner })
    for (const name of [...Object.keys(decodeJwt(token)), 'nbf', 'scopes', 'parent', '_sd']) {
      await expect(world.agent({ claims: { [name]: 1 } })).rejects.toThrow(`must not hold "${name}"`)
    }
  })

  it('throws for claims that are not plain JSON', async () => {
    for (const claims of [null, [], 'a', { big: 1n }, new Map(), { toJSON: () => ({ scopes: ['*'] }) }]) {
      await expect(world.agent({ claims })).rejects.toThrow('claims must be an object of JSON values')
    }
  })
})

describe('mapClaims', () => {
  it('names the agent, its person and its owner, and the token then needs no sub', async () => {
    const verifier = mapping((claims) => ({ id: claims.azp, onBehalfOf: { id: claims.user }, owner }))
    const { agent } = await verifyClaims({ sub: undefined, azp: 'app', user: 'alice' }, verifier)
    expect(agent).toMatchObject({ id: 'app', onBehalfOf: { id: 'alice' }, owner })
  })

  it.each(['bot>child', '', 7, null])('is refused the id %j', async (id) => {
    expect(
      outcome(
        await verifyClaims(
          {},
          mapping(() => ({ id })),
        ),
      ),
    ).toBe('credential_invalid')
  })

  it("is followed on a token that is already cached, and null removes the token's own person", async () => {
    let mapped = {}
    const verifier = mapping(() => mapped)
    const caller = await world.agent({ onBehalfOf })
    expect((await verify(caller, verifier)).agent.onBehalfOf).toEqual(onBehalfOf)
    mapped = { onBehalfOf: null }
    expect((await verify(caller, verifier)).agent).not.toHaveProperty('onBehalfOf')
  })

  it('lets an agent that it renames delegate', async () => {
    const child = await (await world.agent({ maxDepth: 1 })).child()
    const { agent } = await verify(
      child,
      mapping(({ sub }) => ({ id: `acme/${sub}`, onBehalfOf })),
    )
    expect(agent).toMatchObject({ id: 'acme/bot>child', delegatedBy: ['acme/bot'], onBehalfOf })
  })
})
