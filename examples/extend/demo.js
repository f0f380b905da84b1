// A Koa app that admits a partner's tokens under a policy of its own.
import { once } from 'node:events'
import Router from '@koa/router'
import { generateKeyPair, SignJWT } from 'jose'
import Koa from 'koa'
import { memoryStore } from 'trustlatch'
import { getAgent, requireTrust, verifyAgentTrust } from './koa.js'
import { byMethod } from './method-policy.js'
import { partnerTokens } from './partner-format.js'

const origin = 'https://api.example.com'
const issuer = 'https://partner.example.com'
const { privateKey, publicKey } = await generateKeyPair('ES256')

const guard = verifyAgentTrust({
  origin,
  store: memoryStore(),
  formats: [partnerTokens({ issuer, publicKey, limits: { currency: 'USD', dailyAmount: '100' } })],
  policy: byMethod({ read: { minTrust: 'L1' }, write: { minTrust: 'L2' }, publicPaths: ['/health'] }),
})
const priced = requireTrust({ amount: (ctx) => ({ value: ctx.query.value, currency: 'USD' }) })

const router = new Router()
router.get('/health', (ctx) => {
  ctx.body = { result: 'well' }
})
router.post('/charges', priced, (ctx) => {
  ctx.body = { result: `charged for ${getAgent(ctx).id}` }
})
const server = new Koa().use(guard).use(router.routes()).listen(0, '127.0.0.1')
await once(server, 'listening')

const sign = (exp) =>
  new SignJWT({ iss: issuer, aud: origin, sub: 'reorder-bot' })
    .setProtectedHeader({ alg: 'ES256' })
    .setExpirationTime(exp)
    .sign(privateKey)

async function show(label, method, path, token) {
  const headers = token ? { 'x-partner-token': token } : {}
  const response = await fetch(`http://127.0.0.1:${server.address().port}${path}`, { method, headers })
  const { result, code, issuers } = await response.json()
  const challenge = response.headers.get('www-authenticate')
  console.log(
    `${label}: ${response.status} ${result ?? code ?? issuers}${challenge ? ` (${challenge})` : ''}`,
  )
}

const token = await sign('5m')
await show('A public path', 'GET', '/health')
await show('A public document', 'GET', '/.well-known/partners')
await show('No token', 'POST', '/charges?value=60')
await show('An expired token', 'POST', '/charges?value=60', await sign('1m ago'))
await show('A forged token', 'POST', '/charges?value=60', `${token.slice(0, -8)}AAAAAAAA`)
await show('60 of a daily 100', 'POST', '/charges?value=60', token)
await show('Another 60', 'POST', '/charges?value=60', token)
server.close()
