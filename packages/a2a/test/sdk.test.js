import { ListTasksRequest, TaskPushNotificationConfig } from '@a2a-js/sdk'
import fc from 'fast-check'
import { a2aPolicy } from 'trustlatch/a2a'
import { definePolicy } from 'trustlatch/extend'
import { beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest'
import { expectRefusal, send } from '../../../test/support/http.js'
import { runsOf } from '../../../test/support/needs.js'
import { createWorld } from '../../../test/support/world.js'
import { BINDINGS, connect, HANDLERS, message, PATHS, SCOPED, serveA2a } from './support.js'

const ALL = Object.keys(HANDLERS)
const HOOK = { id: 'hook', url: 'https://hooks.example.com/a2a' }
const policy = a2aPolicy({ ...PATHS, operations: SCOPED })

let world
beforeEach(async () => {
  world = await createWorld({ origin: 'loopback' })
  // The SDK logs each request for a task that it does not find.
  const quiet = vi.spyOn(console, 'error').mockImplementation(() => {})
  onTestFinished(() => quiet.mockRestore())
})

async function first(stream) {
  const { value } = await stream.next()
  await stream.return()
  return value
}

/** How the official client asks for each operation on a task, in an order in which all succeed. */
const USES = {
  SendMessage: (client) => client.sendMessage(message()),
  SendStreamingMessage: (client) => first(client.sendMessageStream(message())),
  GetTask: (client, id) => client.getTask({ id }),
  ListTasks: (client) => client.listTasks(ListTasksRequest.fromJSON({})),
  SubscribeToTask: (client, id) => first(client.resubscribeTask({ id })),
  CreateTaskPushNotificationConfig: (client, taskId) =>
    client.createTaskPushNotificationConfig(TaskPushNotificationConfig.fromJSON({ ...HOOK, taskId })),
  ListTaskPushNotificationConfigs: (client, taskId) => client.listTaskPushNotificationConfig({ taskId }),
  GetTaskPushNotificationConfig: (client, taskId) =>
    client.getTaskPushNotificationConfig({ taskId, id: HOOK.id }),
  DeleteTaskPushNotificationConfig: (client, taskId) =>
    client.deleteTaskPushNotificationConfig({ taskId, id: HOOK.id }),
  CancelTask: (client, id) => client.cancelTask({ id }),
  GetExtendedAgentCard: (client) => client.getAgentCard(),
}

describe.each(Object.keys(BINDINGS))('the official client, over %s', (binding) => {
  it("gets each operation with that operation's scope, and not with all the others", async () => {
    const app = await serveA2a({ ...world.options, policy })
    const holding = async (scopes) => connect(binding, app.url, (await world.agent({ scopes })).fetch)
    const { id } = await (await holding(ALL)).sendMessage(message())
    for (const [operation, use] of Object.entries(USES)) {
      app.calls.length = 0
      const lacking = await holding(ALL.filter((name) => name !== operation))
      await expect(use(lacking, id)).rejects.toThrow()
      expect([lacking.problems, app.calls]).toMatchObject([
        [{ code: 'scope_missing', required: [operation] }],
        [],
      ])
      await use(await holding([operation]), id)
      expect(app.calls).toEqual([operation])
    }
  })

  it('reads the public card with no credential, and nothing else', async () => {
    const app = await serveA2a({ ...world.options, policy })
    const client = await connect(binding, app.url, fetch)
    for (const use of Object.values(USES)) await expect(use(client, 'task')).rejects.toThrow()
    expect(client.problems.map(({ code }) => code)).toEqual(ALL.map(() => 'credential_missing'))
    expect(app.calls).toEqual([])
  })

  it("cannot read, follow, cancel or list another caller's task", async () => {
    const rival = await createWorld({ issuer: 'https://rival.example.com' })
    const issuers = [...world.options.issuers, ...rival.options.issuers]
    const app = await serveA2a({ ...world.options, issuers, policy })
    const grant = { scopes: ALL, onBehalfOf: { id: 'alice' } }
    const agent = await world.agent({ ...grant, maxDepth: 1 })
    const owner = await connect(binding, app.url, agent.fetch)
    const { id } = await owner.sendMessage(message())
    await USES.CreateTaskPushNotificationConfig(owner, id)

    for (const other of [
      await rival.agent(grant),
      await world.agent({ ...grant, subject: 'other' }),
      await world.agent({ ...grant, onBehalfOf: { id: 'bob' } }),
      await world.agent({ scopes: ALL }),
      await agent.child(),
    ]) {
      const client = await connect(binding, app.url, other.fetch)
      for (const name of ['GetTask', 'SubscribeToTask', 'CancelTask', 'ListTaskPushNotificationConfigs'])
        await expect(USES[name](client, id), name).rejects.toThrow(/not found/i)
      expect((await USES.ListTasks(client)).tasks).toEqual([])
    }
    const renewed = await connect(binding, app.url, (await world.agent(grant)).fetch)
    expect((await USES.ListTasks(renewed)).tasks).toMatchObject([{ id }])
  })

  it("cannot read an anonymous caller's task as another anonymous caller", async () => {
    const operations = { SendMessage: { optional: true }, GetTask: { optional: true } }
    const app = await serveA2a({ ...world.options, policy: a2aPolicy({ ...PATHS, operations }) })
    const client = await connect(binding, app.url, fetch)
    const { id } = await client.sendMessage(message())
    await expect(client.getTask({ id })).rejects.toThrow(/not found/i)
    expect(app.calls).toEqual(['SendMessage', 'GetTask'])
  })

  it('meets the same rule under a tenant', async () => {
    const app = await serveA2a({ ...world.options, policy })
    const client = await connect(binding, app.url, (await world.agent({ scopes: ['SendMessage'] })).fetch)
    const { id } = await client.sendMessage(message({ tenant: 'acme' }))
    await expect(client.getTask({ id, tenant: 'acme' })).rejects.toThrow()
    expect([client.problems, app.calls]).toMatchObject([[{ code: 'scope_missing' }], ['SendMessage']])
  })

  it('needs the rule of push configuration for one that comes inside a message', async () => {
    const app = await serveA2a({ ...world.options, policy })
    const holding = async (...scopes) => connect(binding, app.url, (await world.agent({ scopes })).fetch)
    const withHook = message({ configuration: { taskPushNotificationConfig: HOOK } })
    await expect((await holding('SendMessage')).sendMessage(withHook)).rejects.toThrow()
    expect(app.calls).toEqual([])
    const trusted = await holding(...ALL)
    const { id } = await trusted.sendMessage(withHook)
    expect((await USES.ListTaskPushNotificationConfigs(trusted, id)).configs).toMatchObject([HOOK])
  })

  it('repeats an approved message once, under new ids, and then meets its cap', async () => {
    const SendMessage = {
      amount: (_req, { metadata }) => ({ value: metadata.value, currency: 'USD' }),
      approvalDetails: (_req, { metadata }) => ({ to: metadata.to }),
      limits: { currency: 'USD', approvalAbove: '10', dailyAmount: '100' },
    }
    const verifier = world.verifier({ policy: a2aPolicy({ ...PATHS, operations: { SendMessage } }) })
    const app = await serveA2a({ verifier })
    const client = await connect(binding, app.url, (await world.agent()).fetch)
    const pay = (to) =>
      client.sendMessage(message({ metadata: { value: '60', to } })).then(
        () => 'paid',
        () => client.problems.at(-1).code,
      )
    expect([await pay('bob'), await pay('bob')]).toEqual(['approval_required', 'approval_required'])
    const approvals = await verifier.approvals()
    expect(approvals).toMatchObject([{ details: { to: 'bob' } }])
    await verifier.approve(approvals[0].id)
    expect([await pay('eve'), await pay('bob'), await pay('bob')]).toEqual([
      'approval_required',
      'paid',
      'limit_exceeded',
    ])
    expect(app.calls).toEqual(['SendMessage'])
  })
})

it('gives the names of version 0.3 the rules of their operations', async () => {
  const app = await serveA2a({ ...world.options, policy })
  const rpc = (method) => [
    '/rpc',
    { method: 'POST', body: JSON.stringify({ jsonrpc: '2.0', id: 1, method, params: { id: 'task' } }) },
  ]
  for (const [operation, target, init] of [
    ['GetTask', ...rpc('tasks/get')],
    ['CancelTask', ...rpc('tasks/cancel')],
    ['GetExtendedAgentCard', ...rpc('agent/getAuthenticatedExtendedCard')],
    ['GetTask', '/rest/v1/tasks/task'],
    ['GetExtendedAgentCard', '/rest/v1/card'],
  ]) {
    const ask = async (scopes) =>
      (await world.agent({ scopes })).fetch(app.url + target, {
        ...init,
        headers: { 'content-type': 'application/json' },
      })
    app.calls.length = 0
    await expectRefusal(app, ask(ALL.filter((name) => name !== operation)), 403, 'scope_missing')
    await (await ask([operation])).text()
    expect(app.calls).toEqual([operation])
  }
})

it('runs no operation under another rule than its own, however the path is spelled', async () => {
  const judged = []
  const noting = (name) => [name, { checks: [() => void judged.push(name)] }]
  const operations = Object.fromEntries(ALL.map(noting))
  const policies = [a2aPolicy({ ...PATHS, operations }), definePolicy({ match: () => 'public' })]
  const app = await serveA2a({ ...world.options, policy: policies })
  const token = await world.token({ aud: app.url })

  const segment = fc.constantFrom(
    'tasks',
    't',
    't:subscribe',
    't:cancel',
    'pushNotificationConfigs',
    'extendedAgentCard',
    'card',
  )
  const respell = fc.constantFrom(
    ...Array(10).fill((text) => text),
    (text) => text.toUpperCase(),
    (text) => text.replace(':', '%3A'),
    (text) => text.replace('s', '%73'),
    (text) => `${text};a`,
    (text) => `${text}/`,
    (text) => `a%2F${text}`,
  )
  const spelled = (words) => fc.tuple(words, respell).map(([text, change]) => change(text))
  const request = fc.record({
    method: fc.constantFrom('GET', 'GET', 'HEAD', 'POST', 'DELETE'),
    version: fc.constantFrom('1.0', '0.3'),
    start: fc.tuple(
      spelled(fc.constant('rest')),
      spelled(fc.constantFrom('tasks', 'tasks', 'v1/tasks', 'v1')),
    ),
    rest: fc.array(spelled(segment), { maxLength: 3 }),
  })
  let reached = 0
  const property = fc.asyncProperty(request, async ({ method, version, start, rest }) => {
    app.calls.length = 0
    judged.length = 0
    const headers = { 'x-agent-trust': token, 'a2a-version': version }
    await send(app.url, { method, target: `/${[...start, ...rest].join('/')}`, headers })
    if (app.calls.length > 0) expect(judged).toEqual(app.calls)
    reached += app.calls.length
  })
  await fc.assert(property, { numRuns: runsOf(300) })
  expect(reached).toBeGreaterThan(5)
})
