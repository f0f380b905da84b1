import { execFile, spawn } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'
import { text } from 'node:stream/consumers'
import { promisify } from 'node:util'
import { memoryStore } from 'trustlatch'
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from 'vitest'
import { readManifest, root } from '../../../scripts/workspace.js'
import { serveApp } from '../../../test/support/apps.js'
import { listen } from '../../../test/support/http.js'
import { describeFull } from '../../../test/support/needs.js'
import { codeBlocks } from '../../../test/support/pages.js'
import { numbered, publicJwk, writeLog } from '../../audit/test/support.js'
import { evmWallet, startAuthority } from '../../authority/test/support.js'
import { claimsOf, serveFolder, tempFolder } from './support.js'

const exec = promisify(execFile)

describeFull('the installed command', () => {
  let home
  let bin
  const inFolder = (cwd) => async (line) => (await exec(bin, line.split(' '), { cwd })).stdout.trim()

  beforeAll(async () => {
    home = mkdtempSync(join(tmpdir(), 'trustlatch-install-'))
    // Packing the checkout would run `prepack`, which rebuilds `dist` under the other tests' feet.
    const { scripts: _, ...manifest } = readManifest('.')
    cpSync(join(root, 'dist'), join(home, 'package/dist'), { recursive: true })
    writeFileSync(join(home, 'package/package.json'), JSON.stringify(manifest))
    const { stdout } = await exec('npm', ['pack', '--silent'], { cwd: join(home, 'package') })
    const cwd = join(home, 'app')
    mkdirSync(cwd)
    writeFileSync(join(cwd, 'package.json'), '{}')
    await exec(
      'npm',
      ['install', '--no-audit', '--no-fund', '--prefer-offline', `../package/${stdout.trim()}`],
      { cwd },
    )
    bin = join(cwd, 'node_modules/.bin/trustlatch')
  }, 240_000)
  afterAll(() => rmSync(home, { recursive: true, force: true }))

  it('runs an issuer on static hosting: admitted, admitted after rotate, refused after revoke', async () => {
    const cwd = tempFolder()
    const trustlatch = inFolder(cwd)
    const issuer = await serveFolder(join(cwd, 'public'))
    const cache = { keysMaxAge: 0, keysStale: 0, statusMaxAge: 0, statusStale: 0, cooldown: 0, timeout: 30 }
    const guard = { origin: 'loopback', issuers: [{ issuer }], minTrust: 'L2', store: memoryStore(), cache }
    const app = await serveApp('Express 5', { guard })
    const issue = () => trustlatch('issue --subject bot --level L2 --key agent.key')
    const call = (token) => trustlatch(`call ${app.url}/data --token ${token} --key agent.key -d {}`)

    await trustlatch(`init --issuer ${issuer}`)
    await trustlatch('keygen --out agent.key')
    const token = await issue()
    await trustlatch('publish --out public')
    expect(await call(token)).toBe('{"id":"bot"}')

    await trustlatch('rotate')
    await trustlatch('publish --out public')
    const newer = await issue()
    expect(await call(token)).toBe('{"id":"bot"}')

    await trustlatch(`revoke ${token}`)
    await trustlatch('publish --out public')
    await expect(call(token)).rejects.toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/401.*revoked/s),
    })
    expect(app.calls).toHaveLength(2)
    expect(await call(newer)).toBe('{"id":"bot"}')
  }, 120_000)

  it('gives twenty concurrent processes twenty indexes', async () => {
    const trustlatch = inFolder(tempFolder())
    await trustlatch('init --issuer https://trust.test')
    const issue = (_, n) => trustlatch(`issue --subject bot${n} --level 1 --audience https://api.test`)
    const claims = (await Promise.all(Array.from({ length: 20 }, issue))).map(claimsOf)
    const { tokens } = JSON.parse(await trustlatch('status --json'))
    expect(new Set(claims.map(({ status }) => status.status_list.idx)).size).toBe(20)
    for (const { sub, status } of claims) expect(tokens[status.status_list.idx].subject).toBe(sub)
  }, 180_000)

  it('runs dev with no framework installed, and stops cleanly on Ctrl+C', async () => {
    expect(
      ['express', 'hono', 'fastify'].filter((name) => existsSync(join(home, 'app/node_modules', name))),
    ).toEqual([])
    expect(await inFolder(home)('--version')).toBe(readManifest('.').version)
    const child = spawn(bin, ['dev', '--port', '0'], {
      stdio: ['ignore', 'pipe', 'ignore'],
    })
    onTestFinished(() => child.kill('SIGKILL'))
    let output = ''
    child.stdout.on('data', (chunk) => {
      output += chunk
    })
    await vi.waitFor(() => expect(output).toMatch(/^.*trustlatch'? call .*\n/m), { timeout: 50_000 })
    const lines = output.match(/^(export|curl|.*trustlatch'? call) .*/gm)
    const { stdout } = await exec('sh', ['-ec', lines.join('\n')])
    expect(stdout).toMatch(/"dev-agent".*"billing-bot"/s)
    child.kill('SIGINT')
    expect(await once(child, 'exit')).toEqual([0, null])
  }, 120_000)

  it('runs the shell examples of docs/cli.md', async () => {
    const cwd = tempFolder()
    const issuer = await serveFolder(join(cwd, 'public'))
    const authority = await startAuthority({ signup: 'review' }, { now: Date.now })
    writeFileSync(join(cwd, 'code.txt'), (await (await authority.owner({ vouched: true })).code()).code)
    const walletKey = `0x${randomBytes(32).toString('hex')}`
    const wallet = await evmWallet(walletKey)
    writeFileSync(join(cwd, 'wallet.key'), walletKey)
    // This stands in for the person who has a wallet sign the message.
    const signer = await listen(
      createServer(async (request, response) => response.end(await wallet.sign(await text(request)))),
    )
    const guard = {
      origin: 'loopback',
      issuers: [{ issuer }, { issuer: authority.url }],
      store: memoryStore(),
      advertise: { enrol: `${authority.url}/apply` },
    }
    const app = await serveApp('Express 5', { guard, routes: [{ path: '/orders' }] })
    cpSync(join(root, 'examples/mcp/openapi.yaml'), join(cwd, 'openapi.yaml'))
    const { head } = await writeLog(numbered(3), { file: join(cwd, 'audit.jsonl') })
    writeFileSync(join(cwd, 'head.json'), JSON.stringify(head))
    writeFileSync(join(cwd, 'audit.pub'), JSON.stringify(publicJwk))
    const script = codeBlocks('docs/cli.md', 'sh')
      .join('')
      .replaceAll('https://trust.example.com', issuer)
      .replaceAll('https://authority.example.com', authority.url)
      .replaceAll('https://api.example.com', app.url)
      .replaceAll('eip155:8453:0xADDRESS', wallet.account)
      .replace('0xSIGNATURE', `"$(curl -s --data-binary @message.txt ${signer})"`)
    const env = { ...process.env, PATH: join(bin, '..') + delimiter + process.env.PATH }
    const { stdout } = await exec('sh', ['-ec', script], { cwd, env })
    expect(stdout).toContain(`${codeBlocks('docs/cli.md', 'text')[0]}valid: 3 decisions\n`)
    expect(app.calls.map(({ agent }) => agent.id)).toEqual([
      'billing-bot',
      'billing-bot>reader',
      expect.stringMatching(/^agt_/),
    ])
  }, 120_000)
})
