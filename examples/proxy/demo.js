// Starts the Python service, puts `trustlatch proxy` in front of it, and calls it as several agents.
// In a built checkout, run: node examples/proxy/demo.js
import { spawn } from 'node:child_process'
import { createInterface } from 'node:readline'
import { fileURLToPath } from 'node:url'
import { AgentIdentity, generateKey } from 'trustlatch/agent'
import { createIssuer } from 'trustlatch/issuer'

const here = (name) => fileURLToPath(new URL(name, import.meta.url))
const children = []

/** Starts a program, and gives the first `url` in the JSON lines that it prints. */
function start(program, args, env) {
  const child = spawn(program, args, {
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  children.push(child)
  return new Promise((resolve, reject) => {
    createInterface(child.stdout).on('line', (line) => JSON.parse(line).url && resolve(JSON.parse(line).url))
    child.on('error', reject).on('exit', () => reject(new Error(`${program} has stopped`)))
  })
}

const issuer = await createIssuer({
  issuer: 'https://trust.example.com',
  keys: [(await generateKey()).privateJwk],
})

async function enrol(subject, trustLevel) {
  const { publicJwk, privateJwk } = await generateKey()
  return new AgentIdentity({ trustToken: await issuer.issue({ subject, trustLevel, publicJwk }), privateJwk })
}

const callers = {
  nobody: { fetch },
  impostor: { fetch: (url, init) => fetch(url, { ...init, headers: { 'x-agent-id': 'billing' } }) },
  reader: await enrol('reader', 'L1'),
  billing: await enrol('billing', 'L2'),
}

try {
  const env = {
    SERVICE_URL: await start('python3', [here('service.py')]),
    ISSUER_KEYS: JSON.stringify(issuer.jwks()),
  }
  const trustlatch = fileURLToPath(
    new URL('dist/cli/src/bin.js', import.meta.resolve('trustlatch/package.json')),
  )
  const url = await start(
    process.execPath,
    [trustlatch, 'proxy', '--config', here('trustlatch.yaml'), '--port', '0'],
    env,
  )

  for (const [name, method, path, body] of [
    ['nobody', 'GET', '/health'],
    ['impostor', 'GET', '/orders/7'],
    ['reader', 'GET', '/orders/7'],
    ['reader', 'POST', '/charges', '{"value":600}'],
    ['billing', 'POST', '/charges', '{"value":600}'],
    ['billing', 'POST', '/charges', '{"value":600}'],
    ['billing', 'POST', '/charges', '{"value":1,"Value":600}'],
    ['billing', 'DELETE', '/orders/7'],
  ]) {
    const headers = body && { 'content-type': 'application/json' }
    const response = await callers[name].fetch(url + path, { method, headers, body })
    const { message, code } = await response.json()
    console.log(
      `${[name, method, path, body].filter(Boolean).join(' ')}: ${response.status} ${message ?? code}`,
    )
  }
} finally {
  for (const child of children) child.kill()
}
