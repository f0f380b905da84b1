import { join } from 'node:path'
import Database from 'libsql'
import { expect, it, onTestFinished, vi } from 'vitest'
import { describeDatabases, ok, refused, scratch, startAuthority } from './support.js'

describeDatabases('a request that is under way', (storage) => {
  it('makes no API key once its own is deleted', async () => {
    const { authority, url, admin, owner: addOwner } = await startAuthority(await storage())
    const owner = await addOwner()
    const keys = async () => (await ok(admin('GET', `${owner.path}/keys`))).items
    const pull = vi.fn()
    const body = new ReadableStream({ pull }, { highWaterMark: 0 })
    const headers = { authorization: `Bearer ${owner.apiKey}`, 'content-length': '2' }
    const init = { method: 'POST', headers, body, duplex: 'half' }
    const slow = authority.fetch(new Request(`${url}${owner.path}/keys`, init))
    await vi.waitFor(() => expect(pull).toHaveBeenCalled(), { timeout: 20_000 })
    await ok(admin('DELETE', `${owner.path}/keys/${(await keys())[0].id}`))
    const [controller] = pull.mock.calls[0]
    controller.enqueue(Buffer.from('{}'))
    controller.close()
    expect([(await slow).status, await keys()]).toEqual([401, []])
  })

  it('proves no domain once its owner is suspended', async () => {
    const { admin, owner: addOwner } = await startAuthority({
      ...(await storage()),
      async resolveTxt() {
        await ok(admin('PATCH', owner.path, { suspended: true }))
        return [[owner.domainRecord]]
      },
    })
    const owner = await addOwner()
    await refused(owner.call('PUT', `${owner.path}/domain`, { domain: 'billing.example' }), 403, 'suspended')
    expect((await ok(admin('GET', owner.path))).domain).toBe(null)
  })
})

it("a revoked agent's key writes no more to the database than its rate limit allows", async () => {
  const data = scratch()
  const world = await startAuthority({ data, rateLimit: 2 })
  const owner = await world.owner()
  const agent = await owner.agent()
  await ok(owner.call('POST', `${agent.path}/revoke`))
  const statuses = []
  for (let call = 0; call < 5; call++) statuses.push((await agent.call('token')).status)
  expect(statuses).toEqual([401, 401, 429, 429, 429])
  const database = new Database(join(data, 'authority.db'))
  onTestFinished(() => database.close())
  expect(database.prepare('select hash from nonces').all()).toHaveLength(2)
})
