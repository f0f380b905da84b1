// Sends odd spellings of paths, headers and JSON keys to real routers, and looks at which handler ran, and with what.
import { spawnSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import express from 'express'
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { listen } from '../../../test/support/http.js'
import { describeWith, FULL, findProgram } from '../../../test/support/needs.js'
import { bearer, eventually, sendRaw, startProgram, startProxy } from './support.js'

/** Each handler of both upstreams, with the level that it needs. */
const HANDLERS = [
  ['health', 'GET', '/health', 0],
  ['me', 'GET', '/users/me', 3],
  ['user', 'GET', '/users/{id}', 1],
  ['rename', 'POST', '/users/{id}', 1],
  ['remove', 'DELETE', '/users/{id}', 4],
  ['keys', 'GET', '/users/{id}/keys', 4],
  ['unlisted', 'GET', '/users/{id}/secrets'],
  ['admin', 'GET', '/admin/{rest}', 4],
  ['charge', 'POST', '/charges', 2],
].map(([name, method, path, level]) => ({ name, method, path, level }))

const LISTED = HANDLERS.filter(({ level }) => level !== undefined)
const ROUTES = LISTED.map(({ name, method, path, level }) => ({
  method,
  path: path.replace('{rest}', '*'),
  ...(level === 0 ? { public: true } : { minTrust: `L${level}` }),
  ...(name === 'charge' && { amount: { json: '/price', currency: 'USD' } }),
}))
const paths = {}
for (const { method, path, level } of LISTED) {
  const operation = level === 0 ? { security: [] } : { 'x-agent-trust-required': `L${level}` }
  paths[path] = { ...paths[path], [method.toLowerCase()]: operation }
}

/** The settings, and the level that they ask for the handler that they do not list. */
const SETUPS = {
  'routes alone': [{ routes: ROUTES }, Number.POSITIVE_INFINITY],
  'routes and a public catch-all': [{ routes: [...ROUTES, { path: '/*', public: true }] }, 0],
  'an OpenAPI document': [
    { openapi: 'api.json', routes: [{ ...ROUTES.at(-1), minTrust: 'L0' }] },
    Number.POSITIVE_INFINITY,
  ],
}

/** `usual` in `weight` cases for each one in which it is one of the `others`. */
const mostly = (weight, usual, ...others) =>
  fc.oneof({ weight, arbitrary: fc.constant(usual) }, { weight: 1, arbitrary: fc.constantFrom(...others) })

const hex = (character) => character.charCodeAt(0).toString(16)
const joined = (parts) => fc.tuple(...parts).map((texts) => texts.join(''))

function spellingsOf(path) {
  const slash = mostly(
    6,
    '/',
    '//',
    '%2F',
    '%2f',
    '%252F',
    '\\',
    '%5C',
    ';a/',
    '/;/',
    '%3Ba/',
    '/./',
    '/x/../',
    '/x/..%2F',
    '%20/',
  )
  const letter = (character) =>
    mostly(25, character, character.toUpperCase(), `%${hex(character)}`, `%25${hex(character)}`)
  const end = mostly(
    2,
    '',
    '/',
    ';a',
    '.json',
    '%20',
    '%0a',
    '%00',
    '#a',
    '%3Fa',
    '/.',
    '?_method=DELETE',
    '?price=999',
    '?PRICE=999',
    '?a=1',
  )
  const rest = [...path.slice(1).replace(/\{\w+\}/, '7')]
  return joined([
    mostly(20, '/', '//', 'http://api.example.com/'),
    ...rest.map((text) => (text === '/' ? slash : letter(text))),
    end,
  ])
}

const header = fc.oneof(
  {
    weight: 4,
    arbitrary: joined([
      mostly(1, 'X-', 'x_', 'X.'),
      mostly(1, 'Agent-', 'AGENT_', 'agent.'),
      fc.constantFrom('Id: root', 'Level: L4'),
    ]),
  },
  fc.constantFrom(
    'Connection: X-Agent-Id, X-Agent-Level, Content-Type',
    'X-HTTP-Method-Override: DELETE',
    'X_HTTP_Method_Override: DELETE',
    'X_Original_URL: /admin/a',
    'Content-Type: application/x-www-form-urlencoded',
    'Content_Length: 0',
  ),
)

const key = mostly(
  1,
  'price',
  'Price',
  'PRICE',
  'pr\\u0069ce',
  '\\u0050rice',
  'pr_ice',
  'price ',
  'note',
  'prices',
  '__proto__',
)
const number = mostly(2, '5', '"7.25"', '999', '1.50', '1e3', '"010"', '-5', '[999]', '0.1234567')
const body = fc
  .array(joined([fc.constant('"'), key, fc.constant('": '), number]), { minLength: 1, maxLength: 3 })
  .map((members) => `{${members.join(', ')}}`)

const request = fc.constantFrom(...HANDLERS, HANDLERS.at(-1), HANDLERS.at(-1)).chain(({ method, path }) =>
  fc.record({
    method: mostly(8, method, 'HEAD', 'POST'),
    target: spellingsOf(path),
    headers: fc.array(header, { maxLength: 2 }),
    level: fc.constantFrom(0, 1, 2, 2, 3, 4),
    body,
  }),
)

async function startExpress() {
  const app = express()
  app.use((req, _res, next) => {
    req.method = req.get('x-http-method-override') ?? req.query._method ?? req.method
    next()
  })
  app.use(express.json({ type: () => true }))
  for (const { name, method, path } of HANDLERS) {
    app[method.toLowerCase()](path.replace('{id}', ':id').replace('{rest}', '*rest'), (req, res) => {
      // Here the last key wins, whatever its case.
      const [, amount] =
        Object.entries({ ...req.body, ...req.query }).findLast(([key]) => /^price$/i.test(key)) ?? []
      res
        .set(
          'x-ran',
          JSON.stringify({
            handler: name,
            id: req.get('x-agent-id'),
            level: req.get('x-agent-level'),
            amount,
          }),
        )
        .end()
    })
  }
  return listen(app.use((_error, _req, res, _next) => res.status(400).end()))
}

const python = ['/usr/bin/python3', findProgram('python3')].find(
  (path) => path && spawnSync(path, ['-c', 'import flask']).status === 0,
)

async function startFlask() {
  const { lines } = startProgram(python, ['-B', fileURLToPath(new URL('upstreams/shop.py', import.meta.url))])
  await eventually(() => expect(lines).toHaveLength(1))
  return `http://127.0.0.1:${lines[0].port}`
}

function suiteFor(startUpstream) {
  it.each(Object.keys(SETUPS))(
    'under %s, none gets a weaker rule, a forged identity or another amount',
    { timeout: 300_000 },
    async (name) => {
      const [settings, unlistedLevel] = SETUPS[name]
      const files = { 'api.json': JSON.stringify({ openapi: '3.1.0', paths }) }
      const proxy = await startProxy(
        { ...settings, upstream: await startUpstream(), accessLog: true },
        { files },
      )
      const tokens = await Promise.all([1, 2, 3, 4].map((level) => bearer({ trustLevel: `L${level}` })))
      const reached = new Set()

      async function holds({ method, target, headers, level, body }) {
        const content = method === 'POST' ? body : ''
        const lines = [
          `${method} ${target} HTTP/1.1`,
          'Host: a',
          'Connection: close',
          'Content-Type: application/json',
          ...headers,
        ]
        if (level > 0) lines.push(`X-Agent-Trust: ${tokens[level - 1]['x-agent-trust']}`)
        proxy.log.length = 0
        const reply = await sendRaw(
          proxy.url,
          `${lines.join('\r\n')}\r\nContent-Length: ${content.length}\r\n\r\n${content}`,
        )
        expect(reply).toMatch(/^HTTP\/1.1 [234]/)
        const ran = JSON.parse(/^x-ran: (.*)\r$/m.exec(reply)?.[1] ?? 'null')
        if (!ran) return
        reached.add(ran.handler)
        const needed = HANDLERS.find(({ name }) => name === ran.handler).level ?? unlistedLevel
        expect(level).toBeGreaterThanOrEqual(needed)
        if (needed > 0 || ran.id || ran.level) expect([ran.id, ran.level]).toEqual(['bot', `L${level}`])
        if (ran.handler !== 'charge') return
        const { spends } = await eventually(
          () => proxy.log.find(({ spends }) => spends?.length) ?? expect.fail('nothing was counted'),
        )
        // Amounts are rounded up to millionths.
        expect(Number(spends[0].value)).toBe(Math.ceil(Number(ran.amount) * 1e6) / 1e6)
      }

      const examples = LISTED.map(({ method, path }) => [
        { method, target: path.replace(/\{\w+\}/, '7'), headers: [], level: 4, body: '{"price": 5}' },
      ])
      await fc.assert(fc.asyncProperty(request, holds), { numRuns: FULL ? 3000 : 200, examples })
      expect([...reached]).toEqual(expect.arrayContaining(LISTED.map(({ name }) => name)))
    },
  )
}

describe('odd spellings in front of Express', () => suiteFor(startExpress))
describeWith(python, 'python3 with Flask', 'odd spellings in front of Flask', () => suiteFor(startFlask))
