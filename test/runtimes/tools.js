// Other runtimes are hundreds of megabytes, so only a full run installs them, into a temporary folder.
import { execFile } from 'node:child_process'
import { existsSync, readdirSync } from 'node:fs'
import { mkdtemp, rm, writeFile } from 'node:fs/promises'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { promisify } from 'node:util'

/** Each is its makers' own package. This miniflare brings workerd 1.20260426.1, and still runs on Node 20. */
const VERSIONS = { bun: '1.5.0', deno: '2.9.6', miniflare: '4.20260426.0', esbuild: '0.28.2' }

export const INSTALL_TIMEOUT = 300_000

export async function installTools(...names) {
  const folder = await mkdtemp(join(tmpdir(), 'trustlatch-runtimes-'))
  const remove = () => rm(folder, { recursive: true, force: true })
  const dependencies = Object.fromEntries(names.map((name) => [name, VERSIONS[name]]))
  try {
    await writeFile(join(folder, 'package.json'), JSON.stringify({ private: true, dependencies }))
    const args = ['install', '--prefix', folder, '--ignore-scripts', '--no-audit', '--no-fund']
    await promisify(execFile)('npm', args, { cwd: folder, timeout: INSTALL_TIMEOUT })
  } catch (error) {
    await remove()
    throw error
  }
  const require = createRequire(join(folder, 'package.json'))

  return {
    folder,
    remove,
    /** A program in this platform's package under `scope`. No install script has put it anywhere else. */
    program(scope, path) {
      const packages = join(folder, 'node_modules', scope)
      return readdirSync(packages)
        .sort()
        .map((name) => join(packages, name, path))
        .find(existsSync)
    },
    /** Bundles a module's source for workerd. It fails if anything imports a module of Node's. */
    async bundle(resolveDir, contents) {
      const { outputFiles } = await require('esbuild').build({
        stdin: { contents, resolveDir },
        bundle: true,
        write: false,
        format: 'esm',
        conditions: ['workerd'],
        external: ['cloudflare:workers'],
      })
      return outputFiles[0].text
    },
    startWorkerd: (options) =>
      new (require('miniflare').Miniflare)({ cf: false, host: '127.0.0.1', ...options }),
  }
}
