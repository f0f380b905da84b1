// Joins the core's source files into one module, because Node spends far more on finding and linking many small files
// than on running them. Each entry point only re-exports from that module, so all share one copy of the core's state.
import { readdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { build } from 'rolldown'
import { entries, readManifest, root } from './workspace.js'

const dependencies = Object.keys(readManifest('packages/core').dependencies)
const entryFiles = entries
  .filter(({ module }) => module.startsWith('core/'))
  .map(({ module }) => join(root, 'packages', `${module}.ts`))

/** Replaces the JavaScript in `folder` with the bundle and its entry points. The declarations stay. */
export async function bundleCore(folder) {
  for (const name of readdirSync(folder, { recursive: true })) {
    if (name.endsWith('.js')) rmSync(join(folder, name))
  }
  await build({
    cwd: join(root, 'packages/core'),
    input: entryFiles,
    platform: 'neutral',
    // Dependencies stay outside, so that users get their security fixes without a release of ours.
    external: (specifier) => dependencies.some((name) => `${specifier}/`.startsWith(`${name}/`)),
    onLog: (level, log, report) => report(level === 'warn' ? 'error' : level, log),
    output: {
      dir: folder,
      codeSplitting: { groups: [{ name: 'core', test: (file) => !entryFiles.includes(file) }] },
      chunkFileNames: '[name].js',
      // The declarations carry the doc comments. Here they would only be more text to read at each start.
      comments: { jsdoc: false },
      keepNames: true,
      minify: false,
      minifyInternalExports: false,
    },
  })
}
