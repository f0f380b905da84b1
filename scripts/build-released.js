// Builds the last release from the git history, for the tests in test/released.
import { execFileSync, spawnSync } from 'node:child_process'
import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { builtMarker, originalFolder, RELEASED_COMMIT, releasedFolder, upgradedFolder } from './released.js'
import { root } from './workspace.js'

const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, stdio: 'inherit' })

if (spawnSync('git', ['cat-file', '-e', RELEASED_COMMIT], { cwd: root }).status !== 0) {
  console.error(`This clone lacks the released commit ${RELEASED_COMMIT}. Run: git fetch --unshallow`)
  process.exit(1)
}

rmSync(releasedFolder, { recursive: true, force: true })
mkdirSync(releasedFolder)
const archive = join(releasedFolder, 'source.tar')
run(root, 'git', 'archive', '--output', archive, RELEASED_COMMIT)

for (const folder of [originalFolder, upgradedFolder]) {
  mkdirSync(folder)
  run(folder, 'tar', '-xf', archive)
  run(folder, 'pnpm', 'install', '--frozen-lockfile', '--ignore-scripts', '--prefer-offline', '--silent')
}
run(originalFolder, process.execPath, 'scripts/build-umbrella.js')
run(originalFolder, 'pnpm', '--silent', '--filter', '@trustlatch/authority...', 'run', 'build')

rmSync(archive)
writeFileSync(builtMarker, RELEASED_COMMIT)
console.error(`Built ${RELEASED_COMMIT.slice(0, 7)} in .released`)
