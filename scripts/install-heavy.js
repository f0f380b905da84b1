// Installs the packages that are too large for the default install, each folder of test/heavy from its own lockfile.
//   npm run heavy              installs every folder
//   npm run heavy -- NAME      installs one
//   npm run heavy -- --update  also rewrites the lockfiles, after a package.json has changed
import { execSync } from 'node:child_process'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { heavyFolders, root } from './workspace.js'

const { values, positionals } = parseArgs({
  options: { update: { type: 'boolean' } },
  allowPositionals: true,
})
const unknown = positionals.find((name) => !heavyFolders.includes(name))
if (unknown !== undefined) throw new Error(`There is no test/heavy/${unknown}/package.json`)

// Without download addresses, a lockfile works with whichever registry a contributor has configured.
const flags = '--ignore-scripts --no-audit --no-fund --prefer-offline --omit-lockfile-registry-resolved'

for (const name of positionals.length > 0 ? positionals : heavyFolders) {
  console.error(`Installing test/heavy/${name}`)
  execSync(`npm ${values.update ? 'install' : 'ci'} ${flags}`, {
    cwd: join(root, 'test/heavy', name),
    stdio: 'inherit',
  })
}
