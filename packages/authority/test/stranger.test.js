import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { getRequestListener } from '@hono/node-server'
import { Hono } from 'hono'
import { memoryStore } from 'trustlatch'
import { AgentIdentity } from 'trustlatch/agent'
import { getAgent, requireTrust, verifyAgentTrust } from 'trustlatch/hono'
import { expect, it } from 'vitest'
import { expectRefusal, listen } from '../../../test/support/http.js'
import { cli } from '../../cli/test/support.js'
import { describeDatabases, ok, scratch, startAuthority } from './support.js'

async function startApi(authority) {
  const calls = []
  const app = new Hono()
  app.use(
    verifyAgentTrust({
      origin: 'loopback',
      issuers: [{ issuer: authority }],
      store: memoryStore(),
      advertise: { enrol: `${authority}/apply` },
    }),
  )
  const rule = {
    minTrust: 'L3',
    scopes: ['charges:write'],
    amount: () => ({ value: '750', currency: 'USD' }),
  }
  app.post('/charges', requireTrust(rule), (c) => {
    calls.push(getAgent(c))
    return c.json({ billTo: getAgent(c).owner })
  })
  return { calls, url: await listen(getRequestListener(app.fetch, { overrideGlobalObjects: false })) }
}

describeDatabases('a stranger', (storage) => {
  it("goes from an API's 401 to a call that the API can bill, with no wallet", async () => {
    const { url: authority, admin } = await startAuthority(
      { ...(await storage()), signup: 'review' },
      { now: Date.now },
    )
    const api = await startApi(authority)
    const charges = `${api.url}/charges`
    await expectRefusal(api, fetch(charges, { method: 'POST' }), 401, 'credential_missing')
    const challenge = (await fetch(charges, { method: 'POST' })).headers.get('www-authenticate')
    const metadata = await (await fetch(/resource_metadata="(.*?)"/.exec(challenge)[1])).json()
    expect(metadata.agent_trust).toMatchObject({ issuers: [authority], enrol: `${authority}/apply` })

    const cwd = scratch()
    const applied = await cli(
      `enrol --apply --authority ${charges} --key agent.key --name Acme --contact ops@acme.example`,
      { cwd },
    )
    const id = applied.stdout.trim()
    expect(applied).toMatchObject({
      code: 0,
      stderr: expect.stringContaining(`--authority ${authority} --id ${id}`),
    })
    const privateJwk = JSON.parse(readFileSync(join(cwd, 'agent.key'), 'utf8'))
    const charge = () => new AgentIdentity({ authority, id, privateJwk }).fetch(charges, { method: 'POST' })
    await expect(charge()).rejects.toMatchObject({ status: 403, code: 'application_pending' })

    const { owner } = await ok(admin('POST', `/v1/applications/${id}/accept`, { scopes: ['charges:write'] }))
    await expectRefusal(api, charge(), 403, 'trust_too_low')
    await ok(admin('PUT', `/v1/agents/${id}/level`, { trustLevel: 'L3', reason: 'Card on file' }))
    expect(await (await charge()).json()).toEqual({ billTo: { id: owner.id } })
    expect(api.calls).toMatchObject([{ id, trustLevel: 'L3', wallets: [] }])
  })
})
