import { exec } from 'node:child_process'
import { promisify } from 'node:util'
import { describe, expect, it } from 'vitest'
import { serveApp } from '../../../test/support/apps.js'
import { listen } from '../../../test/support/http.js'
import { describeWith, findProgram } from '../../../test/support/needs.js'
import { createProject } from './support.js'

async function setUp(rule) {
  const project = await createProject()
  const app = await serveApp('Express 5', { guard: project.guard(rule) })
  project.write('agent.jwt', await project.issue())
  const line = (command, ...rest) => [
    command,
    `${app.url}/data?a[]=1`,
    '--token',
    '@agent.jwt',
    '--key',
    'agent.key',
    ...rest,
  ]
  return { project, app, line }
}

describe('call', () => {
  it('signs what it sends, and prints the body alone', async () => {
    const { project, app, line } = await setUp()
    project.write('body.bin', Buffer.from([0, 255, 1]))
    expect(await project.run(line('call'))).toEqual({ code: 0, stdout: '{"id":"bot"}', stderr: '200 OK\n' })
    await project.ok(line('call', '-d', '{"a":"é"}'))
    await project.ok(line('call', '-X', 'patch', '-d', '@-'), { input: 'a=1' })
    await project.ok(line('call', '-d', '@body.bin', '-H', 'Content-Type: application/octet-stream'))
    expect(app.calls.map(({ native, agent, body }) => [native.method, agent.proof, body])).toEqual([
      ['GET', 'signature', undefined],
      ['POST', 'signature', { a: 'é' }],
      ['PATCH', 'signature', { a: '1' }],
      ['POST', 'signature', Buffer.from([0, 255, 1])],
    ])
  })

  it('explains a refusal', async () => {
    const { project, app, line } = await setUp({ minTrust: 'L3' })
    const low = await project.run(line('call'))
    expect(low.code).toBe(1)
    expect(low.stderr).toMatch(/403 Forbidden.*trust_too_low.*required +L3.*actual +L2.*--level/s)
    const unsigned = await project.run(`call ${app.url}/data --token @agent.jwt --json`)
    expect(unsigned.stderr).toContain('--key is missing')
    expect(JSON.parse(unsigned.stdout)).toMatchObject({ ok: false, refusal: { code: 'signature_missing' } })
    expect(app.calls).toEqual([])
  })

  it('gives up on a server that is silent, and lets none drive the terminal', async () => {
    const project = await createProject()
    const silent = await project.run(`call ${await listen(() => {})} --key agent.key --timeout 1s`)
    expect(silent).toMatchObject({ code: 1, stderr: expect.stringContaining('no reply within 1s') })
    const url = await listen((_, reply) =>
      reply.writeHead(403).end('{"code":"\\u001b[2J","detail":"\u009b2J"}'),
    )
    const shown = await project.run(`call ${url} --key agent.key`, { tty: true, env: { NO_COLOR: '1' } })
    expect(shown.stdout + shown.stderr).toMatch(/^[ -~\n]+$/)
  })

  it('refuses misuse before it sends anything', async () => {
    const { project, app, line } = await setUp()
    for (const rest of [
      ['-H', 'no colon'],
      ['-X', 'GET', '-d', 'a'],
      ['--token', '-', '--key', '-'],
    ]) {
      expect((await project.run(line('call', ...rest), { input: project.read('agent.jwt') })).code).toBe(2)
    }
    expect(app.calls).toEqual([])
  })
})

it('sign prints headers that are good once', async () => {
  const { project, app, line } = await setUp()
  const headers = (await project.ok(line('sign'))).split('\n').map((header) => header.split(/: (.*)/, 2))
  const send = async () => (await fetch(`${app.url}/data?a[]=1`, { headers })).status
  expect([await send(), await send(), app.calls.length]).toEqual([200, 401, 1])
})

describeWith(findProgram('curl'), 'curl', 'sign --curl', () => {
  it('prints a line that works as pasted, whatever the body holds', async () => {
    const { project, app, line } = await setUp()
    const body = { text: `it's "$(echo x)" \`y\` \\ é` }
    project.write('my body.json', JSON.stringify(body, null, 2))
    for (const rest of [['-d', JSON.stringify(body, null, 2)], ['-d', '@my body.json'], [], ['-X', 'HEAD']]) {
      await promisify(exec)(await project.ok(line('sign', '--curl', ...rest)))
    }
    expect(app.calls.map((call) => call.body)).toEqual([body, body, undefined, undefined])
  })
})
