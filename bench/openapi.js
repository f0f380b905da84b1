// The cost of finding a request's rule in an OpenAPI document of 10 and of 1,000 operations.
// Usage, after a build: node bench/openapi.js [--quick]
import assert from 'node:assert/strict'
import { cpus } from 'node:os'
import { parseArgs } from 'node:util'
import { fromOpenApi } from 'trustlatch/openapi'
// The match is timed alone, since verifying a credential would hide it. The package has no public way in.
import { policyDefinition } from '../dist/core/src/internal.js'

const { quick } = parseArgs({ options: { quick: { type: 'boolean' } } }).values
const [ROUNDS, MATCHES] = quick ? [3, 5000] : [15, 100_000]
const SIZES = [10, 1000]

const TEMPLATES = ['', '/{id}', '/latest', '/{id}/items/{item}', '/{id}:cancel']

/** For each kind of request: its target within a resource, and the level that it must be found to need. */
const CASES = {
  'literal path': ['', 'L0'],
  'two parameters': ['/7/items/9', 'L3'],
  'literal beside a template': ['/latest', 'L2'],
  'odd spelling': ['/7/ITEM%53/9/', 'L3'],
  'no operation': ['/7/nothing', undefined],
}

function policyOf(size) {
  const paths = {}
  for (let index = 0; index < size; index++) {
    const kind = index % TEMPLATES.length
    const path = `/v1/resource${Math.floor(index / TEMPLATES.length)}${TEMPLATES[kind]}`
    paths[path] = { get: { security: [{ Agent: [`L${kind}`] }] } }
  }
  const Agent = { type: 'apiKey', in: 'header', name: 'Agent-Signature', 'x-agent-trust': {} }
  return policyDefinition(
    fromOpenApi({ openapi: '3.1.0', paths, components: { securitySchemes: { Agent } } }).policy,
  )
}

/** Gives a function that times one round, in microseconds per match. The requests go to every resource in turn. */
function prepare(size, [tail, level]) {
  const { match } = policyOf(size)
  const requests = Array.from({ length: 200 }, (_, index) => {
    const target = `/v1/resource${index % (size / TEMPLATES.length)}${tail}`
    return { framework: 'fetch', method: 'GET', target, router: { path: target }, native: {} }
  })
  for (const request of requests) assert.equal(match(request)?.[0][0].minTrust, level)
  return () => {
    const start = performance.now()
    for (let index = 0; index < MATCHES; index++) match(requests[index % requests.length])
    return ((performance.now() - start) * 1000) / MATCHES
  }
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1]

console.log(`Node ${process.version}, ${cpus()[0]?.model}. Median of ${ROUNDS} rounds, in µs per match.\n`)
console.log('| Request | 10 operations | 1,000 operations | Ratio |\n| --- | --- | --- | --- |')
for (const [name, request] of Object.entries(CASES)) {
  const timers = SIZES.map((size) => prepare(size, request))
  // The sizes take turns, so that a busy machine slows both. The first round only warms up.
  const rounds = Array.from({ length: ROUNDS + 1 }, () => timers.map((time) => time())).slice(1)
  const [small, large] = SIZES.map((_, index) => median(rounds.map((round) => round[index])))
  console.log(`| ${name} | ${small.toFixed(2)} | ${large.toFixed(2)} | ${(large / small).toFixed(2)} |`)
}
