// The official A2A server behind the guard, and its official clients.
import { AgentCard, SendMessageRequest, Task } from '@a2a-js/sdk'
import { ClientFactory, JsonRpcTransportFactory, RestTransportFactory } from '@a2a-js/sdk/client'
import { AgentEvent, DefaultRequestHandler, InMemoryTaskStore } from '@a2a-js/sdk/server'
import { agentCardHandler, jsonRpcHandler, restHandler } from '@a2a-js/sdk/server/express'
import express from 'express'
import { toUser } from 'trustlatch/a2a'
import { verifyAgentTrust } from 'trustlatch/express'
import { listen } from '../../../test/support/http.js'

export const PATHS = { rpcPath: '/rpc', restPath: '/rest' }
export const BINDINGS = { 'JSON-RPC': JsonRpcTransportFactory, REST: RestTransportFactory }

/** The method of the SDK's request handler that each operation reaches. */
export const HANDLERS = {
  SendMessage: 'sendMessage',
  SendStreamingMessage: 'sendMessageStream',
  GetTask: 'getTask',
  ListTasks: 'listTasks',
  CancelTask: 'cancelTask',
  SubscribeToTask: 'resubscribe',
  CreateTaskPushNotificationConfig: 'createTaskPushNotificationConfig',
  ListTaskPushNotificationConfigs: 'listTaskPushNotificationConfigs',
  GetTaskPushNotificationConfig: 'getTaskPushNotificationConfig',
  DeleteTaskPushNotificationConfig: 'deleteTaskPushNotificationConfig',
  GetExtendedAgentCard: 'getAuthenticatedExtendedAgentCard',
}

/** Each operation needs the scope of its own name. */
export const SCOPED = Object.fromEntries(Object.keys(HANDLERS).map((name) => [name, { scopes: [name] }]))

function cardAt(url) {
  const interfaces = { JSONRPC: '/rpc', 'HTTP+JSON': '/rest' }
  return AgentCard.fromJSON({
    name: 'shop',
    version: '1',
    capabilities: { streaming: true, pushNotifications: true, extendedAgentCard: true },
    supportedInterfaces: ['1.0', '0.3'].flatMap((protocolVersion) =>
      Object.entries(interfaces).map(([protocolBinding, path]) => ({
        url: url + path,
        protocolBinding,
        protocolVersion,
      })),
    ),
  })
}

/** Each task waits for input, so that it can still be cancelled. */
const EXECUTOR = {
  async execute({ taskId, contextId }, bus) {
    bus.publish(
      AgentEvent.task(
        Task.fromJSON({ id: taskId, contextId, status: { state: 'TASK_STATE_INPUT_REQUIRED' } }),
      ),
    )
    bus.finished()
  },
  async cancelTask(id, bus) {
    bus.publish(AgentEvent.task(Task.fromJSON({ id, status: { state: 'TASK_STATE_CANCELED' } })))
    bus.finished()
  },
}

/** Serves both bindings and both versions. `calls` gets each operation that reaches the SDK's handler. No push is sent. */
export async function serveA2a(guard) {
  const app = express()
  const url = await listen(app)
  const card = cardAt(url)
  const pushSender = { send: async () => {} }
  const handler = new DefaultRequestHandler(
    card,
    new InMemoryTaskStore(),
    EXECUTOR,
    undefined,
    undefined,
    pushSender,
    async () => card,
  )
  const calls = []
  const requestHandler = { getAgentCard: () => handler.getAgentCard() }
  for (const [operation, method] of Object.entries(HANDLERS)) {
    requestHandler[method] = (...input) => {
      calls.push(operation)
      return handler[method](...input)
    }
  }
  const options = {
    requestHandler,
    userBuilder: async (req) => toUser(req.agent),
    legacyCompat: { enabled: true },
  }
  app.use(verifyAgentTrust(guard))
  app.use('/.well-known/agent-card.json', agentCardHandler({ agentCardProvider: handler }))
  app.use('/rpc', jsonRpcHandler(options))
  app.use('/rest', restHandler(options))
  return { url, calls }
}

/** It reads the public card with no credential. `problems` gets the body of each refusal. */
export async function connect(binding, url, fetch) {
  const problems = []
  async function fetchImpl(...input) {
    const response = await fetch(...input)
    if (response.headers.get('content-type') === 'application/problem+json')
      problems.push(await response.clone().json())
    return response
  }
  const factory = new ClientFactory({ transports: [new BINDINGS[binding]({ fetchImpl })] })
  return Object.assign(await factory.createFromUrl(url), { problems })
}

export const message = (more) =>
  SendMessageRequest.fromJSON({
    message: { messageId: crypto.randomUUID(), role: 'ROLE_USER', parts: [{ text: 'Hello' }] },
    ...more,
  })
