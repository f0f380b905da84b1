import { expect, it } from 'vitest'
import { PAGES } from '../src/console/pages/index.ts'
import { ROUTES } from '../src/routes/index.ts'
import { signIn } from './console-client.js'
import { describeDatabases, fill, ok, refused, solanaWallet, startAuthority } from './support.js'

/** A victim with one of everything, all named "Secret", and an intruder that is an owner in good standing. */
async function twoOwners(options) {
  const world = await startAuthority({ ...options, signup: 'review' })
  const { admin, dns } = world
  const victim = await world.owner({ name: 'Secret owner' })
  const intruder = await world.owner({ vouched: true })
  dns.set('_trustlatch.secret.example', [[victim.domainRecord]])
  await ok(victim.call('PUT', `${victim.path}/domain`, { domain: 'secret.example' }))
  const agent = await victim.agent({ name: 'Secret agent' })
  const wallet = await solanaWallet()
  await ok(agent.prove(wallet))
  const code = await victim.code({ name: 'Secret code' })
  const report = await ok(victim.call('POST', '/v1/reports', { agentId: agent.id, summary: 'Secret report' }))
  const keyId = (await ok(victim.call('GET', `${victim.path}/keys`))).items[0].id
  const application = await world.apply({ name: 'Secret applicant' })
  const ids = { applications: application.id, owners: victim.id, codes: code.id, reports: report.id }
  return {
    ...world,
    ...{ victim, intruder, agent, wallet, keyId },
    spy: await intruder.agent(),
    aim: (path) => fill(path, { id: ids[path.split('/')[2]] ?? agent.id, keyId }),
    snapshot: () =>
      Promise.all(
        [victim.path, `${victim.path}/keys`, agent.path, '/v1/codes', '/v1/trail'].map((path) =>
          ok(victim.call('GET', path)),
        ),
      ),
    decided: async () => (await ok(admin('GET', '/v1/reports?status=upheld'))).items,
  }
}

describeDatabases('two owners', (storage) => {
  it("cannot read or change each other's agents by any route of the API", async () => {
    const world = await twoOwners(await storage())
    const { victim, intruder, agent, spy, wallet, aim } = world
    const { publicJwk } = spy
    const before = await world.snapshot()
    // The status that the intruder gets, its body and its query. A new route fails this test until it is here.
    const attempts = {
      createOwner: [403, { name: 'x' }],
      listOwners: [200],
      getOwner: [404],
      changeOwner: [403, { suspended: true }],
      proveDomain: [404, { domain: 'secret.example' }],
      removeDomain: [404],
      createApiKey: [404],
      listApiKeys: [404],
      deleteApiKey: [404],
      createAgent: [404, { name: 'x', publicJwk, ownerId: victim.id }],
      createCode: [404, { name: 'x', ownerId: victim.id }],
      listCodes: [200],
      getCode: [404],
      createApplication: [202, { name: 'x', contact: 'x', publicJwk }],
      listApplications: [403],
      getApplication: [403],
      acceptApplication: [403],
      rejectApplication: [403],
      setAgentLevel: [403, { trustLevel: 'L4', reason: 'x' }],
      clearAgentLevel: [403],
      getFleetReport: [200, undefined, `?owner=${victim.id}`],
      listEndorsements: [200],
      getReport: [404],
      deleteCode: [404],
      enrol: [400, { code: (await intruder.code()).code, publicJwk, ownerId: victim.id }],
      listAgents: [200, undefined, `?owner=${victim.id}`],
      countAgents: [200],
      getAgent: [404],
      changeAgent: [404, { listed: true }],
      suspendAgent: [404],
      resumeAgent: [404],
      revokeAgent: [404],
      rotateAgentKey: [404, { publicJwk }],
      removeWallet: [404, undefined, `?account=${wallet.account}`],
      certifyAgent: [403],
      decertifyAgent: [403],
      issueToken: [401],
      createChallenge: [401, { account: wallet.account }],
      proveWallet: [401, { signature: 'x' }],
      endorseAgent: [404],
      withdrawEndorsement: [404],
      createReport: [201, { agentId: agent.id, summary: 'x' }],
      listReports: [200],
      decideReport: [403, { status: 'upheld' }],
      searchDirectory: [200, undefined, `?owner=${victim.id}`],
      getListing: [404],
      getBadge: [404],
      getDidDocument: [200],
      getKeys: [200],
      getStatusList: [200],
      listSigningKeys: [403],
      rotateSigningKey: [403, { immediately: true }],
      readTrail: [200, undefined, `?agent=${agent.id}`],
      getHealth: [200],
      getReadiness: [200],
    }
    expect(Object.keys(attempts).sort()).toEqual(Object.keys(ROUTES).sort())
    for (const [name, [status, body, query = '']] of Object.entries(attempts)) {
      const { method, path, access, reply: schema } = ROUTES[name]
      const target = aim(path) + query
      const isSigned = access === 'agent' || access === 'newKey'
      const reply = await (isSigned
        ? world.signed(spy.privateJwk, target, body)
        : intruder.call(method, target, body))
      expect(reply.status, name).toBe(status)
      const bodies = [reply.body, query && status === 200 && (await ok(intruder.call(method, aim(path))))]
      expect(JSON.stringify(bodies), name).not.toMatch(new RegExp(`Secret|${victim.id}|${wallet.account}`))
      if (status < 300) expect(schema.parse(reply.body), name).toEqual(reply.body)
      if (access === 'owner' || access === 'admin')
        await refused(world.anyone(method, target, body), 401, 'credential_missing')
    }
    await refused(intruder.call('DELETE', `${intruder.path}/keys/${world.keyId}`), 404, 'not_found')
    for (const query of ['', `?owner=${victim.id}`]) {
      expect((await ok(intruder.call('GET', `/v1/levels${query}`))).items[3].agents).toBe(0)
    }
    for (const path of ['/v1/fleet-report?format=csv', '/v1/reports', `/v1/trail?owner=${victim.id}`]) {
      expect(JSON.stringify(await ok(intruder.call('GET', path))), path).not.toContain('Secret')
    }
    expect(await world.snapshot()).toEqual(before)
    expect(await world.decided()).toEqual([])
  })

  it('nor by any page or form of the console', async () => {
    const world = await twoOwners(await storage())
    const { victim, agent, spy, aim } = world
    const before = await world.snapshot()
    const session = await signIn(world.url, world.intruder.apiKey)
    const fields = {
      name: 'x',
      maxAgents: '1',
      ownerId: victim.id,
      domain: 'secret.example',
      publicJwk: JSON.stringify(spy.publicJwk),
    }
    for (const { method, path } of PAGES.filter(({ open, path }) => !open && !path.endsWith('sign-out'))) {
      const responses = await Promise.all(
        method === 'POST'
          ? [session.post(aim(path), fields)]
          : ['', `?owner=${victim.id}&agent=${agent.id}`].map((query) => session.get(aim(path) + query)),
      )
      for (const response of responses) {
        if (path.includes('{id}')) expect([403, 404], path).toContain(response.status)
        expect(await response.text(), path).not.toContain('Secret')
      }
    }
    expect(await world.snapshot()).toEqual(before)
    expect(await world.decided()).toEqual([])
  })
})
