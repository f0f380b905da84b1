// Follows docs/tutorial.md as it is written, in an empty folder, with the packed tarball.
import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { appendFileSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs'
import { createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { expect, it, onTestFinished } from 'vitest'
import { root } from '../scripts/workspace.js'
import { describeFull } from './support/needs.js'
import { readPage } from './support/pages.js'

const run = promisify(execFile)

// What the package manager of this run put in the environment would steer the inner one.
const isInherited = ([name]) => !/^(npm_(package|lifecycle|config_(call|package))|NODE_PATH)/.test(name)
const env = { ...Object.fromEntries(Object.entries(process.env).filter(isInherited)), NO_COLOR: '1' }

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

/** Each step is `{ code }` to add to the API, or `{ command, shown }` with the lines that the page shows for it. */
function stepsOf(page) {
  return Array.from(page.matchAll(/^```(js|console)\n([\s\S]*?)^```$/gm)).flatMap(([, language, text]) => {
    if (language === 'js') return [{ code: text }]
    const entries = text.split(/^\$ /m).slice(1)
    return entries.map((entry) => entry.trim().split('\n')).map(([command, ...shown]) => ({ command, shown }))
  })
}

/** In what the page shows, `…` stands for any text. */
function toPattern(line) {
  const parts = line.split('…').map((part) => part.replace(/[^\w\s]/g, '\\$&'))
  return new RegExp(`^${parts.join('.*')}$`, 'm')
}

describeFull('the tutorial', () => {
  it('gives what it shows', async () => {
    const scratch = mkdtempSync(join(tmpdir(), 'trustlatch-tutorial-'))
    const cwd = join(scratch, 'shop')
    let api
    onTestFinished(() => {
      api?.kill()
      rmSync(scratch, { recursive: true, force: true })
    })
    mkdirSync(cwd)
    await run(process.execPath, ['scripts/pack.js', scratch], { cwd: root, env })
    const page = readPage('docs/tutorial.md')
      .replaceAll('3000', await freePort())
      .replaceAll('path/to', scratch)

    const functions = []
    let approvalId
    async function enter(command, isShown) {
      if (/^\w+\(\) /.test(command)) return void functions.push(command)
      if (command === 'node api.mjs') {
        if (api?.kill()) await once(api, 'exit')
        api = spawn(process.execPath, ['api.mjs'], { cwd, env, stdio: ['ignore', 'pipe', 'inherit'] })
        return String(await Promise.race([once(api.stdout, 'data'), once(api, 'exit')]))
      }
      const script = [...functions, command.replace('APPROVAL_ID', approvalId)].join('\n')
      // A refused call exits with 1. Where the page shows nothing, the command must succeed.
      const result = await run('bash', ['-c', script], { cwd, env }).catch((error) => {
        if (!isShown) throw error
        return error
      })
      approvalId = /^\[\{"id":"(.+?)"/.exec(result.stdout)?.[1] ?? approvalId
      return `${result.stdout}\n${result.stderr}`
    }

    for (const { code, command, shown } of stepsOf(page)) {
      if (code) appendFileSync(join(cwd, 'api.mjs'), code)
      const output = command && (await enter(command, shown.length > 0))
      for (const line of shown ?? []) expect(output, command).toMatch(toPattern(line))
    }
    expect(approvalId).toBeDefined()
  }, 600_000)
})
