import { execFile, spawnSync } from 'node:child_process'
import { createPrivateKey } from 'node:crypto'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { expect, it } from 'vitest'
import { createProject, startDev } from '../../packages/cli/test/support.js'
import { serveApp } from '../../test/support/apps.js'
import { listen } from '../../test/support/http.js'
import { describeWith, findProgram } from '../../test/support/needs.js'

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

  it('places an order with the sample API', async () => {
    const { url, tokenFile, keyFile } = await startDev()
    const output = await runPython('order.py', `${url}/api/orders`, tokenFile, keyFile)
    expect(output).toMatch(/^200 .*"id":"billing-bot".*"proof":"signature"/)
  })
})
