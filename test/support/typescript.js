// Compiles programs as a user would: outside the checkout, against the built package's declarations.
import { execFile } from 'node:child_process'
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { promisify } from 'node:util'
import { heavyFolders, packages, readManifest, root } from '../../scripts/workspace.js'

/** The folders whose installed packages a program may import. Where two have the same package, the first wins. */
const FOLDERS = [
  '.',
  'test',
  ...readdirSync(join(root, 'examples')).map((name) => `examples/${name}`),
  ...packages.map(({ folder }) => `packages/${folder}`),
  ...heavyFolders.map((name) => `test/heavy/${name}`),
].filter((folder) => existsSync(join(root, folder, 'package.json')))

export function dependenciesOf(folder) {
  const { dependencies, devDependencies } = readManifest(folder)
  return Object.keys({ ...dependencies, ...devDependencies })
}

/** The folder of each package that a program can import, by name. */
export const importable = new Map([
  ['trustlatch', root],
  ...packages.map(({ folder, manifest }) => [manifest.name, join(root, 'packages', folder)]),
])
for (const folder of FOLDERS) {
  for (const name of dependenciesOf(folder)) {
    const path = join(root, folder, 'node_modules', name)
    if (!importable.has(name) && existsSync(path)) importable.set(name, path)
  }
}

/** The errors in the compiler's output, as `{ file, line, code, message }`. */
export function parseErrors(output) {
  return Array.from(
    output.matchAll(/^(?:(.+?)\((\d+),\d+\): )?error (TS\d+): (.*(?:\n .*)*)/gm),
    ([, file = '', line, code, message]) => ({ file, line: Number(line), code, message }),
  )
}

/** Type-checks `sources`, which maps the names of files to their text, in strict mode. Gives the errors. */
export async function compile(sources, options) {
  const project = mkdtempSync(join(tmpdir(), 'trustlatch-types-'))
  const compilerOptions = { strict: true, noEmit: true, module: 'nodenext', types: ['node'], ...options }
  const tsconfig = JSON.stringify({ compilerOptions, files: Object.keys(sources) })
  try {
    for (const [name, path] of importable) {
      const link = join(project, 'node_modules', name)
      mkdirSync(dirname(link), { recursive: true })
      symlinkSync(path, link)
    }
    for (const [name, text] of Object.entries({ ...sources, 'tsconfig.json': tsconfig })) {
      writeFileSync(join(project, name), text)
    }
    const tsc = join(root, 'node_modules/typescript/bin/tsc')
    await promisify(execFile)(process.execPath, [tsc, '--pretty', 'false'], { cwd: project })
    return []
  } catch (error) {
    const errors = parseErrors(error.stdout ?? '')
    if (errors.length === 0) throw error
    return errors
  } finally {
    rmSync(project, { recursive: true, force: true })
  }
}
