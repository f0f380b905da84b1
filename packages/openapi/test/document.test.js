import { listOperations } from '@trustlatch/openapi/internal'
import fc from 'fast-check'
import { fromOpenApi } from 'trustlatch/openapi'
import { describe, expect, it } from 'vitest'
import { runsOf } from '../../../test/support/needs.js'
import { documentOf, SCHEMES } from './support.js'

const YAML = `openapi: 3.0.3
info: { title: Café, version: 1 }
servers:
  - url: https://api.example.com/v1
x-writer: &writer
  security: &write
    - Agent: [l2, payments:write]
components:
  securitySchemes:
    Agent:
      type: apiKey
      in: header
      name: agent-signature
      x-agent-trust: { algorithm: ES256, trustLevels: [L0, L1, L2, L3, L4] }
paths:
  /charges:
    post:
      operationId: charge
      security: *write
    put:
      <<: *writer
    get: {}
  /health:
    get: { security: [] }
`

const LINES = [
  'POST /v1/charges: L2, signed, scope payments:write',
  'PUT /v1/charges: L2, signed, scope payments:write',
  'GET /v1/charges: unguarded',
  'GET /v1/health: public',
]

const linesOf = (source) =>
  listOperations(source).map(({ method, path, rule }) => `${method} ${path}: ${rule}`)
const utf16 = (text) => Buffer.from(text, 'utf16le')

const SAVED = {
  'as it is': (text) => text,
  'with a BOM': (text) => `\uFEFF${text}`,
  'with CRLF': (text) => text.replaceAll('\n', '\r\n'),
  'as bytes': (text) => new TextEncoder().encode(text),
  'as bytes with a BOM': (text) => Buffer.from(`\uFEFF${text}`),
  'as UTF-16LE': (text) => utf16(`\uFEFF${text}`),
  'as UTF-16BE': (text) => utf16(`\uFEFF${text}`).swap16(),
  'as UTF-16LE with no BOM': utf16,
  'as UTF-16BE with no BOM': (text) => utf16(text).swap16(),
}

describe('reading', () => {
  it.each(Object.entries(SAVED))('takes YAML and JSON %s', (_name, save) => {
    expect(linesOf(save(YAML))).toEqual(LINES)
    expect(linesOf(save(JSON.stringify(documentOf({ 'GET /é': 'L2' }), null, '\t')))).toEqual(['GET /é: L2'])
  })

  it.each(['3.0', '3.1', '"3.1.1"', '3.2.0'])('takes the version %s', (version) => {
    expect(linesOf(YAML.replace('3.0.3', version))).toEqual(LINES)
  })

  it('takes an anchor that thousands of operations use', () => {
    const more = Array.from(
      { length: 3000 },
      (_, index) => `  /p${index}: { get: { <<: *writer }, put: *writer }\n`,
    )
    expect(listOperations(YAML + more.join(''))).toHaveLength(6004)
  })

  it('follows local $refs to paths, operations and schemes', () => {
    const document = {
      openapi: '3.1.0',
      paths: {
        '/a/{id}': { $ref: '#/components/pathItems/A', summary: 'beside', post: { security: [] } },
        '/b': { put: { $ref: '#/components/pathItems/A/get' } },
        '/c/{id}': { $ref: '#/paths/~1a~1%7Bid%7D' },
      },
      components: {
        pathItems: { A: { summary: 'target', get: { security: [{ Alias: ['L3'] }] } } },
        securitySchemes: { Alias: { $ref: '#/components/securitySchemes/Agent' }, Agent: SCHEMES.Agent },
      },
    }
    const before = structuredClone(document)
    expect(linesOf(document)).toEqual([
      'GET /a/{id}: L3',
      'POST /a/{id}: public',
      'PUT /b: L3',
      'GET /c/{id}: L3',
      'POST /c/{id}: public',
    ])
    expect(document).toEqual(before)
  })

  it('takes a dereferenced object with cycles, and a $ref that is only example data', () => {
    const schema = {
      example: { $ref: 'https://example.com/Users/1' },
      properties: { $ref: { type: 'string' } },
    }
    schema.properties.parent = schema
    expect(linesOf(documentOf({ 'GET /a': { parameters: [{ schema }] } }))).toEqual(['GET /a: unguarded'])
  })
})

describe('listOperations', () => {
  it('gives each rule in words and as data', () => {
    const security = [{ Signed: ['L3', 'a', 'b'], Key: [] }, { OAuth: ['read'] }, {}]
    expect(
      listOperations(documentOf({ 'GET /a': { operationId: 'a', security }, 'PUT /a': {}, 'POST /a': [] })),
    ).toEqual([
      {
        method: 'GET',
        path: '/a',
        operationId: 'a',
        rule: 'L3, signed, scopes a b and other scheme Key; or other scheme OAuth, scope read; or no credential',
        requirements: [
          {
            agent: { minTrust: 'L3', scopes: ['a', 'b'], requireSignature: true, issuers: [] },
            otherSchemes: [{ name: 'Key', scopes: [] }],
          },
          { otherSchemes: [{ name: 'OAuth', scopes: ['read'] }] },
          { otherSchemes: [] },
        ],
        unguarded: false,
      },
      { method: 'PUT', path: '/a', rule: 'unguarded', requirements: [], unguarded: true },
      { method: 'POST', path: '/a', rule: 'public', requirements: [], unguarded: false },
    ])
  })

  it("keeps a document's control characters from the terminal", () => {
    expect(linesOf(documentOf({ 'GET /\x1b[2J': [{ Key: ['\x07'] }] }))).toEqual([
      'GET /\\u{1b}[2J: other scheme Key, scope \\u{7}',
    ])
  })
})

describe('a mistake fails at set-up, naming the place', () => {
  const withOperation = (operation, root) => documentOf({ 'GET /a': operation }, root)
  const withItem = (item) => ({ ...withOperation('L1'), paths: { '/a': item } })
  const withExtension = (block) => withOperation('L1', { 'x-agent-auth': block })
  const bomb = (nest) =>
    `${YAML}x-0: &a0 { k: v }\n${Array.from({ length: 12 }, (_, n) => `x-${n + 1}: &a${n + 1} ${nest(`*a${n}`)}`).join('\n')}`

  it.each([
    'L5',
    'L22',
    'LO',
    'L',
    'L 2',
    'L-2',
    'LL2',
    'Level2',
    '2',
    'L2+',
    'L2,L3',
    'L2 read',
    'L2-ELEVATED',
    7,
    null,
  ])('the level %s', (level) => {
    expect(() => fromOpenApi(withOperation([{ Agent: [level] }]))).toThrow(
      /at paths\.\/a\.get\.security\[0\]\.Agent\[0\]: .* is not a trust level/,
    )
    expect(() => fromOpenApi(withOperation({ 'x-agent-trust-required': level }))).toThrow(
      /at paths\.\/a\.get\.x-agent-trust-required: .* is not a trust level/,
    )
  })

  it.each([
    ['Swagger 1', 'swagger: "1.2"\npaths: {}', /at swagger: the version must be 2.0/],
    ['another version', { openapi: '3.10.0' }, /at openapi: the version must be 3.0, 3.1 or 3.2/],
    ['a file name', './openapi.yaml', /pass its content/],
    ['a URL', new URL('file:///openapi.yaml'), /pass its content/],
    ['an empty file', '', /OpenAPI document/],
    ['no operations', { openapi: '3.1.0' }, /at paths: there are no operations/],
    ['bad YAML', `${YAML}\t/x: [`, /at line 25, column \d+: it cannot be read/],
    ['a repeated YAML key', `${YAML}  /health: {}`, /at paths\.\/health: this key is repeated/],
    [
      'a repeated JSON key',
      '{"openapi":"3.1.0",\n"paths":{},\n"paths":{}}',
      /at paths: this key is repeated/,
    ],
    ['bytes in another encoding', Buffer.from(`${YAML}  /café: {}`, 'latin1'), /as UTF-8/],
    ['an alias bomb', bomb((alias) => `[${Array(9).fill(alias)}]`), /at x-\d+.*: its aliases expand/],
    [
      'a bomb of merges',
      bomb((alias) => `{ ${[...'abcdefghi'].map((key) => `${key}: { <<: ${alias} }`)} }`),
      /at x-\d+.*: its aliases expand/,
    ],
    ['an alias to itself', `${YAML}x-loop: &loop [*loop]`, /at x-loop.*aliases|at line 25/],
    ['endless nesting', `{"a":${'['.repeat(100_000)}`, /at line 1, /],
    ['over 20 MiB', 'é'.repeat(11 * 1024 * 1024), /limit of 20 MiB/],
    [
      'a $ref to a file',
      withItem({ $ref: './a.yaml' }),
      /at paths\.\/a: the \$ref "\.\/a\.yaml" points outside/,
    ],
    ['a $ref to nothing', withItem({ $ref: '#/constructor' }), /at paths\.\/a: .* points to nothing/],
    ['a circle of $refs', withItem({ $ref: '#/paths/~1a' }), /at paths\.\/a: .* circle/],
    [
      'a clash beside a $ref',
      withOperation({ $ref: '#/x-op', security: [] }, { 'x-op': { security: [] } }),
      /"security" is both/,
    ],
    ['an unknown scheme', withOperation([{ Agnet: [] }]), /security\[0\]: "Agnet" is not in components/],
    [
      'security that is no list',
      withOperation({ security: { Agent: [] } }),
      /get\.security: this must be a list/,
    ],
    ['security left blank', withOperation({ security: null }), /get\.security: this must be a list/],
    ['a level outside a list', withOperation([{ Agent: 'L2' }]), /\.Agent: this must be a list/],
    ['two scopes in one', withOperation([{ Agent: ['a b'] }]), /Agent\[0\]: "a b" is not a scope/],
    [
      'a misspelt extension',
      withOperation({ 'x-agent-trust-requried': 'L2' }),
      /get: "x-agent-trust-requried" means nothing/,
    ],
    ['a misspelt security', withOperation({ securty: [] }), /get: "securty" means nothing/],
    ['security on a path', withItem({ security: [], get: {} }), /at paths\.\/a: "security" means nothing/],
    ['a method in capitals', withItem({ GET: {} }), /at paths\.\/a: "GET" means nothing/],
    ["a router's parameter", documentOf({ 'GET /a/:id': 'L1' }), /at paths\.\/a\/:id: .*\{name\}/],
    ['an open brace', documentOf({ 'GET /a/{id': 'L1' }), /at paths\.\/a\/\{id: .*\{name\}/],
    ['a path with no slash', documentOf({ 'GET a': 'L1' }), /at paths\.a: a path must start/],
    [
      'a misspelt minimum',
      withExtension({ minimumTrustLevel: 'L3' }),
      /at x-agent-auth: "minimumTrustLevel" means nothing/,
    ],
    [
      'a level inside the block',
      withExtension({ 'x-agent-trust-required': 'L3' }),
      /at x-agent-auth: "x-agent-trust-required" means nothing/,
    ],
    ['an unknown algorithm', withExtension({ algorithm: 'HS256' }), /at x-agent-auth\.algorithm: "HS256"/],
    [
      'levels of its own',
      withExtension({ trustLevels: ['gold'] }),
      /at x-agent-auth\.trustLevels\[0\]: "gold"/,
    ],
    [
      'an undefined variable',
      withOperation('L1', { servers: [{ url: '/{v}' }] }),
      /at servers\[0\]: the variable "v"/,
    ],
    [
      'a server with no scheme',
      withOperation('L1', { servers: [{ url: 'api.example.com/v1' }] }),
      /at servers\[0\]: .* not a URL/,
    ],
  ])('%s', (_name, source, message) => {
    expect(() => fromOpenApi(source)).toThrow(message)
  })

  it.each([
    [{ basepath: '/v1' }, /Did you mean "basePath"/],
    [{ basePath: 'v1' }, /basePath must be a path/],
    [{ unmatched: 'allow' }, /unmatched must be/],
    [{ otherSchemes: { Key: true } }, /otherSchemes must map/],
    [{ otherSchemes: { Agent: () => true } }, /other schemes are: Key, OAuth/],
  ])('the option %j', (options, message) => {
    expect(() => fromOpenApi(withOperation('L1'), options)).toThrow(message)
  })

  it.each([{ type: 'api-key' }, { in: 'query' }, { name: 'Agent_Signature' }])(
    'an agent scheme with %j',
    (slip) => {
      const components = { securitySchemes: { Agent: { ...SCHEMES.Signed, ...slip } } }
      expect(() => fromOpenApi(withOperation('L1', { components }))).toThrow(
        /securitySchemes\.Agent: an agent scheme has/,
      )
    },
  )

  it('whatever is put wherever in a document', () => {
    const valid = withOperation([{ Agent: ['L2'], Key: [] }], {
      servers: [
        {
          url: 'https://{h}/{v}',
          variables: { h: { default: 'a.test' }, v: { default: 'v1', enum: ['v2'] } },
        },
      ],
      'x-agent-auth': { algorithm: 'ES256', issuerKeysUrl: '/keys', trustLevels: ['L1'] },
    })
    const placesIn = (value) =>
      typeof value === 'object'
        ? Object.entries(value).flatMap(([key, child]) => [
            [key],
            ...placesIn(child).map((rest) => [key, ...rest]),
          ])
        : []
    const junk = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constant({ toString: 0 }))
    const property = fc.property(fc.constantFrom(...placesIn(valid)), junk, (place, value) => {
      const document = structuredClone(valid)
      place.slice(0, -1).reduce((parent, key) => parent[key], document)[place.at(-1)] = value
      try {
        fromOpenApi(document)
      } catch (error) {
        expect(error.message).toMatch(/^trustlatch: the OpenAPI document, at /)
      }
    })
    fc.assert(property, { numRuns: runsOf(1000) })
  })
})
