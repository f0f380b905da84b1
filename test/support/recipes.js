// Runs the recipes of docs/hosts.md. Each is a `javascript` or `typescript` block whose first line names its file.
import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { createInterface } from 'node:readline'
import { promisify } from 'node:util'
import { afterAll } from 'vitest'
import { root } from '../../scripts/workspace.js'
import { heavyPath } from './heavy.js'
import { codeBlocks } from './pages.js'

export function recipe(file) {
  const blocks = ['javascript', 'typescript'].flatMap((language) => codeBlocks('docs/hosts.md', language))
  const found = blocks.find((block) => block.startsWith(`// ${file}\n`))
  if (!found) throw new Error(`docs/hosts.md has no recipe for ${file}`)
  return found
}

/** A `trust.js` for a recipe in another process, with the key and origin of a test issuer. */
export const trustModule = ({ options: { issuers, origin } }) =>
  `export const options = ${JSON.stringify({ issuers, origin })}`

/** A project inside `test/heavy/<name>`, whose packages it can import. Call it in a suite, at whose end it is removed. */
export function createProject(name) {
  let folder
  const children = []
  const env = { ...process.env, NODE_ENV: undefined, NEXT_TELEMETRY_DISABLED: '1', NO_COLOR: '1' }
  afterAll(async () => {
    const running = children.filter((child) => child.exitCode === null && child.kill('SIGKILL'))
    await Promise.all(running.map((child) => once(child, 'exit')))
    if (folder) rmSync(folder, { recursive: true, force: true })
  })

  function path(...names) {
    folder ??= mkdtempSync(heavyPath(name, 'project-'))
    return join(folder, ...names)
  }

  async function run(command, args, cwd = path()) {
    try {
      return await promisify(execFile)(command, args, { cwd, env })
    } catch (error) {
      throw new Error(`${error.message}\n${error.stdout}`)
    }
  }

  function write(files) {
    for (const [file, text] of Object.entries(files)) {
      mkdirSync(dirname(path(file)), { recursive: true })
      writeFileSync(path(file), text)
    }
  }

  return {
    path,
    run,
    write,
    /** Packs the build as it stands, and installs that tarball. */
    async installTarball() {
      write({ 'package.json': '{ "private": true, "type": "module" }' })
      await run('pnpm', ['--config.ignore-scripts=true', 'pack', '--out', path('trustlatch.tgz')], root)
      await run('npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', './trustlatch.tgz'])
    },
    /** Starts a program with Node, and gives the first loopback URL that it prints. */
    async start(args, variables) {
      const options = { cwd: path(), env: { ...env, ...variables }, stdio: ['ignore', 'pipe', 'inherit'] }
      const child = spawn(process.execPath, args, options)
      children.push(child)
      for await (const line of createInterface(child.stdout)) {
        const url = /http:\/\/127\.0\.0\.1:\d+/.exec(line)?.[0]
        if (url) return url
      }
      throw new Error('The server ended before it printed its URL')
    },
  }
}
