import {
  appendFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs'
import { hostname } from 'node:os'
import { dirname, join } from 'node:path'
import { canonicalJson } from '@trustlatch/core/internal'
import fc from 'fast-check'
import { generateKey } from 'trustlatch/agent'
import { auditLog, verifyAuditLog } from 'trustlatch/audit'
import { describe, expect, it, vi } from 'vitest'
import { FRAMEWORKS, jsonOf, serveApp } from '../../../test/support/apps.js'
import { expectRefusal, send } from '../../../test/support/http.js'
import { createWorld, ISSUER, ORIGIN } from '../../../test/support/world.js'
import {
  agentNamed,
  decision,
  linesOf,
  numbered,
  privateJwk,
  publicJwk,
  saveLines,
  tempFile,
  textLines,
  writeLog,
} from './support.js'

const patiently = { timeout: 20_000 }
const verify = (file, more) => verifyAuditLog({ file, publicJwk, ...more })

const parties = (text) => ({ onBehalfOf: { id: text }, owner: { name: text, id: text, domain: text } })

describe('what is recorded', () => {
  it.each(FRAMEWORKS)(
    '%s: who, for whom, what, digest, amount and verdict, and no secret',
    async (framework) => {
      const world = await createWorld()
      const file = tempFile()
      const log = auditLog({ file, privateJwk, now: world.clock.now })
      const amount = async (native) => ({ value: (await jsonOf(native)).total, currency: 'USD' })
      const app = await serveApp(framework, {
        guard: { ...world.options, onDecision: log },
        routes: [{ path: '/pay', rules: [{ amount }] }],
      })
      const child = await (await world.agent({ maxDepth: 1 })).child()
      const request = { method: 'POST', body: '{"total":"19.90","card":"body-secret"}' }
      const target = '/pay?key=query-secret'
      const headers = await child.sign({
        ...request,
        url: ORIGIN + target,
        headers: { 'content-type': 'application/json' },
      })
      expect((await send(app.url, { ...request, target, headers })).status).toBe(200)
      await expectRefusal(app, send(app.url, { target: '/pay' }), 401, 'credential_missing')
      await vi.waitFor(() => expect(linesOf(file, 'decision')).toHaveLength(2), patiently)
      await log.close()

      const [paid, refused] = linesOf(file, 'decision')
      expect(paid).toMatchObject({
        v: 1,
        time: '2027-01-06T10:00:00.000Z',
        agent: {
          id: 'bot>child',
          issuer: ISSUER,
          delegatedBy: ['bot'],
          trustLevel: 'L2',
          proof: 'signature',
        },
        method: 'POST',
        path: '/pay',
        contentDigest: headers['content-digest'],
        amount: { value: '19.9', currency: 'USD' },
        allowed: true,
        status: 200,
      })
      expect(refused).toMatchObject({
        allowed: false,
        enforced: true,
        code: 'credential_missing',
        status: 401,
      })
      expect(readFileSync(file, 'utf8')).not.toMatch(new RegExp(`-secret|eyJ[\\w-]{20}|${privateJwk.d}`))
      expect(await verify(file)).toEqual({ valid: true, entries: 2, unsealed: 0 })
    },
  )

  it('writes RFC 8785 text whatever the caller sent', async () => {
    const decisions = fc.sample(fc.string({ unit: 'binary' }), 100).map((text) =>
      decision({
        agent: { ...agentNamed(text), keyId: text, delegatedBy: [text], ...parties(text) },
        claimed: { issuer: text, id: text },
        path: text,
        route: text,
        retry: true,
        code: text,
        detail: text,
        spends: [{ id: text, value: '1', currency: 'USD' }],
        locals: {
          amount: { value: '1', currency: 'USD' },
          approval: { state: 'approved', id: text, by: text },
          behaviour: { risk: 30, reasons: [] },
          contentDigest: text,
          mcpMessage: { method: 'tools/call', params: { name: text, arguments: { a: 'argument-secret' } } },
          payment: { payer: text, payTo: text, network: text },
        },
      }),
    )
    const { file } = await writeLog(decisions)
    for (const line of textLines(file)) expect(line).toBe(canonicalJson(JSON.parse(line)))
    expect(linesOf(file, 'decision').flatMap(({ tools }) => tools)).toEqual(decisions.map(({ path }) => path))
    expect(readFileSync(file, 'utf8')).not.toContain('argument-secret')
  })

  it('writes no lone surrogate, which RFC 8785 forbids', async () => {
    const mcpMessage = { method: 'tools/call', params: { name: 'pay\ud800' } }
    const { file } = await writeLog([decision({ agent: agentNamed('\udc00bot'), locals: { mcpMessage } })])
    expect(linesOf(file, 'decision')).toMatchObject([{ agent: { id: '\ufffdbot' }, tools: ['pay\ufffd'] }])
  })

  it('records the digests that were checked, whatever the agent put around them', async () => {
    const [short, long] = [`sha-256=:${'A'.repeat(43)}=:`, `sha-512=:${'A'.repeat(86)}==:`]
    const decoy = `note="x, sha-256=:${'B'.repeat(42)}A=:, ${'x'.repeat(300)}"`
    const fields = [short, `${decoy}, ${short};a="b"`, `${long},md5=:AAAA:,${short}`]
    const { file } = await writeLog(fields.map((contentDigest) => decision({ locals: { contentDigest } })))
    expect(linesOf(file, 'decision').map(({ contentDigest }) => contentDigest)).toEqual([
      short,
      short,
      `${short}, ${long}`,
    ])
  })

  it('names every tool of an MCP batch', async () => {
    const calling = (name) => ({ method: 'tools/call', params: { name } })
    const mcpMessage = [calling('read'), { method: 'ping' }, null, calling('pay')]
    const { file } = await writeLog([decision({ locals: { mcpMessage } })])
    expect(linesOf(file, 'decision')[0].tools).toEqual(['read', 'pay'])
  })

  it('gives each entry the time of its decision', async () => {
    const log = []
    let time = 0
    const record = auditLog({ sink: (text) => log.push(text), privateJwk, now: () => time })
    const times = [1e12 + 7, 1e12 + 999.9, 1e12 + 1000, 1e12 + 50]
    for (time of times) record(decision())
    await record.close()
    const written = log.join('').match(/(?<="time":")[^"]+(?=","type":"decision")/g)
    expect(written).toEqual(times.map((each) => new Date(each).toISOString()))
  })

  it.each(['\u0001', '请'])('keeps the largest possible decision of %j verifiable', async (character) => {
    const huge = character.repeat(100_000)
    const agent = {
      ...agentNamed(huge),
      issuer: huge,
      keyId: huge,
      delegatedBy: Array(40).fill(huge),
      ...parties(huge),
    }
    const locals = {
      contentDigest: huge,
      amount: { value: huge, currency: huge },
      approval: { id: huge, state: huge, by: huge },
      payment: { payer: huge, payTo: huge, network: huge },
      mcpMessage: Array(200).fill({ method: 'tools/call', params: { name: huge } }),
    }
    const texts = { path: huge, route: huge, method: huge, code: huge, detail: huge }
    const largest = decision({ agent, claimed: agent, ...texts, locals })
    const spends = (count) =>
      Array.from({ length: count }, (_, index) => ({
        id: 'x'.repeat(60),
        value: '8999999999.999999',
        currency: `${index}`.padEnd(16, 'X'),
      }))
    const { file } = await writeLog([95, 1000].map((count) => ({ ...largest, spends: spends(count) })))
    expect(await verify(file)).toEqual({ valid: true, entries: 2, unsealed: 0 })
  })

  it('writes without being asked, and seals in time', async () => {
    const file = tempFile()
    const heads = []
    const log = auditLog({
      file,
      privateJwk,
      checkpointSeconds: 0.05,
      onCheckpoint: (head) => heads.push(head),
    })
    await log.flush()
    log(decision())
    await vi.waitFor(() => expect(heads).toHaveLength(2), patiently)
    expect(await verify(file, { head: heads[1] })).toEqual({ valid: true, entries: 1, unsealed: 0 })
    await log.close()
  })

  it('counts entries that no checkpoint seals yet', async () => {
    const file = tempFile()
    const log = auditLog({ file, privateJwk, checkpointSeconds: 600 })
    await log.flush()
    log(decision())
    await vi.waitFor(
      async () => expect(await verify(file)).toEqual({ valid: true, entries: 1, unsealed: 1 }),
      patiently,
    )
    await log.close()
    expect(statSync(file).mode & 0o077).toBe(0)
  })
})

describe('reopening', () => {
  it('continues a closed log, also under a new key', async () => {
    const { file } = await writeLog(numbered(3))
    const next = await generateKey('EdDSA')
    await writeLog(numbered(2), { file, privateJwk: next.privateJwk })
    expect((await verify(file)).problem.code).toBe('unknown_key')
    const both = { keys: [publicJwk, next.publicJwk] }
    expect(await verify(file, { publicJwk: both })).toEqual({ valid: true, entries: 5, unsealed: 0 })
  })

  it('repairs a log that was cut at any byte, and records what it did', async () => {
    const { file } = await writeLog(numbered(4), { checkpointEvery: 3 })
    const whole = readFileSync(file)
    const cuts = fc.asyncProperty(fc.integer({ min: 1, max: whole.length - 1 }), async (length) => {
      const kept = whole.subarray(0, length)
      const end = kept.lastIndexOf(10) + 1
      writeFileSync(file, kept)
      await writeLog([decision()], { file })
      expect(readFileSync(file).subarray(0, end)).toEqual(kept.subarray(0, end))
      expect(linesOf(file, 'recovery')[0]?.tornBytes ?? 0).toBe(whole[length] === 10 ? 0 : length - end)
      expect(await verify(file)).toMatchObject({ valid: true, unsealed: 0 })
    })
    await fc.assert(cuts, { numRuns: 30, examples: [[3], [whole.length - 1]] })
  })

  it('keeps a head that lost only its line break', async () => {
    const { file, head } = await writeLog(numbered(2))
    writeFileSync(file, textLines(file).join('\n'))
    await writeLog([], { file })
    expect(await verify(file, { head })).toEqual({ valid: true, entries: 2, unsealed: 0, recoveries: 1 })
  })

  it('says how many lines it found unsealed', async () => {
    const { file } = await writeLog(numbered(5), { checkpointEvery: 4 })
    saveLines(file, textLines(file).slice(0, -1))
    await writeLog([], { file })
    expect(linesOf(file, 'recovery')).toMatchObject([{ adopted: 2, tornBytes: 0 }])
    expect(await verify(file)).toEqual({ valid: true, entries: 5, unsealed: 0, recoveries: 1 })
  })

  it.each([
    ['a whole line of junk', (lines) => `${lines.join('\n')}\njunk\n`],
    ['an edited unsealed line', (lines) => `${lines.slice(0, -1).join('\n').replace('/items/0', '/x')}\n`],
    ['CRLF line ends', (lines) => `${lines.join('\r\n')}\r\n`],
    ['CR line ends', (lines) => `${lines.join('\r')}\r`],
    ['some other one-line file', () => '{"kty":"EC"}'],
  ])('refuses %s, and leaves it as it is', async (_, damage) => {
    const { file } = await writeLog(numbered(3))
    const text = damage(textLines(file))
    writeFileSync(file, text)
    expect(() => auditLog({ file, privateJwk })).toThrow(expect.objectContaining({ code: 'audit_damaged' }))
    expect(readFileSync(file, 'utf8')).toBe(text)
    expect(existsSync(`${file}.lock`)).toBe(false)
  })
})

describe('one writer', () => {
  it('refuses a second, by any name, until the first closes', async () => {
    const file = tempFile()
    const log = auditLog({ file, privateJwk })
    symlinkSync(file, `${file}-link`)
    for (const name of [file, `${file}-link`]) {
      expect(() => auditLog({ file: name, privateJwk })).toThrow(
        expect.objectContaining({ code: 'audit_locked' }),
      )
    }
    await log.close()
    await writeLog([], { file })
  })

  it("respects another host's lock until it lapses", async () => {
    const file = tempFile()
    writeFileSync(`${file}.lock`, JSON.stringify({ v: 1, pid: 1, host: 'elsewhere' }))
    expect(() => auditLog({ file, privateJwk })).toThrow('process 1 on elsewhere')
    utimesSync(`${file}.lock`, 1, 1)
    await writeLog([], { file })
    expect(linesOf(file, 'recovery')).toHaveLength(1)
  })

  it('takes over from an earlier process that had the same id', async () => {
    const file = tempFile()
    writeFileSync(
      `${file}.lock`,
      JSON.stringify({ v: 1, pid: process.pid, host: hostname(), started: -5000 }),
    )
    await writeLog([], { file })
    expect(await verify(file)).toMatchObject({ valid: true, recoveries: 1 })
  })

  it.each([
    ['its lock is gone', (file) => rmSync(`${file}.lock`)],
    ['the file has grown', (file) => appendFileSync(file, 'x')],
    ['the file was emptied', (file) => writeFileSync(file, '')],
  ])('stops writing when %s', async (_, meddle) => {
    const file = tempFile()
    const log = auditLog({ file, privateJwk, onError() {} })
    await log.flush()
    meddle(file)
    const before = readFileSync(file, 'utf8')
    log(decision())
    await expect(log.close()).rejects.toMatchObject({ code: 'audit_write_failed' })
    expect(readFileSync(file, 'utf8')).toBe(before)
  })
})

describe('rotation', () => {
  async function rotated() {
    const { file, head } = await writeLog(numbered(20), { maxBytes: 2000 })
    const folder = dirname(file)
    const segments = readdirSync(folder)
      .sort()
      .map((name) => join(folder, name))
      .slice(1)
    return { file, head, segments }
  }

  it('carries the chain across files, with progress over all of them', async () => {
    const { file, head, segments } = await rotated()
    const onProgress = vi.fn()
    expect(segments.length).toBeGreaterThan(2)
    expect(await verify(file, { head, onProgress })).toEqual({ valid: true, entries: 20, unsealed: 0 })
    const totalBytes = [file, ...segments].reduce((sum, name) => sum + statSync(name).size, 0)
    expect(onProgress).toHaveBeenLastCalledWith({ bytesRead: totalBytes, totalBytes })
  })

  it('finds a missing file', async () => {
    const { file, segments } = await rotated()
    rmSync(segments[1])
    expect((await verify(file)).problem).toMatchObject({ code: 'out_of_order', file: segments[2], line: 1 })
  })

  it('needs the last checkpoint of archived files', async () => {
    const { file, head, segments } = await rotated()
    const after = textLines(segments[0]).at(-1)
    const rest = { valid: true, entries: 20 - linesOf(segments[0], 'decision').length, unsealed: 0 }
    expect(await verify(file, { after })).toEqual(rest)
    rmSync(segments[0])
    expect((await verify(file)).problem.code).toBe('missing_start')
    expect(await verify(file, { after, head })).toEqual(rest)
    const other = await writeLog(numbered(100))
    expect((await verify(file, { after: other.head })).valid).toBe(false)
  })

  it('continues after a crash between two files', async () => {
    const { file } = await rotated()
    const gone = linesOf(file, 'decision').length
    rmSync(file)
    await writeLog(numbered(1), { file })
    expect(await verify(file)).toEqual({ valid: true, entries: 21 - gone, unsealed: 0 })
  })
})

describe('gaps', () => {
  it('reports an overflow once, and records its size in its place', async () => {
    const file = tempFile()
    const onError = vi.fn()
    const log = auditLog({ file, privateJwk, maxQueue: 3, onError })
    numbered(10).forEach(log)
    await log.flush()
    log(decision())
    await log.close()
    expect(onError.mock.calls).toMatchObject([[{ code: 'audit_overflow' }]])
    const types = linesOf(file).map(({ type }) => type)
    expect(types.filter((type) => type !== 'checkpoint').join()).toBe(
      'start,decision,decision,decision,gap,decision',
    )
    expect(await verify(file)).toEqual({ valid: true, entries: 4, unsealed: 0, lost: 7 })
  })

  it('retries a failing sink by itself, and accounts for every decision', async () => {
    const file = tempFile()
    const onError = vi.fn()
    let isDown = true
    const sink = async (text) => (isDown ? Promise.reject(new Error('down')) : appendFileSync(file, text))
    const log = auditLog({ sink, privateJwk, maxQueue: 5, onError })
    numbered(2).forEach(log)
    await expect(log.flush()).rejects.toMatchObject({ code: 'audit_write_failed' })
    numbered(8).forEach(log)
    isDown = false
    await vi.waitFor(
      async () => expect(await verify(file)).toEqual({ valid: true, entries: 7, unsealed: 0, lost: 3 }),
      patiently,
    )
    await log.close()
    expect(linesOf(file, 'gap')).toMatchObject([{ cause: 'write_failed' }])
    expect(onError.mock.calls.map(([{ code }]) => code)).toEqual(['audit_write_failed', 'audit_overflow'])
  })

  it('reports a decision after close, and a failed onCheckpoint', async () => {
    const onError = vi.fn()
    const log = auditLog({
      sink() {},
      privateJwk,
      onError,
      onCheckpoint: () => Promise.reject(new Error('no')),
    })
    await log.close()
    log(decision())
    expect(onError.mock.calls.map(([{ code }]) => code)).toEqual(['audit_checkpoint_failed', 'audit_closed'])
  })
})

it("continues a sink's log after its head", async () => {
  const file = tempFile()
  let after
  for (const count of [2, 3]) {
    const log = auditLog({ sink: (text) => appendFileSync(file, text), privateJwk, after })
    numbered(count).forEach(log)
    after = await log.flush()
    await log.close()
  }
  expect(await verify(file, { head: after })).toEqual({ valid: true, entries: 5, unsealed: 0 })
})

it.each([
  [{ privateJwk }, 'needs a file'],
  [{ privateJwk: publicJwk, sink() {} }, 'private P-256'],
  [{ privateJwk, sink() {}, file: 'x' }, 'leave out file'],
  [{ privateJwk, sink() {}, checkpointEvery: 0 }, 'checkpointEvery'],
  [{ privateJwk, sink() {}, after: {} }, 'after must be a checkpoint'],
  [{ privateJwk, path: 'x' }, 'unknown key "path"'],
])('throws at set-up for bad options (%#)', (options, message) => {
  expect(() => auditLog(options)).toThrow(message)
})
