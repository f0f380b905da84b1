import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'

// `import type` and `export type` are erased. Every other mention of a module loads it.
const IMPORT = /^(?:(?:import|export)\s(?!type\s)[^'=]*?\sfrom|import)\s+'([^']+)'|\bimport\('([^']+)'\)/gm

/** The source files and the packages that loading the TypeScript file `entry` can load. */
export function importsOf(entry) {
  const files = new Set([entry])
  const packages = new Set()
  for (const file of files) {
    for (const [, fixed, dynamic] of readFileSync(file, 'utf8').matchAll(IMPORT)) {
      const specifier = fixed ?? dynamic
      if (specifier.startsWith('.')) files.add(join(dirname(file), specifier.replace(/\.js$/, '.ts')))
      else packages.add(/^(@[^/]+\/)?[^/]+/.exec(specifier)[0])
    }
  }
  return { files: [...files], packages: [...packages] }
}
