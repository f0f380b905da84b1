import { generateKeyPairSync, sign } from 'node:crypto'
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { generateKey } from 'trustlatch/agent'
import { createInclusionProof } from 'trustlatch/audit'
import { describe, expect, it } from 'vitest'
import { describeVectors, readVectors } from '../../../test/support/needs.js'
import {
  agentNamed,
  decision,
  numbered,
  privateJwk,
  publicJwk,
  saveLines,
  textLines,
  writeLog,
} from '../../audit/test/support.js'
import { cli, tempFolder } from './support.js'

function createFolder() {
  const cwd = tempFolder()
  return {
    cwd,
    run: (line, options) => cli(`audit ${line}`, { cwd, ...options }),
    read: (name) => readFileSync(join(cwd, name), 'utf8'),
    write: (name, data) =>
      writeFileSync(join(cwd, name), typeof data === 'string' ? data : JSON.stringify(data)),
  }
}

/** A folder with `log`, its `head` and its public `key`. */
async function createLog(decisions = numbered(6), options = {}) {
  const folder = createFolder()
  const file = join(folder.cwd, 'log')
  const { head } = await writeLog(decisions, { file, checkpointEvery: 3, ...options })
  folder.write('head', head)
  folder.write('key', publicJwk)
  return { ...folder, file, head }
}

describe('audit verify', () => {
  it('passes a sound log, and locates an edit', async () => {
    const { run, read, write } = await createLog()
    expect(await run('verify log --key key --head head')).toEqual({
      code: 0,
      stdout: 'valid: 6 decisions\n',
      stderr: '',
    })
    const line =
      read('log')
        .split('\n')
        .findIndex((text) => text.includes('/items/4')) + 1
    write('log', read('log').replace('/items/4', '/items/9'))
    const { code, stdout } = await run('verify log --key key')
    expect([code, stdout]).toEqual([1, `invalid (edited): log, line ${line}: This line was changed.\n`])
    expect(JSON.parse((await run('verify log --key key --json')).stdout)).toMatchObject({
      valid: false,
      problem: { line },
    })
  })

  it('finds a cut tail by the last head in a file, and says what it cannot know without one', async () => {
    const { run, file, write, head } = await createLog()
    const lines = textLines(file)
    write('heads', `${lines.filter((line) => line.includes('"checkpoint"')).join('\r\n')}\r\n`)
    saveLines(file, lines.slice(0, 5))
    expect(await run('verify log --key key')).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/No signature.*--head/s),
    })
    for (const given of ['heads', JSON.stringify(head)]) {
      expect(await run(`verify log --key key --head ${given}`)).toMatchObject({
        code: 1,
        stdout: expect.stringContaining('truncated'),
      })
    }
  })

  it('starts after an archived checkpoint', async () => {
    const { run, file } = await createLog()
    const lines = textLines(file)
    const cut = lines.findIndex((line) => line.includes('"checkpoint"'))
    saveLines(file, lines.slice(cut + 1))
    expect(await run('verify log --key key')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('--after'),
    })
    expect((await run('verify log --key key --after -', { input: lines[cut] })).code).toBe(0)
  })

  it('takes a key set or the private key, and no other key', async () => {
    const { run, write } = await createLog()
    const { publicJwk: other } = await generateKey()
    for (const [key, code] of [
      [{ keys: [other, publicJwk] }, 0],
      [privateJwk, 0],
      [other, 1],
    ]) {
      write('key', key)
      expect((await run('verify log --key key')).code).toBe(code)
    }
  })

  it('shows progress only on a long log, and in place on a terminal', async () => {
    const long = Array(7000).fill(decision({ path: `/${'a'.repeat(1000)}` }))
    const { run } = await createLog(long, { checkpointEvery: 1000 })
    const piped = await run('verify log --key key --head head')
    expect(piped.stdout).toBe('valid: 7000 decisions\n')
    expect(piped.stderr).toMatch(/^(Read \d+0% of \d+ MiB\n){10}$/)
    expect((await run('verify log --key key --head head', { tty: true })).stderr).toMatch(
      /^(Read [^\n\r]+\r){20,} +\r$/,
    )
  })

  it("checks an inclusion proof and another system's evidence, whose text stays text", async () => {
    const { run, write, file } = await createLog()
    write('proof', await createInclusionProof({ file, seq: 2 }))
    expect((await run('verify proof --key key')).stdout).toMatch(
      /^valid: trustlatch-inclusion-proof\n.*items\/0/,
    )

    const { privateKey, publicKey } = generateKeyPairSync('ed25519')
    const hex = Buffer.from(publicKey.export({ format: 'jwk' }).x, 'base64url').toString('hex')
    const packet = {
      type: 'credibility-packet',
      identity: { agent_id: 'bot\x1b[2J\n\u202e' },
      generated_at: '2026-06-10T10:00:00Z',
    }
    const ed25519_signature = sign(null, Buffer.from(JSON.stringify(packet)), privateKey).toString('hex')
    const input = JSON.stringify({ ...packet, ed25519_signature })
    write('hex', `${hex}\r\n`)
    for (const key of [hex, 'hex']) {
      expect((await run(`verify - --key ${key}`, { input })).stdout).toMatch(
        /^valid: agentid-packet\n[ -~\n]*bot[ -~\n]+$/,
      )
    }
    expect((await run('verify - --key hex', { input: input.replace('bot', 'bat') })).code).toBe(1)
    expect(await run('verify -', { input })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('--key'),
    })
  })
})

describe('audit report and export', () => {
  const hostile = [decision({ agent: agentNamed('=1+1<script>\x1b') }), ...numbered(5)]

  it('write to standard output, or to a file that they do not replace unasked', async () => {
    const { run, read } = await createLog(hostile)
    for (const [command, pattern] of [
      ['report', /^<!doctype.*&(lt|#60);script/s],
      ['export', /^seq,time.*,'=1\+1/s],
    ]) {
      const { code, stdout } = await run(`${command} log --key key`)
      expect([code, stdout.includes('\x1b')]).toEqual([0, false])
      expect(stdout).toMatch(pattern)
      const line = `${command} log --key key --out ${command}`
      expect(JSON.parse((await run(`${line} --json`)).stdout)).toMatchObject({ valid: true, entries: 6 })
      expect(read(command)).toBe(stdout)
      expect([(await run(line)).code, (await run(`${line} --force`)).code]).toEqual([2, 0])
    }
  })

  it('stop before a fault, and exit with 1', async () => {
    const { run, read, write } = await createLog()
    write('log', read('log').replace('/items/4', '/items/9'))
    const { code, stdout, stderr } = await run('export log --key key')
    expect([code, stdout.includes('/items/0'), stdout.includes('/items/9')]).toEqual([1, true, false])
    expect(stderr).toContain('invalid (edited)')
    expect(await run('report log --key key')).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('failed verification'),
    })
  })
})

it('names the fix for each misuse, and changes no file', async () => {
  const { run, read, cwd } = await createLog()
  const before = read('log')
  for (const [line, message] of [
    ['verify log', 'Give --key'],
    ['verify none --key key', 'it does not exist'],
    ['verify . --key key', 'it is a folder'],
    ['verify log --key key --head key', '--head must be a checkpoint'],
    ['verify log --key key --head head --after head', 'later checkpoint than --after'],
    ['verify log --key key --at 2030-01-31', 'not for an audit log'],
    ['verify key --root 12', '--root must be'],
    ['export key --key key', 'not an audit log'],
    ['verify - --key key', 'give its path'],
    ['export - --key key', 'give its path'],
    ['export log --key key --json', 'needs --out'],
    ['export log --key key --head key --out new', '--head must be'],
    ['export log --key key --out ./log --force', 'the log itself'],
    ['report log --key key --out log.000000000004 --force', 'the log itself'],
  ]) {
    expect(await run(line, { input: before }), line).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(message),
    })
  }
  expect([read('log'), readdirSync(cwd).sort()]).toEqual([before, ['head', 'key', 'log']])
})

describeVectors("audit verify, on other systems' vectors", () => {
  it.each([
    ['agentid/receipts.json', 'receipt', (file) => file.jwks],
    ['agentid/credibility-packet.json', 'body', (file) => file.jwks],
    ['moltrust/credential-jcs.json', 'credential', (file) => file.issuerPublicKeyHex],
    ['moltrust/credential-jws.json', 'credential', (file) => file.issuerKey],
    ['moltrust/credential-sorted-keys.json', 'body', (file) => file.issuerPublicKeyMultibase],
    ['idprova/receipts.json', 'log', (file) => file.agentPublicKeyHex],
    ['agentic-identity/receipts.json', 'chain', (file) => file.cases[0].chain[0].actor_key],
  ])('%s', async (path, member, keyOf) => {
    const file = readVectors(path)
    const { run, write } = createFolder()
    write('key', keyOf(file))
    for (const { name, now, expected, [member]: evidence } of file.cases) {
      write('evidence', evidence)
      const { code, stdout } = await run(`verify evidence --key key --json ${now ? `--at ${now}` : ''}`)
      expect(code, name).toBe(expected === 'accept' || expected.valid ? 0 : 1)
      if (expected.reason) expect(JSON.parse(stdout).problem.code, name).toBe(expected.reason)
    }
  })

  it('Merkle proofs, against --root', async () => {
    const { receipts, originalProofForLastLeaf: proof, root } = readVectors('agentid/receipts.json').merkle
    const verify = (evidence, flags) => cli(`audit verify - ${flags}`, { input: JSON.stringify(evidence) })
    expect((await verify({ receipt: receipts[2], proof }, `--root ${root}`)).code).toBe(0)
    expect((await verify({ receipt: receipts[2], proof }, '')).stderr).toContain('--root')
    for (const { proof, foldsToRoot } of readVectors('moltrust/ipr-merkle.json').cases) {
      expect((await verify(proof, `--root ${proof.root}`)).code).toBe(foldsToRoot ? 0 : 1)
    }
  })
})
