// The shared app behind the proxy's own server. The table's rules hold functions, which no config file can, so the
// guards are made here. The upstream is an Express app with no guard.
import { createServer } from 'node:http'
import express from 'express'
import { createGuard, createRouteGuard, getTrust } from 'trustlatch/extend'
import { createCredentialTest } from '../../packages/proxy/src/http/credentials.ts'
import { createHandler } from '../../packages/proxy/src/http/handler.ts'
import { Listener } from '../../packages/proxy/src/http/listener.ts'
import { Upstream } from '../../packages/proxy/src/http/upstream.ts'
import { matchRoutes } from '../../packages/proxy/src/rules/routes.ts'
import { Template } from '../../packages/proxy/src/rules/template.ts'
import { listen } from './http.js'

const TIMEOUTS = { connect: 60, response: 60, stream: 60, keepAlive: 1 }

export async function proxyApp({ guard: options, routes, handle, fail }, parsers) {
  // The table looks at the agent and the locals of each call, and those stay in the proxy.
  const admitted = []
  const app = express().use(parsers)
  for (const route of routes) {
    app[route.method?.toLowerCase() ?? 'all'](route.path, async (req, res) => {
      const call = admitted[req.headers['x-call']]
      if (req.headers['x-agent-id'] !== call.agent?.id || 'x-agent-trust' in req.headers)
        throw new Error('The upstream got the wrong identity, or a credential')
      const { status, headers, body } = await handle(route, { ...call, body: req.body })
      res.status(status).set(headers).json(body)
    })
  }
  app.use((error, _req, res, _next) => res.status(fail(error)).json({}))

  const entry = options ? [createGuard(options)] : []
  const guarded = routes.map(({ method, path, rules = [] }) => ({
    methods: method && [method],
    template: new Template(path.replace(/:(\w+)/g, '{$1}')),
    guards: rules.map((rule) => createRouteGuard(rule)),
  }))

  async function admit(request) {
    const { exchange, method, path, incoming } = request
    request.req = { json: async () => JSON.parse(Buffer.from(await exchange.readBody(1024 * 1024))) }
    let outcome
    for (const guard of [
      ...entry,
      ...matchRoutes(guarded, method, path).routes.flatMap(({ guards }) => guards),
    ]) {
      outcome = await guard.run(exchange)
      if (outcome.response) return outcome
    }
    incoming.headers['x-call'] =
      admitted.push({ agent: outcome.agent, locals: getTrust(request).locals, native: request }) - 1
    return outcome
  }

  const handler = createHandler({
    upstream: new Upstream(new URL(await listen(createServer(app))), TIMEOUTS, () => undefined),
    admit: (request) =>
      admit(request).catch((error) => {
        fail(error)
        throw error
      }),
    logger: { info() {}, warn() {}, error() {} },
    onDecision() {},
    isCredential: createCredentialTest({ headers: [], bearerIssuers: [], bearerPrefixes: [] }),
    addressOf: () => undefined,
    originOf: () => undefined,
  })
  return new Listener(handler).server
}
