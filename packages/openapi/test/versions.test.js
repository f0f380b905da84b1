import { listOperations } from '@trustlatch/openapi/internal'
import { fromOpenApi } from 'trustlatch/openapi'
import { describe, expect, it } from 'vitest'
import { expectRefusal, send } from '../../../test/support/http.js'
import { createWorld } from '../../../test/support/world.js'
import { ROUTERS, SCHEMES, serveRoutes } from './support.js'

const linesOf = (source) =>
  listOperations(source).map(({ method, path, rule }) => `${method} ${path}: ${rule}`)

const security = [{ Agent: ['L2'] }]

const swagger = (more) => ({
  swagger: '2.0',
  securityDefinitions: SCHEMES,
  paths: { '/pets': { get: { security } } },
  ...more,
})

const withPets = (item) => ({
  openapi: '3.2.0',
  servers: [{ url: '/v1' }],
  components: { securitySchemes: SCHEMES },
  paths: { '/pets': item },
})

describe.each(['Express 5', 'Hono'])('on %s', (router) => {
  it.each([
    ['GET', 'Swagger 2', swagger({ basePath: '/v1' })],
    ['QUERY', 'query', withPets({ query: { security } })],
    ['COPY', 'additionalOperations', withPets({ additionalOperations: { COPY: { security } } })],
  ])('%s is guarded by %s', async (method, _, document) => {
    const world = await createWorld()
    const guard = { ...world.options, policy: fromOpenApi(document, { unmatched: 'pass' }).policy }
    const app = await serveRoutes(ROUTERS[router], guard, [`${method} /v1/pets`])
    const [low, enough] = await Promise.all(['L1', 'L2'].map((level) => world.token({ trust_level: level })))
    const call = (token) => send(app.url, { method, target: '/v1/pets', headers: { 'x-agent-trust': token } })
    await expectRefusal(app, call(low), 403, 'trust_too_low')
    expect((await call(enough)).status).toBe(200)
  })
})

describe('OpenAPI 3.2', () => {
  it("gives further methods the root's rule, and takes a scheme by its address", () => {
    const item = {
      query: {},
      additionalOperations: { LINK: {} },
      'x-oai-additionalOperations': { purge: {} },
    }
    const document = { ...withPets(item), security: [{ '#/components/securitySchemes/Agent': ['L3'] }] }
    expect(linesOf(document)).toEqual(['QUERY /v1/pets: L3', 'LINK /v1/pets: L3', 'PURGE /v1/pets: L3'])
  })

  it.each([
    [{ QUERY: {} }, /"QUERY" means nothing/],
    [{ additionalOperation: { COPY: {} } }, /"additionalOperation" means nothing/],
    [{ additionalOperations: [] }, /additionalOperations: this must be an object/],
    [{ additionalOperations: { 'CO PY': {} } }, /"CO PY" is not an HTTP method/],
    [{ additionalOperations: { 'x-agent-auth': {} } }, /"x-agent-auth" is not an HTTP method/],
    [{ additionalOperations: { COPY: { $ref: './copy.yaml' } } }, /COPY: .* points outside/],
  ])('refuses %j', (item, message) => expect(() => fromOpenApi(withPets(item))).toThrow(message))
})

describe('Swagger 2', () => {
  it.each([
    [{}, '/pets'],
    [{ swagger: 2, basePath: '/' }, '/pets'],
    [{ basePath: '/v1/', host: 'https://not a host' }, '/v1/pets'],
    [{ servers: [{ url: '/v2' }] }, '/v2/pets'],
  ])('reads %j', (more, path) => expect(linesOf(swagger(more))).toEqual([`GET ${path}: L2`]))

  it('resolves a relative address of keys against its host', () => {
    const more = {
      host: 'api.example.com',
      schemes: ['http', 'https'],
      'x-agent-auth': { issuerKeysUrl: '/k' },
    }
    expect(fromOpenApi(swagger(more)).issuers).toMatchObject([{ keysUrl: 'https://api.example.com/k' }])
  })

  it.each([
    [{ basePath: 'v1' }, /at basePath: write a path/],
    [
      { securityDefinitions: { Agent: { type: 'apiKey', in: 'header', name: 'Agent-Signature.' } } },
      /an agent scheme has/,
    ],
    [{ openapi: '3.1.0' }, /both swagger and openapi/],
    [{ securityDefinitions: { $ref: './security.yaml' } }, /at securityDefinitions: .* points outside/],
  ])('refuses %j', (more, message) => expect(() => fromOpenApi(swagger(more))).toThrow(message))
})

describe('a fault', () => {
  const write = ({ root = '', scheme = '', path = '', operation = '', server = '/v1' }) => `openapi: 3.1.0
servers: [{ url: "${server}" }]
components: { securitySchemes: { Agent: { type: apiKey, in: header, name: X-Agent-Trust, ${scheme} } } }
${root}
paths:
  /pets:
    get:
      security: [{ Agent: [L2] }]
      ${operation}
  ${path}
`

  it.each([
    { operation: 'parameters: [{ $ref: "https://example.com/limit.yaml" }]' },
    { operation: 'responses: { default: { $ref: ./error.yaml }, 200: { $ref: "#/nothing" } }' },
    { operation: 'responses: { 200: {}, "200": {} }' },
    { operation: 'tags: [a]\n      tags: [b]\n      operationId: a\n      operationId: b' },
    {
      operation:
        'x-amazon-apigateway-integration: { uri: !Sub "arn", role: !GetAtt [a, b], if: !If { a: b } }',
    },
    { operation: 'description: "a \x92 b \0" # \x1b' },
    { operation: '$ref: "#/x-shared"\n      tags: [a]', root: 'x-shared: { tags: [b] }' },
    { root: 'info: { title: Café, built: !!timestamp 2027-01-01 }\ninfo: 7' },
    { scheme: 'description: !include about.md' },
    { path: 'pets/:id: { summary: no operations yet }' },
    { server: 'https://{tenant}.example.com:{port}/v1' },
  ])('in a part that holds no rule is passed over: %j', (parts) => {
    expect(linesOf(write(parts))).toEqual(['GET /v1/pets: L2'])
    expect(linesOf(Buffer.from(write(parts), 'latin1'))).toEqual(['GET /v1/pets: L2'])
  })

  it('in JSON is passed over in the same way', () => {
    const text = JSON.stringify(withPets({ get: { security } })).replace(
      '{',
      '{"info":{"title":1,"title":2},',
    )
    expect(linesOf(text)).toEqual(['GET /v1/pets: L2'])
  })

  it.each([
    [{ operation: 'security: []' }, /get\.security: this key is repeated/],
    [{ operation: 'x-agent-trust-required: !Ref Level' }, /required: this value has a YAML tag/],
    [{ operation: 'x-agent-auth: { $ref: ./auth.yaml }' }, /x-agent-auth: .* points outside/],
    [{ operation: '<<: !include { file: rule.yaml }' }, /line 9.*merge/],
    [{ operation: '!Ref Key: L4' }, /line 9.*unknown tag/],
    [{ operation: '$ref: ./operation.yaml' }, /get: .* points outside/],
    [{ operation: 'x-\x92agent-trust-required: L4' }, /cannot be read/],
    [{ scheme: 'name: Agent-Signature' }, /Agent\.name: this key is repeated/],
    [{ scheme: 'x-agent-trust: !include trust.yaml' }, /x-agent-trust: this value has a YAML tag/],
    [{ root: '$ref: ./root.yaml' }, /points outside/],
    [{ root: 'security: !include security.yaml' }, /at security: this value has a YAML tag/],
    [{ root: 'components: {}' }, /at components: this key is repeated/],
    [{ root: 'servers: []' }, /at servers: this key is repeated/],
    [{ path: '/cats: !include cats.yaml' }, /cats: this value has a YAML tag/],
    [{ path: '/cats: { get: {}, get: {} }' }, /cats\.get: this key is repeated/],
    [{ server: '{baseUrl}/v1' }, /the variable "baseUrl" is not defined/],
    [{ server: 'https://api.example.com{base}' }, /the variable "base" is not defined/],
  ])('in a part that could hold a rule is refused: %j', (parts, message) => {
    expect(() => fromOpenApi(write(parts))).toThrow(message)
  })

  it('is not found in a key that overrides a merged one', () => {
    const root = 'x-open: &open { security: [] }'
    const path = '/cats: { get: { <<: *open, security: [{ Agent: [L3] }] }, put: { <<: *open } }'
    expect(linesOf(write({ root, path })).slice(1)).toEqual(['GET /v1/cats: L3', 'PUT /v1/cats: public'])
  })

  it('in the host gives no issuer whose address rests on it', () => {
    const scheme = 'x-agent-trust: { issuerKeysUrl: /keys }'
    expect(fromOpenApi(write({ scheme, server: 'https://{tenant}.example.com/v1' })).issuers).toEqual([])
  })
})
