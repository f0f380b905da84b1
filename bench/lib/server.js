// One contender in a process of its own. It is told what to be, and answers each later message with its usage.
import { createPublicKey, verify } from 'node:crypto'
import { once } from 'node:events'

const REPLY = { ok: true }

const keysUrlOf = (issuer) => `${issuer}/.well-known/agent-trust-keys`

async function ourOptions({ origin, issuers, isOAuth, redis, audit, activity }) {
  const options = { origin, issuers: issuers.map((issuer) => ({ issuer })) }
  if (isOAuth) {
    const { oauth } = await import('trustlatch/formats/oauth')
    options.formats = issuers.map((issuer) =>
      oauth({ issuer, keysUrl: keysUrlOf(issuer), otherClients: 'L2' }),
    )
    options.issuers = []
  }
  if (redis) {
    const [{ createClient }, { redisStore }] = await Promise.all([
      import('redis'),
      import('trustlatch/redis'),
    ])
    options.store = redisStore(await createClient({ url: redis }).connect())
  }
  if (audit) options.onDecision = await (await import('trustlatch/audit')).auditLog(audit)
  if (activity) {
    options.store ??= (await import('trustlatch')).memoryStore()
    options.onDecision = (await import('trustlatch/admin')).activity({ store: options.store })
  }
  return options
}

async function chargeGuard() {
  const { requireTrust } = await import('trustlatch/express')
  return requireTrust({
    amount: (req) => ({ value: req.body.amount, currency: 'USD' }),
    limits: { currency: 'USD', dailyAmount: '1000' },
  })
}

/** The floor of a signed request: one synchronous check with a key that is already imported. */
function rawCheck({ jwk }) {
  const key = { key: createPublicKey({ key: jwk, format: 'jwk' }), dsaEncoding: 'ieee-p1363' }
  return (token) => {
    const dot = token.lastIndexOf('.')
    return verify(
      'sha256',
      Buffer.from(token.slice(0, dot)),
      key,
      Buffer.from(token.slice(dot + 1), 'base64url'),
    )
  }
}

const APPS = {
  async express(config) {
    const { default: express } = await import('express')
    const app = express()
    if (config.guard === 'ours') {
      app.use((await import('trustlatch/express')).verifyAgentTrust(await ourOptions(config)))
    } else if (config.guard === 'raw') {
      const check = rawCheck(config)
      app.use((req, res, next) => (check(req.headers['x-agent-trust']) ? next() : res.status(401).json({})))
    } else if (config.guard !== 'none') {
      const { auth } = await import('express-oauth2-jwt-bearer')
      const [issuer] = config.issuers
      const dpop = { enabled: config.guard === 'dpop', required: config.guard === 'dpop' }
      const tokenSigningAlg = config.isOAuth ? 'RS256' : 'ES256'
      app.use(auth({ issuer, jwksUri: keysUrlOf(issuer), audience: config.origin, tokenSigningAlg, dpop }))
    }
    app.get('/data', (_req, res) => res.json(REPLY))
    app.post('/data', express.json(), config.charges ? await chargeGuard() : [], (_req, res) =>
      res.json(REPLY),
    )
    // Cheaper for the peer than Express's own handler, which prints a stack.
    app.use((error, _req, res, _next) => res.status(error.status ?? 500).json({ error: error.code }))
    return app.listen(0, '127.0.0.1')
  },

  async hono(config) {
    const [{ Hono }, { serve }] = await Promise.all([import('hono'), import('@hono/node-server')])
    const app = new Hono()
    if (config.guard === 'ours') {
      app.use((await import('trustlatch/hono')).verifyAgentTrust(await ourOptions(config)))
    } else if (config.guard === 'raw') {
      const check = rawCheck(config)
      app.use((c, next) => (check(c.req.header('x-agent-trust')) ? next() : c.json({}, 401)))
    } else {
      const secret = await crypto.subtle.importKey(
        'jwk',
        config.jwk,
        { name: 'ECDSA', namedCurve: 'P-256' },
        false,
        ['verify'],
      )
      const verification = { iss: config.issuers[0], aud: config.origin }
      app.use((await import('hono/jwt')).jwt({ secret, alg: 'ES256', verification }))
    }
    app.get('/data', (c) => c.json(REPLY))
    return serve({ fetch: app.fetch, port: 0, hostname: '127.0.0.1' })
  },

  async fastify(config) {
    const app = (await import('fastify')).default()
    if (config.guard === 'ours') {
      await app.register((await import('trustlatch/fastify')).verifyAgentTrust, await ourOptions(config))
    } else if (config.guard === 'raw') {
      const check = rawCheck(config)
      app.addHook('onRequest', (request, reply, done) =>
        check(request.headers['x-agent-trust']) ? done() : reply.code(401).send({}),
      )
    } else {
      const secret = {
        public: createPublicKey({ key: config.jwk, format: 'jwk' }).export({ type: 'spki', format: 'pem' }),
      }
      // Its default cache has exactly 1,000 entries, so it is given room to spare.
      const options = {
        cache: 10_000,
        algorithms: ['ES256'],
        allowedIss: config.issuers[0],
        allowedAud: config.origin,
      }
      await app.register((await import('@fastify/jwt')).default, { secret, verify: options })
      app.addHook('onRequest', (request) => request.jwtVerify())
    }
    app.get('/data', async () => REPLY)
    await app.listen({ port: 0, host: '127.0.0.1' })
    return app.server
  },
}

const [config] = await once(process, 'message')
const server = await APPS[config.framework](config)
server.keepAliveTimeout = 0
if (!server.listening) await once(server, 'listening')
process.on('message', () => {
  const { user, system } = process.cpuUsage()
  process.send({ cpu: user + system })
})
process.on('disconnect', () => process.exit())
process.send({ port: server.address().port })
