// What a new process pays for its guard, as installed from the tarballs. docs/performance.md has the method.

import { execFile } from 'node:child_process'
import { copyFile, mkdtemp, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { promisify } from 'node:util'
import { readManifest, root } from '../../scripts/workspace.js'
import { ORIGIN, openConnection, startProcess, toBytes } from './load.js'
import { compareInTurn } from './rounds.js'

export const PEER = 'express-oauth2-jwt-bearer'
export const UMBRELLA = { specifier: 'trustlatch/express', folders: ['.'] }
export const SMALL_INSTALL = {
  specifier: '@trustlatch/express',
  folders: ['packages/core', 'packages/express'],
}

const npm = async (cwd, ...args) =>
  (await promisify(execFile)('npm', [...args, '--ignore-scripts'], { cwd })).stdout

/** Packs the built `folders`, and installs them with Express and the peer in a project of their own. Gives its app. */
export async function install({ folders }, scratch) {
  const project = await mkdtemp(join(scratch, 'cold-start-'))
  const dependencies = {
    express: readManifest('.').devDependencies.express,
    [PEER]: readManifest('bench').devDependencies[PEER],
  }
  // Unlike pnpm, npm leaves `workspace:*` in a tarball. An override points it at the sibling's tarball.
  const overrides = {}
  for (const folder of folders) {
    const { name } = readManifest(folder)
    const tarball = await npm(project, 'pack', '--silent', join(root, folder))
    dependencies[name] = `file:${join(project, tarball.trim())}`
    overrides[name] = dependencies[name]
  }
  await writeFile(join(project, 'package.json'), JSON.stringify({ type: 'module', dependencies, overrides }))
  await npm(project, 'install', '--no-audit', '--no-fund', '--prefer-offline')
  await copyFile(new URL('./cold-start-server.js', import.meta.url), join(project, 'app.js'))
  return pathToFileURL(join(project, 'app.js'))
}

/** Starts the app once. With `makeRequest`, the CPU includes setting up the guard and admitting that request. */
async function measureStart(app, { makeRequest, ...config }) {
  const { ask, stop, port } = await startProcess(app, { origin: ORIGIN, ...config })
  try {
    const { send } = await openConnection(port)
    await send(toBytes({ method: 'POST' }))
    const request = await makeRequest?.(0)
    const { importCpu } = await ask()
    if (!request) return importCpu
    const status = await send(toBytes(request))
    if (status !== 200) throw new Error(`${config.specifier} answered ${status}, not 200`)
    return (await ask()).totalCpu
  } finally {
    await stop()
  }
}

/** Starts our side and the peer in turn, `rounds` times. `shared` is the configuration that both sides get. */
export async function compareStarts(app, { ours, theirs, rounds, ...shared }) {
  const [ourSide, peer] = [ours, { specifier: PEER, isPeer: true, ...theirs }].map((side) => ({
    round: async () => ({ cpu: await measureStart(app, { isSigned: false, ...shared, ...side }) }),
  }))
  return compareInTurn(ourSide, peer, rounds)
}

/** A case that starts processes of its own, and so measures itself. */
export const listColdStartCases = ({ issuers: [issuer] }, { rounds, scratch }) => [
  {
    name: 'Importing `trustlatch/express`, after Express',
    against: PEER,
    target: 0.7,
    measureAlone: async () =>
      compareStarts(await install(UMBRELLA, scratch), {
        ours: { specifier: UMBRELLA.specifier },
        issuer,
        rounds,
      }),
  },
]
