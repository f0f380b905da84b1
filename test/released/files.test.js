// Files that the release wrote are opened, and then changed, by today's code.
import { execFile } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { expect, it } from 'vitest'
import { serveFolder, tempFolder } from '../../packages/cli/test/support.js'
import { serveApp } from '../support/apps.js'
import { createIssuerOf, current, describeReleased, released, signedRequest } from './support.js'

/** Gives a function that runs the command line of one build in `cwd`, and resolves to its output. */
function commandOf(build, cwd) {
  const env = { PATH: process.env.PATH, TRUSTLATCH_PASSPHRASE: 'a passphrase for this test' }
  return async (line) => {
    const args = [build.command, ...line.split(' ')]
    return (await promisify(execFile)(process.execPath, args, { cwd, env })).stdout.trim()
  }
}

/** Adds an admitted charge and a refusal to the log at `file`, and gives its head. */
async function logTwoDecisions(build, file, privateJwk) {
  const log = build.load('trustlatch/audit').auditLog({ file, privateJwk })
  const { createVerifier, memoryStore } = build.load('trustlatch')
  const issuer = await createIssuerOf(build)
  const verifier = createVerifier({ ...issuer.options, store: memoryStore(), onDecision: log })
  const agent = await issuer.agent()
  const amount = () => ({ value: '19.99', currency: 'USD' })
  await (await verifier.verify(await signedRequest(agent), { amount })).finish(new Response())
  await verifier.verify(await signedRequest(agent), { minTrust: 'L4' })
  const head = await log.flush()
  await log.close()
  return head
}

describeReleased("the released command line's files", () => {
  it.each([
    ['plain', ''],
    ['encrypted', ' --encrypt --alg EdDSA'],
  ])(
    '%s state and key files keep their grants, rotations and revocations',
    { timeout: 180_000 },
    async (_, flags) => {
      const cwd = tempFolder()
      const [before, after] = [commandOf(released, cwd), commandOf(current, cwd)]
      const issuer = await serveFolder(join(cwd, 'public'))
      await before(`init --issuer ${issuer}${flags}`)
      writeFileSync(join(cwd, 'agent.pub'), await before(`keygen --out agent.key${flags}`))
      const issue = (command, subject) => command(`issue --subject ${subject} --level L2 --key agent.pub`)
      const kept = await issue(before, 'kept')
      await before('rotate')
      const revoked = await issue(before, 'revoked')
      await before(`revoke ${revoked}`)
      await before('publish --out public')

      const status = JSON.parse(await before('status --all --json'))
      expect(JSON.parse(await after('status --all --json'))).toMatchObject(status)
      const renewed = await after(`renew ${kept}`)
      const added = await issue(after, 'added')
      await expect(after(`renew ${revoked}`)).rejects.toThrow(/revoked/)
      await after('publish --out public')

      const app = await serveApp('Express 5', { guard: { origin: 'loopback', issuers: [{ issuer }] } })
      const call = (command, token) => command(`call ${app.url}/data --token ${token} --key agent.key`)
      for (const token of [kept, renewed, added]) await call(after, token)
      await expect(call(after, revoked)).rejects.toThrow(/401.*revoked/s)
      await call(before, added)
      expect(app.calls.map(({ agent }) => agent.id)).toEqual(['kept', 'kept', 'added', 'added'])
    },
  )
})

describeReleased('a released audit log', () => {
  async function writeReleasedLog() {
    const cwd = tempFolder()
    const file = join(cwd, 'audit.jsonl')
    const keys = await released.load('trustlatch/agent').generateKey()
    return { cwd, file, ...keys, head: await logTwoDecisions(released, file, keys.privateJwk) }
  }

  it('is continued, and then verifies in both releases against the old head', async () => {
    const { file, privateJwk, publicJwk, head } = await writeReleasedLog()
    await logTwoDecisions(current, file, privateJwk)
    for (const build of [current, released]) {
      const result = await build.load('trustlatch/audit').verifyAuditLog({ file, publicJwk, head })
      expect(result).toMatchObject({ valid: true, entries: 4, unsealed: 0 })
    }
  })

  it('is exported and reported', async () => {
    const { cwd, publicJwk } = await writeReleasedLog()
    writeFileSync(join(cwd, 'audit.pub'), JSON.stringify(publicJwk))
    const command = commandOf(current, cwd)
    expect(await command('audit export audit.jsonl --key audit.pub')).toMatch(/19\.99.*\n.*trust_too_low/s)
    const report = await command('audit report audit.jsonl --key audit.pub')
    for (const text of ['19.99', 'trust_too_low']) expect(report).toContain(text)
  })

  it('has proofs and receipts that still verify', async () => {
    const { file, privateJwk, publicJwk, head } = await writeReleasedLog()
    const [before, after] = [released, current].map((build) => build.load('trustlatch/audit'))
    const proof = await before.createInclusionProof({ file, seq: head.seq - 1 })
    expect((await after.verifyInclusionProof({ proof, publicJwk })).entry.code).toBe('trust_too_low')
    const exchange = {
      agent: { issuer: 'https://issuer.test', id: 'bot' },
      request: 'a',
      result: { due: '1' },
    }
    const receipt = await before.signResult({ privateJwk, ...exchange })
    expect((await after.verifyResult({ receipt, publicJwk, ...exchange })).valid).toBe(true)
  })
})
