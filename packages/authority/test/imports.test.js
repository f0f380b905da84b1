import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { expect, it } from 'vitest'

const source = fileURLToPath(new URL('../src', import.meta.url))

/** Each import within the package as `[from, to]`, including those of types alone. */
const imports = readdirSync(source, { recursive: true })
  .filter((file) => file.endsWith('.ts'))
  .flatMap((file) =>
    Array.from(
      readFileSync(join(source, file), 'utf8').matchAll(/(?:from |import\()'(\.[^']*)\.js'/g),
      ([, target]) => [file, join(dirname(file), `${target}.ts`)],
    ),
  )

/** Drops the edges that lead to a dead end until none does. What remains lies on a circle or leads to one. */
function edgesInCircles(edges) {
  const rest = edges.filter(([, to]) => edges.some(([from]) => from === to))
  return rest.length === edges.length ? rest : edgesInCircles(rest)
}

it('has no circle of imports, between files or between folders', () => {
  expect(imports.length).toBeGreaterThan(100)
  expect(edgesInCircles(imports)).toEqual([])
  const betweenFolders = imports
    .map((edge) => edge.map((file) => dirname(file)))
    .filter(([from, to]) => from !== to)
  expect(edgesInCircles(betweenFolders)).toEqual([])
})
