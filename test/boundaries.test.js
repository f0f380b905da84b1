// Keeps the structure that docs/architecture.md describes.
import { readdirSync, readFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import { describe, expect, it } from 'vitest'
import { packages, root } from '../scripts/workspace.js'

/** Each source file, with its code and what it imports, types included. Comments and programs that it prints are left out. */
const files = packages.flatMap(({ folder }) =>
  readdirSync(join(root, 'packages', folder, 'src'), { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => {
      const path = `${folder}/src/${name.replaceAll('\\', '/')}`
      const code = readFileSync(join(root, 'packages', path), 'utf8').replace(
        /\/\*[\s\S]*?\*\/|^\s*\/\/.*$|`import [\s\S]*?`/gm,
        '',
      )
      const imports = Array.from(code.matchAll(/(?:\bfrom|\bimport) ?\(?'([^']+)'/g), ([, specifier]) =>
        specifier.startsWith('.')
          ? posix.join(posix.dirname(path), specifier).replace(/\.js$/, '.ts')
          : specifier,
      )
      return { folder, path, code, imports }
    }),
)
const byPath = new Map(files.map((file) => [file.path, file]))
const pathsOf = (found) => found.map(({ path }) => path)

/** Every file that `path` imports, directly or not. */
function reachableFrom(path, seen = new Set()) {
  for (const next of byPath.get(path)?.imports ?? []) {
    if (!seen.has(next)) reachableFrom(next, seen.add(next))
  }
  return seen
}

const isPipeline = (path) => path.startsWith('core/src/pipeline/')

it('no file imports itself, directly or through others', () => {
  expect(pathsOf(files.filter(({ path }) => reachableFrom(path).has(path)))).toEqual([])
})

describe("a request's state stays in the core", () => {
  it('a package reaches another only through its entry points', () => {
    const strays = files.filter(({ folder, imports }) =>
      imports.some((name) => /\/(?:src|dist)\//.test(name) && !name.startsWith(`${folder}/src/`)),
    )
    expect(pathsOf(strays)).toEqual([])
  })

  it.each(['internal', 'extend', 'index'])(
    "the core's entry %s lists its names, and none is the pipeline's",
    (entry) => {
      const { code, imports } = byPath.get(`core/src/${entry}.ts`)
      expect(code).not.toMatch(/export (?:type )?\*/)
      expect(imports.filter(isPipeline)).toEqual([])
    },
  )

  it('nothing that /internal exports can reach the pipeline', () => {
    expect([...reachableFrom('core/src/internal.ts')].filter(isPipeline)).toEqual([])
  })

  it('the limits and the stores know nothing of the pipeline', () => {
    const below = files.filter(({ path }) => /^core\/src\/(?:limits|store)\//.test(path))
    expect(pathsOf(below.filter(({ path }) => [...reachableFrom(path)].some(isPipeline)))).toEqual([])
  })
})

/** For each framework: its modules, members that only its requests have, and the packages that may use them. */
const FRAMEWORKS = [
  ['Express', /^express(?:\/|$)/, /\b(?:baseUrl|_router|originalMethod)\b/, ['express', 'nest']],
  ['Fastify', /^fastify(?:$|[/-])/, /\brouteOptions\b/, ['fastify', 'nest']],
  ['Hono', /^hono(?:\/|$)/, /\b(?:matchedRoutes|routeIndex|bodyCache|executionCtx)\b/, ['hono']],
  ['Nest', /^@nestjs\//, /\bswitchToHttp\b/, ['nest']],
  ['Next.js', /^next(?:\/|$)/, /\bnextUrl\b/, ['next']],
]

// The authority is an app of its own, which is built on Hono and guards no request of a user.
const libraries = files.filter(({ folder }) => folder !== 'authority')

it.each(FRAMEWORKS)('only its adapter looks inside %s', (_, modules, members, owners) => {
  const others = libraries.filter(({ folder }) => !owners.includes(folder))
  const looking = others.filter(
    ({ code, imports }) => members.test(code) || imports.some((name) => modules.test(name)),
  )
  expect(pathsOf(looking)).toEqual([])
})

it('no format, policy or check looks inside the native request', () => {
  const adapters = ['core', 'proxy', ...FRAMEWORKS.flatMap(([, , , owners]) => owners)]
  const others = libraries.filter(({ folder }) => !adapters.includes(folder))
  const peeks = /\bnative as (?!Native\b)|\bnative[?!]?\.\w|\b_httpMessage\b/
  expect(pathsOf(others.filter(({ code }) => peeks.test(code)))).toEqual([])
})
