// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the config file names variables in this way
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { cli, tempFolder } from '../../cli/test/support.js'

const HEAD =
  'upstream: http://127.0.0.1:8000\norigin: https://api.example.com\nissuers: [{ issuer: https://trust.example.com }]\n'
const AMOUNT = 'amount: { json: /value, currency: USD }'

function check(text, flags = '', env = {}) {
  const cwd = tempFolder()
  writeFileSync(join(cwd, 'proxy.yaml'), text)
  return cli(`proxy --config proxy.yaml --check ${flags}`, { cwd, env })
}

const FILE = `${HEAD}port: \${PORT}
redis: redis://:\${PASSWORD}@127.0.0.1:1
routes:
  - { path: /health, public: true }
  - { method: get, path: '/orders/{id}', scopes: [orders:read] }
  - method: POST
    path: /charges
    minTrust: L2
    requireSignature: \${SIGNED}
    ${AMOUNT}
    limits: { currency: USD, dailyAmount: '1000', rate: { max: 5, perSeconds: 60 } }
mcp: { path: /mcp, tools: { search: { minTrust: L3 } } }
`
const ENV = { PORT: '8081', PASSWORD: 'hunter2', SIGNED: 'true' }

it("prints each route's rule, and connects to nothing", async () => {
  const { code, stdout, stderr } = await check(FILE, '', ENV)
  expect([code, stderr]).toEqual([0, ''])
  expect(stdout.split('\n').map((line) => line.replace(/ +/g, ' '))).toEqual([
    'The proxy would enforce these rules in front of http://127.0.0.1:8000:',
    '* /health public',
    'GET /orders/{id} L1, scope orders:read',
    'POST /charges L2, signed, spends /value in USD, dailyAmount 1000 USD, 5 calls per 60 s',
    'connect /mcp L1',
    'tool /mcp search L3',
    '',
  ])
})

it.each([
  ['Windows line ends and a byte order mark', `\uFEFF${FILE.replaceAll('\n', '\r\n')}`],
  ['UTF-16', Buffer.from(`\uFEFF${FILE}`, 'utf16le')],
])('reads the same file with %s', async (_, text) => {
  expect(await check(text, '--json', ENV)).toEqual(await check(FILE, '--json', ENV))
})

it('works with flags alone, and says what the memory store costs', async () => {
  const flags =
    '--upstream http://127.0.0.1:8000 --origin loopback --issuer https://trust.example.com --min-trust 3'
  const { stdout, stderr } = await cli(`proxy --check --json ${flags}`)
  expect(JSON.parse(stdout).rules).toEqual([{ method: '*', path: '/*', rule: 'L3' }])
  expect(stderr).toContain('a restart forgets')
})

it('lets a flag override the file, whose variable then need not be set', async () => {
  const { stdout } = await check(
    HEAD.replace('http://127.0.0.1:8000', '${UNSET}'),
    '--json --upstream http://127.0.0.1:9000',
  )
  expect(JSON.parse(stdout).upstream).toBe('http://127.0.0.1:9000')
})

const route = (text) => `${HEAD}routes:\n  - { path: /a, public: true }\n  - { ${text} }`

it.each([
  ['', 'cannot be read as YAML'],
  [`\`\`\`yaml\n${HEAD}\`\`\``, 'Remove the lines with ```'],
  [HEAD.replace(' ', '\u00a0'), 'Replace each no-break space'],
  ['// a\n{\n  "port": 1\n}', 'Start a comment with #'],
  ['- a', 'the file must hold settings'],
  ['origin: loopback', 'upstream: this is missing'],
  ['upstream: localhost:8000', 'upstream: this must be an http or https URL'],
  ['upstream: http://user:hunter2@127.0.0.1/v1', 'upstream: give only the scheme, the host and the port'],
  ['upstream: http://127.0.0.1', 'origin: this is missing'],
  ['upstream: http://127.0.0.1\norigin: loopback', 'nobody may vouch for agents'],
  [`${HEAD}route: []`, 'Did you mean "routes"?'],
  [`${HEAD}minTrust: L3\nminTrust: L1`, 'line 5, column 1: this cannot be read as YAML or JSON: duplicated'],
  [`${HEAD}routes: [{ path: /a/{id}, x: hunter2 }]`, 'put a value that has braces in quotes'],
  ...['*hunter2', '!hunter2', '!hunter2!a b', '@hunter2'].map((secret) => [
    `${HEAD}prefix: ${secret}`,
    'Put a value that starts with a symbol in quotes',
  ]),
  [HEAD.replace('8000', '8080'), 'upstream: this is where the proxy itself listens'],
  [
    `${HEAD.replace('127.0.0.1', 'localhost')}host: 0.0.0.0\nport: 8000`,
    'upstream: this is where the proxy itself',
  ],
  [
    route(`path: /b, ${AMOUNT}, limits: [{ currency: USD, maxAmount: 5 }]`),
    "routes[1].limits[0].maxAmount: put this amount in quotes, as in '19.99'",
  ],
  [route('path: /b, limits: { maxUses: many }'), 'routes[1].limits: "limits.maxUses"'],
  [`${HEAD}routes: []`, 'routes: this list is empty'],
  [`${HEAD}routes:`, 'routes: this has no value'],
  [`${HEAD}routes: &a [*a]`, 'too large or too deep'],
  [`${HEAD}redis: \${REDIS_URL}`, 'redis: the environment variable REDIS_URL is not set'],
  [`${HEAD}redis: \${EMPTY}`, 'redis: the environment variable EMPTY is empty'],
  [`${HEAD}redis: \${A:-hunter2}`, 'redis: write a variable as ${NAME}, with no default'],
  [`${HEAD}redis: hunter2@cache`, 'redis: this must be a URL'],
  [`${HEAD}store: redis`, 'store: this can only be "memory"'],
  [`${HEAD}port: 70000`, 'port: this must be a port'],
  [`${HEAD}mode: watch`, "mode must be 'enforce' or 'observe'"],
  [`${HEAD}timeouts: { response: 30s }`, 'timeouts.response: this must be a number of seconds'],
  [`${HEAD}trustedProxies: [10.0.0.0/8, all]`, 'trustedProxies[1]: this must be an address or a network'],
  [`${HEAD}countryHeader: x-country`, 'countryHeader: any caller could send this header'],
  [`${HEAD}oauth: { issuer: https://login.example.com }`, 'oauth: oauth needs clients'],
  [`${HEAD}audit: { file: audit.jsonl }`, 'audit: this needs a file, and the file of a key'],
  [`${HEAD}openapi: missing.yaml`, 'missing.yaml: it does not exist'],
  [`${HEAD}limits: { currency: USD, maxAmount: '5' }`, 'limits: these limits are on money'],
  [`${HEAD}mcp: { path: /mcp, tools: { pay: { minTrust: high } } }`, 'mcp.tools.pay.minTrust: '],
  [HEAD.replace('https://trust', 'http://trust'), 'issuers[0]: '],
  [route('path: /b, mintrust: L2'), 'routes[1]: unknown key "mintrust" in a route. Did you mean "minTrust"?'],
  [route('path: /b, public: no'), 'routes[1]: public must be a boolean'],
  [route('path: /b, public: true, minTrust: L2'), 'routes[1]: a public route checks nothing'],
  [
    route('path: /a, method: POST, minTrust: L3'),
    'routes[1]: this rule would never apply, since routes[0] fits first',
  ],
  [route('path: /b, method: HEAD'), 'routes[1].method: HEAD has the rule of GET'],
  [route("path: '/b/:id'"), 'routes[1].path: write a parameter as {name}'],
  [route('path: /b*'), 'routes[1].path: a * must be the whole last segment'],
  [route("path: '/b/{rest:path}'"), 'routes[1].path: a parameter has only a name'],
  [
    route('path: /b, amount: { json: value, currency: USD }'),
    'routes[1].amount.json: this must be a JSON Pointer',
  ],
  [route('path: /b, amount: { json: /value }'), 'routes[1].amount.currency: this must be a currency code'],
  [
    route(`path: /b, ${AMOUNT}, limits: { currency: USD, dailyAmount: '5' }`),
    'routes[1].limits: dailyAmount, monthlyAmount and maxUses need a store',
  ],
  [
    route(`path: /b, ${AMOUNT}, limits: { currency: USD, approvalAbove: '5' }`),
    'routes[1].limits: approvalAbove needs "redis: URL"',
  ],
  [
    route("path: /b, limits: { currency: USD, maxAmount: '5' }"),
    'routes[1].limits: these limits are on money',
  ],
])('names the place and the fix of mistake %#, and exits with 2', async (text, message) => {
  const { code, stdout, stderr } = await check(text, '', { EMPTY: '' })
  expect([code, stdout, stderr]).toEqual([2, '', expect.stringContaining(message)])
  expect(stderr).not.toContain('hunter2')
})
