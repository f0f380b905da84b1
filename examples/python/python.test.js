import { execFile, spawnSync } from 'node:child_process'
import { createPrivateKey } from 'node:crypto'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { memoryStore } from 'trustlatch'
import { expect, it } from 'vitest'
import { ADMIN_KEY, startAuthority } from '../../packages/authority/test/support.js'
import { cli, createProject, startDev, tempFolder } from '../../packages/cli/test/support.js'
import { serveApp } from '../../test/support/apps.js'
import { expectRefusal, listen } from '../../test/support/http.js'
import { describeFull, describeWith, findProgram } from '../../test/support/needs.js'

const PROBE = `import importlib.util as u, sys; sys.exit(not all(map(u.find_spec, ['cryptography', 'requests', 'httpx'])))`
const python = ['/usr/bin/python3', findProgram('python3')].find(
  (path) => path && spawnSync(path, ['-c', PROBE]).status === 0,
)
const cwd = fileURLToPath(new URL('.', import.meta.url))
const runPython = async (...args) => (await promisify(execFile)(python, ['-B', ...args], { cwd })).stdout

const CALLS = `
import asyncio, io, sys, httpx, requests
from agent_trust import AgentAuth
url, redirect, *files = sys.argv[1:]
first, second = AgentAuth.from_files(*files[:2]), AgentAuth.from_files(*files[2:])
with requests.Session() as one, httpx.Client() as other:
    for auth in (first, second):
        for client in (one, other):
            print(*(response.status_code for response in (
                client.get(url, auth=auth),
                client.get(url, params={"q": "a b/é", "n[]": [1, 2]}, auth=auth),
                client.post(url, auth=auth),
                client.post(url, json={"item": "thé"}, auth=auth),
                client.put(url, data={"item": "tea"}, auth=auth),
                client.post(url, files={"item": (None, b"tea")}, auth=auth),
            )))
print(requests.post(url, data="thé ☕", headers={"Content-Type": "text/plain"}, auth=first).status_code)
async def call():
    async with httpx.AsyncClient(auth=first) as client:
        return await client.post(url, json={})
print(asyncio.run(call()).status_code)
print(requests.post(url, data=b"b", headers=first.sign("POST", url, body=b"a")).json()["code"])
print(requests.get(url, auth=AgentAuth.from_files(files[0], files[3])).json()["code"])
print(requests.get(redirect, auth=first).json()["code"])
try:
    requests.post(url, data=io.BytesIO(b"a"), auth=first)
except TypeError:
    print("no streams")
`

const SIGN = `
import json, sys
from agent_trust import AgentAuth
auth = AgentAuth.from_files(*sys.argv[1:3])
print(json.dumps([auth.sign("GET", url, {"Idempotency-Key": "one"}) for url in sys.argv[3:]]))
`

const ENROLLED = `
import sys, time, httpx, requests
from concurrent.futures import ThreadPoolExecutor
from agent_trust import AgentAuth, AuthorityError, load_key
authority, agent_id, key, url, control, admin_key = sys.argv[1:]
auth = AgentAuth.from_authority(authority, agent_id + "\\n", key)
def call(client=requests):
    try:
        response = client.post(url, json={"item": "thé"}, auth=auth)
    except AuthorityError as error:
        return error.code
    return response.json().get("code", response.status_code)
def admin(method, path, json=None):
    headers = {"authorization": f"Bearer {admin_key}"}
    requests.request(method, f"{authority}/v1/agents/{agent_id}{path}", json=json, headers=headers).raise_for_status()
def skip(seconds):
    requests.get(f"{control}/{seconds}")
    time.time = lambda before=time.time: before() + seconds
`

const RENEWALS = `${ENROLLED}
with ThreadPoolExecutor(4) as pool:
    print(*pool.map(call, [requests, httpx] * 2))
old = auth.sign("GET", url)["x-agent-trust"]
skip(1000)
print(requests.get(url, auth=AgentAuth(old, load_key(open(key).read()))).json()["code"], call(), call(httpx))
for client, scopes in ((requests, ["read"]), (httpx, [])):
    admin("PATCH", "", {"scopes": scopes})
    skip(100)
    print(call(client))
admin("POST", "/revoke")
skip(100)
print(call(), call(httpx))
skip(1000)
print(call())
`

const OUTAGE = `${ENROLLED}
print(call())
requests.get(f"{control}/stop")
skip(875)
print(call())
skip(100)
print(call())
`

/** Runs `script` as an agent that the command line enrolled. The script can move every clock, and stop the authority. */
async function runEnrolled(script, { cache, routes, ...options } = {}) {
  let ahead = 0
  const now = () => Date.now() + ahead
  const authority = await startAuthority(options, { now })
  const { code } = await (await authority.owner()).code({ scopes: ['read', 'pay:send'] })
  const key = join(tempFolder(), 'agent.key')
  const { stdout: id } = await cli(['enrol', '--authority', authority.url, '--code', code, '--key', key])
  const issuers = [{ issuer: authority.url }]
  const guard = { origin: 'loopback', issuers, store: memoryStore({ now }), now, clockTolerance: 1, cache }
  const app = await serveApp('Express 5', { guard, routes })
  const control = await listen((request, reply) => {
    if (request.url === '/stop') authority.server.close().closeAllConnections()
    else ahead += Number(request.url.slice(1)) * 1000
    reply.end()
  })
  const output = await runPython(
    '-c',
    script,
    authority.url,
    id.trim(),
    key,
    `${app.url}/data`,
    control,
    ADMIN_KEY,
  )
  return { lines: output.trim().split('\n'), app, authority }
}

describeWith(python, 'python3 with cryptography, requests and httpx', 'the Python signer', () => {
  it('is admitted through requests and httpx, with both kinds of key', async () => {
    const project = await createProject()
    await project.ok('keygen --out ed.key --alg EdDSA')
    const pem = createPrivateKey({ key: JSON.parse(project.read('ed.key')), format: 'jwk' })
    project.write('ed.pem', pem.export({ type: 'pkcs8', format: 'pem' }))
    project.write('ec.jwt', Buffer.from(`\ufeff${await project.issue()}\r\n`, 'utf16le'))
    project.write('ed.jwt', await project.issue('--key ed.key'))
    const app = await serveApp('Express 5', { guard: project.guard({ requireSignature: true }) })
    const redirect = await listen((_, reply) => reply.writeHead(307, { location: `${app.url}/data` }).end())
    const files = ['ec.jwt', 'agent.key', 'ed.jwt', 'ed.pem'].map(project.path)

    expect((await runPython('-c', CALLS, `${app.url}/data`, redirect, ...files)).trim().split('\n')).toEqual([
      ...Array(4).fill('200 200 200 200 200 200'),
      '200',
      '200',
      'signature_invalid',
      'signature_invalid',
      'credential_missing',
      'no streams',
    ])
    expect(app.calls).toHaveLength(26)
    expect(app.calls[24].body).toBe('thé ☕')
  })

  it('sends a query that a host may rebuild as it was signed, and covers Idempotency-Key', async () => {
    const project = await createProject()
    project.write('agent.jwt', await project.issue())
    const app = await serveApp('Express 5', { guard: project.guard({ rebuiltQuery: true }) })
    const urls = ['?ids=1,2', '?b=1&a=2', '?page=2', '', `?q=${','.repeat(2045)}`].map(
      (query) => `${app.url}/data${query}`,
    )
    const signed = JSON.parse(
      await runPython('-c', SIGN, ...['agent.jwt', 'agent.key'].map(project.path), ...urls),
    )
    expect(signed.map((headers) => headers['agent-signature-query'] ?? 'none')).toEqual([
      '?ids=1,2',
      '?b=1&a=2',
      'none',
      'none',
      'none',
    ])

    const call = (key) =>
      fetch(`${app.url}/data?ids=1%2C2`, { headers: { ...signed[0], 'idempotency-key': key } })
    await expectRefusal(app, call('another'), 401, 'signature_invalid')
    expect((await call('one')).status).toBe(200)
  })

  it('places an order with the sample API', async () => {
    const { url, tokenFile, keyFile } = await startDev()
    const output = await runPython('order.py', `${url}/api/orders`, tokenFile, keyFile)
    expect(output).toMatch(/^200 .*"id":"billing-bot".*"proof":"signature"/)
  })

  it("runs no handler twice that passes on another API's refusal", async () => {
    const reply = () => ({ status: 401, headers: { 'www-authenticate': 'AgentTrust error="revoked"' } })
    const script = `${ENROLLED}\nprint(call())\nskip(10)\nprint(call(httpx))`
    const { lines, app } = await runEnrolled(script, { routes: [{ path: '/data', reply }] })
    expect([lines, app.calls.length]).toEqual([['replayed', 'replayed'], 2])
  })

  it('renews across an expiry and a change of rights, until it is revoked', async () => {
    const { lines, app, authority } = await runEnrolled(RENEWALS, {
      cache: { statusMaxAge: 0, statusStale: 0, cooldown: 0, timeout: 30 },
    })
    expect(lines).toEqual([
      '200 200 200 200',
      'credential_expired 200 200',
      '200',
      '200',
      'revoked revoked',
      'revoked',
    ])
    expect(app.calls.map(({ agent }) => agent.scopes.length)).toEqual([2, 2, 2, 2, 2, 2, 1, 0])
    const asked = authority.logs.filter((line) => JSON.stringify(line).includes('/token'))
    expect(asked.map(({ status }) => status === 200)).toEqual([true, true, true, true, false, false])
  })

  it('keeps its token while the authority is down, and then says that it is', async () => {
    const { lines } = await runEnrolled(OUTAGE, {
      cache: { keysMaxAge: 3600, statusMaxAge: 3600, statusStale: 3600, timeout: 30 },
    })
    expect(lines).toEqual(['200', '200', 'unreachable'])
  })

  describeFull('in real time', () => {
    it('outlives a ten-second token with no refusal', async () => {
      const script = `${ENROLLED}
for _ in range(12):
    print(call(), call(httpx))
    time.sleep(1)`
      const { lines } = await runEnrolled(script, { tokenLifetime: 10, cache: { timeout: 30 } })
      expect(lines).toEqual(Array(12).fill('200 200'))
    })
  })
})
