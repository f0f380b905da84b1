// What a delegate gains by the ids that it writes, and what the agents of one owner share.
import { memoryStore } from 'trustlatch'
import { aae } from 'trustlatch/formats/aae'
import { agenticIdentity } from 'trustlatch/formats/agentic-identity'
import { credat } from 'trustlatch/formats/credat'
import { idprova } from 'trustlatch/formats/idprova'
import { describe, expect, it } from 'vitest'
import { credatToken, dat, draftEnvelope, grant, identity } from './support/delegations.js'
import { createApi, encode, keysOf, rootOf, spending } from './support/owners.js'

// An id of agentic-identity does for the other formats too.
const [owner, bot, peer, helper] = [identity(), identity(), identity(), identity()]

const links = (parties) => parties.slice(1).map((to, before) => [parties[before], to])

function envelope([from, to], depth) {
  const delegation = { delegator_did: from.id, delegator_aae_id: `urn:${depth - 1}`, depth, max_depth: 3 }
  const mandate = depth === 0 ? { delegation_policy: { max_depth: 3 } } : { delegation }
  return draftEnvelope(from, to, { id: `urn:${depth}`, mandate })
}

describe.each([
  [
    'credat',
    credat,
    (all) => all.reduce((parent, link) => credatToken(...link, { _parentDelegation: parent }), undefined),
  ],
  ['idprova', idprova, (all) => all.map((link) => dat(...link)).join()],
  ['agentic-identity', agenticIdentity, (all) => encode(all.map((link) => grant(...link, { depth: 3 })))],
  ['aae', aae, (all) => all.map(envelope).join()],
])('in %s', (_, factory, write) => {
  const via = (...agents) => write(links([owner, ...agents]))
  const open = (options, allowUnbound) =>
    createApi(
      factory({ roots: [rootOf(owner)], resolveKey: keysOf([bot, peer, helper]), allowUnbound }),
      options,
    )

  it('an agent may name another or its owner, but can neither call nor delegate as them', async () => {
    const api = open()
    for (const named of [peer, owner]) {
      const posing = { ...bot, id: named.id, key: named.key }
      expect(await api.ask(via(bot, named), bot)).toBe('signature_invalid')
      expect(await api.ask(via(bot, posing, helper), helper)).toBe('credential_invalid')
    }
  })

  it('allowUnbound lets an agent pose as another, and a frozen delegate as its parent', async () => {
    const api = open({}, true)
    await api.verifier.freeze({ issuer: owner.id, id: helper.id })
    expect((await api.call(via(bot, peer))).agent).toMatchObject({ id: peer.id, delegatedBy: [bot.id] })
    expect([await api.ask(via(bot, helper)), await api.ask(via(bot))]).toEqual(['agent_frozen', 'allowed'])
  })

  it('a freeze holds wherever the id stands in a chain, and spares the agents above', async () => {
    const api = open()
    await api.verifier.freeze({ issuer: owner.id, id: helper.id })
    for (const agents of [[helper], [bot, helper], [peer, helper], [bot, helper, peer], [helper, bot]])
      expect(await api.ask(via(...agents), agents.at(-1))).toBe('agent_frozen')
    expect(await api.ask(via(bot), bot)).toBe('allowed')
  })

  it.each([
    [{ limits: { rate: { max: 1, perSeconds: 60 } } }, 'rate_limited'],
    [{ limits: { maxUses: 1 } }, 'limit_exceeded'],
    [{ limits: { dailyAmount: '1', currency: 'USD' }, ...spending('1') }, 'limit_exceeded'],
  ])(
    "the rule %j counts a root agent with its delegates, and apart from the owner's others",
    async (rule, code) => {
      const api = open()
      expect(await api.ask(via(bot, helper), helper, rule)).toBe('allowed')
      for (const agents of [[bot], [bot, bot], [bot, peer]])
        expect(await api.ask(via(...agents), agents.at(-1), rule)).toBe(code)
      expect(await api.ask(via(peer), peer, rule)).toBe('allowed')
    },
  )

  it("a root agent's share of the store is its own", async () => {
    const api = open({ store: memoryStore({ maxNonces: 5 }) })
    expect(await api.ask(via(bot, helper), helper)).toBe('allowed')
    expect(await api.ask(via(bot), bot)).toBe('rate_limited')
    expect(await api.ask(via(peer), peer)).toBe('allowed')
  })
})
