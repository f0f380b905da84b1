// What holds for every format. A format joins with one file, `entries/NAME.js`, named like its folder in `src`.
// The file exports:
//
//   dependencies       The packages that importing the format loads, besides @trustlatch/core.
//   isBearer           Set if the credential is a plain secret, which has no proof and so needs no `steal` or `copy`.
//   isAlwaysBound      Set if the format has no option `allowUnbound`.
//   create({ now, origin })
//                      Makes one agent and whatever vouches for it. `now()` is the verifier's clock. It gives:
//     format(options)  The factory's result, trusting that agent. `options` are passed on to the factory.
//     agent            What the handler must see: `{ id, issuer, trustLevel, proof }`, with a level of L2 or more.
//     present(call)    The agent's credential, with a fresh proof.
//     steal(call)      The agent's credential, with a proof by another key.
//     copy(call)       The credential with no proof at all. Leave it out if the credential is itself a signature.
//
// `call` is `{ method, url, headers, body }`: a JSON POST, fit for `AgentIdentity.sign`. The last three functions
// give, perhaps in a promise, `{ headers, body? }`, which are laid over those of the call.
import { existsSync, readdirSync } from 'node:fs'
import { join, relative, sep } from 'node:path'
import { createVerifier } from 'trustlatch'
import { describe, expect, it } from 'vitest'
import { FRAMEWORKS, serveApp } from '../../../test/support/apps.js'
import { expectRefusal, send } from '../../../test/support/http.js'
import { createWorld, ORIGIN } from '../../../test/support/world.js'
import { importsOf } from './support/imports.js'

const SOURCE = join(import.meta.dirname, '../src')
const BODY = '{"item":"book"}'

const entries = await Promise.all(
  readdirSync(join(import.meta.dirname, 'entries')).map(async (file) => {
    const name = file.replace(/\.js$/, '')
    return { ...(await import(`./entries/${name}.js`)), name }
  }),
)

/** One app that trusts the agents of `members`, and the native issuer too. */
async function serve(members, { framework = 'Express 5', options, rule, onDecision } = {}) {
  const world = await createWorld()
  const made = await Promise.all(
    members.map(({ create }) => create({ now: world.clock.now, origin: ORIGIN })),
  )
  const verifier = createVerifier({
    ...world.options,
    onDecision,
    formats: made.map(({ format }) => format(options)),
  })
  const app = await serveApp(framework, { guard: { verifier, ...rule } })

  /** The request that `presenter` makes, a second after the last: some proofs differ only by their time. */
  async function prepare(presenter) {
    world.clock.advance(1)
    const call = { method: 'POST', url: `${ORIGIN}/data`, headers: { 'content-type': 'application/json' } }
    const { headers, body = BODY } = await presenter({ ...call, body: BODY })
    return { method: 'POST', target: '/data', headers: { ...call.headers, ...headers }, body }
  }
  const call = async (presenter) => send(app.url, await prepare(presenter))

  async function expectAdmitted(pending) {
    const response = await pending
    expect([response.status, (await response.json()).detail]).toEqual([200, undefined])
    return app.calls.at(-1).agent
  }
  return { ...made[0], made, world, verifier, app, prepare, call, expectAdmitted }
}

it('every format has an entry', () => {
  const folders = readdirSync(SOURCE).filter(
    (name) => name !== 'internal' && existsSync(join(SOURCE, name, 'index.ts')),
  )
  expect(entries.map(({ name }) => name).sort()).toEqual(folders.sort())
})

describe.each(entries)('$name', (entry) => {
  it('admits its agent, and leaves the body to the handler', async () => {
    const { app, agent, present, prepare, expectAdmitted } = await serve([entry], {
      rule: { minTrust: 'L2' },
    })
    const request = await prepare(present)
    expect(await expectAdmitted(send(app.url, request))).toMatchObject({ format: entry.name, ...agent })
    expect(app.calls[0].body).toEqual(JSON.parse(request.body))
  })

  it.skipIf(entry.isBearer)('refuses a copied credential without its key', async () => {
    const { app, call, steal, copy } = await serve([entry], { rule: { minTrust: 'L0', optional: true } })
    await expectRefusal(app, call(steal), 401, 'signature_invalid')
    if (copy) await expectRefusal(app, call(copy), 401, 'signature_missing')
  })

  it.skipIf(entry.isBearer || entry.isAlwaysBound)(
    'takes a bare credential as a bearer under allowUnbound, but never a false proof',
    async () => {
      const { app, call, steal, copy, expectAdmitted } = await serve([entry], {
        options: { allowUnbound: true },
      })
      await expectRefusal(app, call(steal), 401, 'signature_invalid')
      if (copy) expect(await expectAdmitted(call(copy))).toMatchObject({ proof: 'bearer' })
    },
  )

  it.skipIf(entry.isBearer)('refuses a replay, and admits the next request', async () => {
    const { app, call, present, prepare, expectAdmitted } = await serve([entry])
    const request = await prepare(present)
    await expectAdmitted(send(app.url, request))
    await expectRefusal(app, send(app.url, request), 401, 'replayed')
    await expectAdmitted(call(present))
  })

  it.skipIf(entry.isBearer)(
    'names the agent of a genuine credential that came without its proof, as claimed',
    async () => {
      const decisions = []
      const { app, agent, call, copy, steal } = await serve([entry], { onDecision: (d) => decisions.push(d) })
      await expectRefusal(app, call(copy ?? steal), 401, copy ? 'signature_missing' : 'signature_invalid')
      // A credential that is itself a signature has no issuer's signature apart from the one that failed.
      if (copy) expect(decisions[0].claimed).toEqual({ issuer: agent.issuer, id: agent.id })
      expect(decisions[0].agent).toBe(undefined)
    },
  )

  it('is held to maxTrust', async () => {
    const { app, call, present } = await serve([entry], {
      options: { maxTrust: 'L1' },
      rule: { minTrust: 'L2' },
    })
    expect(await expectRefusal(app, call(present), 403, 'trust_too_low')).toMatchObject({ actual: 'L1' })
  })

  it("is held to a rule's rate", async () => {
    const rule = { limits: { rate: { max: 1, perSeconds: 3600 } } }
    const { app, call, present, expectAdmitted } = await serve([entry], { rule })
    await expectAdmitted(call(present))
    await expectRefusal(app, call(present), 429, 'rate_limited')
  })

  it("is held to a rule's daily amount", async () => {
    const rule = {
      amount: () => ({ value: '6', currency: 'USD' }),
      limits: { dailyAmount: '10', currency: 'USD' },
    }
    const { app, call, present, expectAdmitted } = await serve([entry], { rule })
    await expectAdmitted(call(present))
    await expectRefusal(app, call(present), 403, 'limit_exceeded')
  })

  it('is refused while frozen', async () => {
    const { app, verifier, call, present, expectAdmitted } = await serve([entry])
    const { issuer, id } = await expectAdmitted(call(present))
    await verifier.freeze({ issuer, id })
    await expectRefusal(app, call(present), 403, 'agent_frozen')
    await verifier.unfreeze({ issuer, id })
    await expectAdmitted(call(present))
  })

  it('refuses a freeze for a mistyped issuer, where the format knows its issuers', async () => {
    const { verifier, agent, format } = await serve([entry])
    const freezing = verifier.freeze({ issuer: `${agent.issuer}x`, id: agent.id })
    if (format().name === 'agentpass' && agent.issuer.startsWith('agentpass:')) await freezing
    else await expect(freezing).rejects.toThrow('would stop nobody')
  })

  it('throws at set-up for a mistyped option or level', async () => {
    const { format } = await entry.create({ now: Date.now, origin: ORIGIN })
    expect(() => format({ maxtrust: 'L1' })).toThrow(/unknown key "maxtrust"/)
    expect(() => format({ maxTrust: 2 })).toThrow(/maxTrust must be/)
    expect(() => format({ allowUnbound: 'no' })).toThrow(
      entry.isBearer || entry.isAlwaysBound ? /unknown key "allowUnbound"/ : /allowUnbound must be/,
    )
  })

  it("loads no other format's code or dependencies", () => {
    const { files, packages } = importsOf(join(SOURCE, entry.name, 'index.ts'))
    const folders = new Set(files.map((file) => relative(SOURCE, file).split(sep)[0]))
    expect([...folders].filter((folder) => folder !== 'common')).toEqual([entry.name])
    expect(packages.sort()).toEqual(['@trustlatch/core', ...entry.dependencies].sort())
  })
})

describe.each(FRAMEWORKS)('one app on %s with every format on', (framework) => {
  it.each([
    ['in order', entries],
    ['in reverse', entries.toReversed()],
  ])('admits each kind of agent under one rule, with the formats %s', async (_, members) => {
    const { made, world, call, expectAdmitted } = await serve(members, {
      framework,
      rule: { minTrust: 'L2' },
    })
    for (const [index, { agent, present }] of made.entries()) {
      expect(await expectAdmitted(call(present))).toMatchObject({ format: members[index].name, ...agent })
    }
    const native = await world.agent()
    const agent = await expectAdmitted(call(async (request) => ({ headers: await native.sign(request) })))
    expect(agent.format).toBe('agent-trust')
  })
})
