import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { expect, it } from 'vitest'
import { root } from '../scripts/workspace.js'

// Edge runtimes forbid I/O, timers and randomness while a module loads, and may have no `node:crypto`.
it('loads and sets up with no I/O, timer or randomness, and then works on WebCrypto alone', async () => {
  const program = `
    import { createPublicKey } from 'node:crypto'
    import { mock } from 'node:test'
    const init = { method: 'POST', body: 'text' }
    await new Request('https://api.test', init).text()
    process.getBuiltinModule = undefined

    const spies = ['fetch', 'setTimeout', 'setInterval'].map((name) => mock.method(globalThis, name))
    spies.push(mock.method(crypto, 'getRandomValues'))
    const { createVerifier } = await import('trustlatch')
    const { verifyAgentTrust } = await import('trustlatch/hono')
    const { createTestIssuer } = await import('trustlatch/testing')
    verifyAgentTrust({ origin: 'https://api.test', issuers: [{ issuer: 'https://issuer.test' }] })
    console.log(spies.map((spy) => spy.mock.callCount()).join())

    const { options, agent } = await createTestIssuer()
    const [issuer] = options.issuers
    const keys = createPublicKey({ key: issuer.keys.keys[0], format: 'jwk' }).export({ type: 'spki', format: 'pem' })
    const verifier = createVerifier({ ...options, issuers: [{ ...issuer, keys }] })
    const headers = await (await agent()).sign({ ...init, url: '/' })
    for (const _ of [1, 2]) console.log((await verifier.verify(new Request('https://api.test/', { ...init, headers }))).code)`
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', program], {
    cwd: root,
    env: { NO_COLOR: '1' },
  })
  expect(stdout).toBe('0,0,0,0\nundefined\nreplayed\n')
})
