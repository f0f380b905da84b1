// Against packages that are too large, or too new, for the default install.
import { execFile } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { promisify } from 'node:util'
import { listOperations } from '@trustlatch/openapi/internal'
import { dump } from 'js-yaml'
import { fromOpenApi } from 'trustlatch/openapi'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { expectRefusal, send } from '../../../test/support/http.js'
import { describeFull } from '../../../test/support/needs.js'
import { createWorld, ORIGIN, outcome } from '../../../test/support/world.js'
import { documentOf, onHono, SCHEMES, serveRoutes } from './support.js'

const LEVELS = ['L0', 'L1', 'L2', 'L3', 'L4']

describeFull('published packages', () => {
  let folder
  let world
  let tokens

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'trustlatch-openapi-'))
    writeFileSync(join(folder, 'package.json'), '{}')
    const install = ['install', '--ignore-scripts', '--no-audit', '@octokit/openapi@24.0.0', 'hono@5.0.3']
    await promisify(execFile)('npm', install, { cwd: folder })
    world = await createWorld()
    tokens = await Promise.all(LEVELS.map((level) => world.token({ trust_level: level })))
  }, 300_000)
  afterAll(() => rmSync(folder, { recursive: true, force: true }))

  it("gates every operation of GitHub's REST description at the level added to it", async () => {
    const file = readFileSync(join(folder, 'node_modules/@octokit/openapi/generated/api.github.com.json'))
    expect(listOperations(file).every(({ unguarded }) => unguarded)).toBe(true)

    const document = JSON.parse(file)
    document.components.securitySchemes = SCHEMES
    const operations = []
    // A few paths differ only in the names of their parameters, and so are one route.
    const levels = new Map()
    for (const [path, item] of Object.entries(document.paths)) {
      for (const method of ['get', 'put', 'post', 'patch', 'delete'].filter((name) => item[name])) {
        const target = path.replace(/\{[^}]+\}/g, 'x7')
        const level = levels.get(method + target) ?? 1 + (operations.length % 4)
        levels.set(method + target, level)
        item[method].security = [{ Agent: [LEVELS[level]] }]
        operations.push({ method: method.toUpperCase(), target, level })
      }
    }
    expect(operations.length).toBeGreaterThan(1000)

    for (const text of [JSON.stringify(document, null, 2), dump(document)]) {
      const verifier = world.verifier({ policy: fromOpenApi(text).policy })
      const ask = async ({ method, target }, level) =>
        outcome(
          await verifier.verify(
            new Request(ORIGIN + target, { method, headers: { 'x-agent-trust': tokens[level] } }),
          ),
        )
      for (const operation of operations) {
        const outcomes = [await ask(operation, operation.level - 1), await ask(operation, operation.level)]
        expect(outcomes, `${operation.method} ${operation.target}`).toEqual(['trust_too_low', 'allowed'])
      }
      expect(await ask({ method: 'GET', target: '/repos/a/b/nothing' }, 4)).toBe('no_rule')
    }
  }, 300_000)

  it('reads the routes of Hono 5', async () => {
    const { Hono } = await import(pathToFileURL(join(folder, 'node_modules/hono/dist/index.js')))
    const rules = { 'GET /u/me': 'L1', 'GET /u/{id}': 'L3' }
    const guard = { ...world.options, policy: fromOpenApi(documentOf(rules)).policy }
    const request = { target: '/u/me', headers: { 'x-agent-trust': tokens[1] } }

    const app = await serveRoutes(onHono({}, Hono), guard, Object.keys(rules))
    expect(await (await send(app.url, request)).json()).toEqual({ ran: 'GET /u/me' })
    const shadowed = await serveRoutes(onHono({}, Hono), guard, Object.keys(rules).reverse())
    await expectRefusal(shadowed, send(shadowed.url, request), 403, 'trust_too_low')
  })
})
