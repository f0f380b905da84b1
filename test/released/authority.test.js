import { expect, it } from 'vitest'
import { freePort } from '../../packages/authority/test/postgres.js'
import {
  ADMIN_KEY,
  clientOf,
  describeDatabases,
  ok,
  refused,
  runCommand,
  solanaWallet,
} from '../../packages/authority/test/support.js'
import { outcome } from '../support/world.js'
import { current, describeReleased, ORIGIN, released, signedRequest } from './support.js'

/** Starts the command of one build, and gives a function that stops it. */
async function startCommand(build, issuer, { data, databaseUrl }) {
  const env = {
    TRUSTLATCH_ADMIN_KEY: ADMIN_KEY,
    TRUSTLATCH_KEY_SECRET: 'a-secret-that-encrypts-the-signing-keys',
    DATABASE_URL: databaseUrl,
  }
  const args = ['--issuer', issuer, ...(data ? ['--data', data] : [])]
  const { child, exited, listening } = runCommand(args, env, { bin: build.authorityCommand })
  await listening()
  return () => child.kill('SIGTERM') && exited
}

/** What an API of one build, with nothing cached, makes of an agent of that build. */
async function judge(build, issuer, identity) {
  const { createVerifier, memoryStore } = build.load('trustlatch')
  const verifier = createVerifier({ issuers: [{ issuer }], origin: ORIGIN, store: memoryStore() })
  const agent = new (build.load('trustlatch/agent').AgentIdentity)(identity)
  return outcome(await verifier.verify(await signedRequest(agent)))
}

describeReleased("the released authority's database", () => {
  describeDatabases('after an upgrade', (newDatabase) => {
    it('keeps its owners, agents, codes, keys, revocations and trail', { timeout: 180_000 }, async () => {
      const database = await newDatabase()
      const issuer = `http://127.0.0.1:${await freePort()}`
      const { owner: addOwner, admin, anyone, signed } = clientOf(issuer)
      const stopReleased = await startCommand(released, issuer, database)

      const owner = await addOwner({ vouched: true })
      const agents = { active: await owner.agent({ listed: true }) }
      await ok(agents.active.prove(await solanaWallet()))
      const tokens = { active: await agents.active.token() }
      for (const action of ['suspend', 'revoke']) {
        agents[action] = await owner.agent()
        tokens[action] = await agents[action].token()
        await ok(owner.call('POST', `${agents[action].path}/${action}`))
      }
      const { code } = await owner.code()
      const readAll = () =>
        Promise.all(
          [
            admin('GET', owner.path),
            admin('GET', '/v1/trail'),
            anyone('GET', '/v1/directory'),
            anyone('GET', '/.well-known/agent-trust-keys'),
            ...Object.values(agents).map(({ path }) => owner.call('GET', path)),
          ].map(ok),
        )
      const stored = await readAll()
      await stopReleased()

      await startCommand(current, issuer, database)
      expect(await readAll()).toMatchObject(stored)
      for (const build of [released, current]) {
        const judgeToken = (name) =>
          judge(build, issuer, { trustToken: tokens[name], privateJwk: agents[name].privateJwk })
        const outcomes = await Promise.all(Object.keys(tokens).map(judgeToken))
        expect(outcomes).toEqual(['allowed', 'revoked', 'revoked'])
        const { id, privateJwk } = agents.active
        expect(await judge(build, issuer, { authority: issuer, id, privateJwk })).toBe('allowed')
      }
      await refused(agents.suspend.call('token'), 403, 'suspended')
      const { privateJwk, publicJwk } = await released.load('trustlatch/agent').generateKey()
      await ok(signed(privateJwk, '/v1/enrol', { code, publicJwk }))
    })
  })
})
