// A cold start costs mostly by the module, so these tests count modules where the benchmark measures CPU.
import { execFile } from 'node:child_process'
import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { promisify } from 'node:util'
import { createTestIssuer } from 'trustlatch/testing'
import { beforeAll, describe, expect, it } from 'vitest'
import { root } from '../scripts/workspace.js'

const MAX_MODULES = 16

const BUILDS = [
  { adapter: 'trustlatch/express', core: 'trustlatch', folder: '.', bundle: 'dist/core/src/core.js' },
  {
    adapter: '@trustlatch/express',
    core: '@trustlatch/core',
    folder: 'packages/express',
    bundle: 'packages/core/dist/core.js',
  },
]

describe.each(BUILDS)('$adapter, as built', ({ adapter, core, folder, bundle }) => {
  /** Runs a program in a new process, and gives the JSON that it prints. */
  async function run(program) {
    const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', program], {
      cwd: join(root, folder),
    })
    return JSON.parse(stdout)
  }

  let start
  beforeAll(async () => {
    const { options, agent } = await createTestIssuer()
    const { origin, issuers } = options
    const headers = await (await agent()).sign({ url: '/' })
    start = await run(`
      import { Session } from 'node:inspector'
      const files = []
      const session = new Session()
      session.connect()
      session.on('Debugger.scriptParsed', ({ params: { url } }) => {
        if (url.startsWith('file:') && !url.includes('[eval')) files.push(url)
      })
      session.post('Debugger.enable')

      await import('${adapter}')
      const imported = files.splice(0)

      const { createVerifier } = await import('${core}')
      files.length = 0
      const request = new Request('https://api.test/', ${JSON.stringify({ headers })})
      const { allowed } = await createVerifier(${JSON.stringify({ origin, issuers })}).verify(request)
      console.log(JSON.stringify({ imported, allowed, loadedLater: files }))`)
  })

  it(`loads at most ${MAX_MODULES} modules`, () => {
    expect(start.imported).toContainEqual(expect.stringContaining(bundle))
    expect(start.imported.length, start.imported.join('\n')).toBeLessThanOrEqual(MAX_MODULES)
  })

  it('loads no further module to admit a signed request', () => {
    expect(start).toMatchObject({ allowed: true, loadedLater: [] })
  })

  it("holds no dependency's code", () => {
    const sources = readFileSync(join(root, bundle), 'utf8').match(/^\/\/ \S+\.[cm]?[jt]s$/gm)
    expect(sources).toContain('// src/pipeline/decide.ts')
    expect(sources.filter((source) => source.includes('node_modules'))).toEqual([])
  })

  it('has no code of the core outside that one module', () => {
    const built = dirname(join(root, bundle))
    const others = readdirSync(built, { recursive: true }).filter(
      (name) => name.endsWith('.js') && name !== 'core.js',
    )
    expect(others).toEqual(expect.arrayContaining(['extend.js', 'index.js', 'internal.js']))
    for (const name of others) {
      expect(readFileSync(join(built, name), 'utf8'), name).toMatch(
        /^import \{[^}]*\} from "\.\/core\.js";\s+export \{[^}]*\};\s*$/,
      )
    }
  })

  it("shares the core's state between its entry points, and keeps its names in a stack trace", async () => {
    const { accepted, stack } = await run(`
      import { createVerifier } from '${core}'
      import { createGuard } from '${core}/extend'
      const options = { origin: 'https://api.test', issuers: [{ issuer: 'https://issuer.test' }] }
      const accepted = createGuard({ verifier: createVerifier(options) }) !== undefined
      try {
        createVerifier({ ...options, mode: 'lenient' })
      } catch ({ stack }) {
        console.log(JSON.stringify({ accepted, stack }))
      }`)
    expect(accepted).toBe(true)
    expect(stack).toMatch(/at assertOption \(.*core\.js:\d+/)
    expect(stack).toContain('at createVerifier ')
  })
})
