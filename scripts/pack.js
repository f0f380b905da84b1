// Packs the built umbrella and every built package into `tarballs/`, or into the folder that is given.
// pnpm packs them, since it turns `workspace:*` into the exact version and adds the licence.
import { execFileSync } from 'node:child_process'
import { mkdirSync, readdirSync, rmSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { root } from './workspace.js'

const destination = resolve(root, process.argv[2] ?? 'tarballs')
const tarballs = () => readdirSync(destination).filter((name) => /^trustlatch-.*\.tgz$/.test(name))

mkdirSync(destination, { recursive: true })
for (const name of tarballs()) rmSync(join(destination, name))

const filters = ['--filter', 'trustlatch', '--filter', './packages/*']
execFileSync(
  'pnpm',
  [...filters, '--config.ignore-scripts=true', 'pack', '--pack-destination', destination],
  {
    cwd: root,
    stdio: ['ignore', 'ignore', 'inherit'],
  },
)
for (const name of tarballs()) console.log(join(destination, name))
