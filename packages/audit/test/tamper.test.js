import { createHash } from 'node:crypto'
import { readFileSync, writeFileSync } from 'node:fs'
import { canonicalJson } from '@trustlatch/core/internal'
import fc from 'fast-check'
import { generateKey } from 'trustlatch/agent'
import { createInclusionProof, verifyAuditLog, verifyInclusionProof } from 'trustlatch/audit'
import { beforeEach, describe, expect, it } from 'vitest'
import { FULL } from '../../../test/support/needs.js'
import { linesOf, numbered, publicJwk, saveLines, textLines, writeLog } from './support.js'

const runs = { numRuns: FULL ? 1000 : 60 }
const sha256 = (...parts) =>
  createHash('sha256')
    .update(Buffer.concat(parts.map((part) => Buffer.from(part))))
    .digest()

let file, head, lines, anyLine
beforeEach(async () => {
  ;({ file, head } = await writeLog(numbered(17), { checkpointEvery: 7 }))
  lines = textLines(file)
  anyLine = fc.nat(lines.length - 1)
})

async function problemOf(changed, more) {
  saveLines(file, changed)
  const { valid, problem } = await verifyAuditLog({ file, publicJwk, ...more })
  expect(valid).toBe(!problem)
  return problem
}

/** Mends every `prev` and `seq`, as someone who can write the file but has no key could. */
function rechain(changed) {
  let prev = '0'.repeat(64)
  return changed.map((text, index) => {
    const line = canonicalJson({ ...JSON.parse(text), prev, seq: index + 1 })
    prev = sha256(line).toString('hex')
    return line
  })
}

describe('a change to sealed lines is found, at its line', () => {
  it('any byte replaced, removed or added', async () => {
    const whole = readFileSync(file)
    const change = fc.constantFrom([1, 1], [1, 0], [0, 1])
    const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('0123456789abcdef \r')))
    const property = fc.asyncProperty(
      fc.nat(whole.length - 2),
      change,
      byte,
      async (at, [removed, added], value) => {
        const bytes = Buffer.concat([
          whole.subarray(0, at),
          Buffer.alloc(added, value),
          whole.subarray(at + removed),
        ])
        fc.pre(!bytes.equals(whole))
        writeFileSync(file, bytes)
        const changed = bytes.toString('latin1').split('\n')
        const { problem } = await verifyAuditLog({ file, publicJwk })
        expect(problem.line).toBe(changed.findIndex((line, index) => line !== lines[index]) + 1)
      },
    )
    await fc.assert(property, { numRuns: runs.numRuns * 3 })
  })

  it('any member of any line given another value', async () => {
    const property = fc.asyncProperty(anyLine, fc.nat(), fc.jsonValue(), async (index, pick, value) => {
      const line = JSON.parse(lines[index])
      const names = Object.keys(line)
      const text = canonicalJson({ ...line, [names[pick % names.length]]: value })
      fc.pre(text !== lines[index])
      expect((await problemOf(lines.with(index, text))).line).toBe(index + 1)
    })
    await fc.assert(property, runs)
  })

  it('any run of lines removed', async () => {
    const property = fc.asyncProperty(anyLine, fc.integer({ min: 1, max: 9 }), async (index, count) => {
      fc.pre(index + count < lines.length)
      expect((await problemOf(lines.toSpliced(index, count))).line).toBe(index + 1)
    })
    await fc.assert(property, runs)
  })

  it('any line inserted', async () => {
    const inserted = fc.oneof(fc.constantFrom(...lines), fc.string())
    const property = fc.asyncProperty(anyLine, inserted, async (index, text) => {
      const { line } = await problemOf(lines.toSpliced(index, 0, text))
      expect(line).toBe(text === lines[index] ? index + 2 : index + 1)
    })
    await fc.assert(property, runs)
  })

  it('any two lines swapped', async () => {
    const property = fc.asyncProperty(anyLine, anyLine, async (a, b) => {
      fc.pre(a !== b)
      expect((await problemOf(lines.with(a, lines[b]).with(b, lines[a]))).line).toBe(Math.min(a, b) + 1)
    })
    await fc.assert(property, runs)
  })

  it('an edit with the chain mended, at the next checkpoint', async () => {
    for (const [index, text] of lines.entries()) {
      if (!text.includes('"allowed":true')) continue
      const changed = rechain(lines.with(index, text.replace('"allowed":true', '"allowed":false')))
      const seal = lines.findIndex((line, at) => at > index && line.includes('"checkpoint"'))
      expect(await problemOf(changed)).toMatchObject({ code: 'bad_signature', line: seal + 1 })
      const expected =
        seal === index + 1 ? { code: 'edited', line: seal } : { code: 'rewritten', line: seal + 1 }
      expect(await problemOf(changed.with(seal, lines[seal]))).toMatchObject(expected)
    }
  })

  it('the last signature swapped for its ECDSA twin', async () => {
    const order = 0xffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551n
    const hex = Buffer.from(head.sig, 'base64url').toString('hex')
    const twin = hex.slice(0, 64) + (order - BigInt(`0x${hex.slice(64)}`)).toString(16).padStart(64, '0')
    const text = canonicalJson({ ...head, sig: Buffer.from(twin, 'hex').toString('base64url') })
    expect(await problemOf(lines.with(-1, text))).toMatchObject({ code: 'bad_signature', line: lines.length })
  })
})

describe('the head', () => {
  it('shows every cut tail', async () => {
    for (let kept = 0; kept < lines.length; kept++) {
      expect(await problemOf(lines.slice(0, kept), { head })).toMatchObject({
        code: 'truncated',
        line: kept + 1,
      })
    }
    writeFileSync(file, lines.join('\n').slice(0, -40))
    expect((await verifyAuditLog({ file, publicJwk, head })).problem.code).toBe('truncated')
    expect((await verifyAuditLog({ file, publicJwk })).problem).toMatchObject({
      code: 'torn',
      line: lines.length,
    })
  })

  it('must itself be signed', async () => {
    const forged = { ...head, from: 990, seq: 999 }
    expect((await problemOf(lines, { head: forged })).code).toBe('wrong_head')
  })

  it('may be an earlier checkpoint, and JSON text', async () => {
    const earlier = JSON.stringify(linesOf(file, 'checkpoint')[0], null, 2)
    expect(await problemOf(lines, { head: earlier })).toBeUndefined()
  })

  it('shows another log under the same key, and a forged tail', async () => {
    const other = await writeLog(numbered(17), { checkpointEvery: 7 })
    expect((await problemOf(textLines(other.file), { head })).code).toBe('wrong_head')
    expect((await problemOf(rechain(lines.with(-1, lines[1])), { head })).code).toBe('wrong_head')
  })
})

it('refuses a log with no checkpoint, an empty file and another key', async () => {
  expect((await problemOf(rechain(lines.filter((line) => !line.includes('"checkpoint"'))))).code).toBe(
    'unsigned',
  )
  expect((await problemOf([])).code).toBe('unsigned')
  expect((await problemOf(lines, { publicJwk: (await generateKey()).publicJwk })).code).toBe('unknown_key')
})

it('names the cause when a file was re-saved, is newer, or has an endless line', async () => {
  expect((await problemOf(lines.map((line) => `${line}\r`))).code).toBe('converted')
  expect((await problemOf(lines.with(0, `\ufeff${lines[0]}`))).code).toBe('converted')
  expect((await problemOf(lines.with(2, lines[2].replace('"v":1', '"v":2')))).code).toBe('unknown_version')
  expect(await problemOf(lines.with(2, 'x'.repeat(1e6)))).toMatchObject({ code: 'malformed', line: 3 })
})

describe('inclusion proofs', () => {
  it('show each entry, and no other', async () => {
    for (const entry of linesOf(file, 'decision')) {
      const proof = JSON.stringify(await createInclusionProof({ file, seq: entry.seq }), null, 2)
      expect(await verifyInclusionProof({ proof, publicJwk })).toEqual({ valid: true, entry })
      expect(proof.match(/\/items\//g)).toHaveLength(1)
    }
  })

  it('use the tree that the docs describe', () => {
    const [a, b, c, d] = lines.slice(-5, -1).map((line) => sha256(line))
    expect(head.seq - head.from).toBe(4)
    expect(head.root).toBe(sha256([1], sha256([1], a, b), sha256([1], c, d)).toString('hex'))
  })

  it('fail for another entry, path, checkpoint or key', async () => {
    const proof = await createInclusionProof({ file, seq: 3 })
    const codeOf = async (change, key = publicJwk) =>
      (await verifyInclusionProof({ proof: { ...proof, ...change }, publicJwk: key })).problem.code
    expect(await codeOf({ entry: { ...proof.entry, status: 500 } })).toBe('not_included')
    expect(await codeOf({ path: proof.path.slice(1) })).toBe('not_included')
    expect(await codeOf({ path: [...proof.path, proof.path[0]] })).toBe('not_included')
    expect(await codeOf({ checkpoint: head })).toBe('not_included')
    expect(await codeOf({ checkpoint: { ...proof.checkpoint, time: 'then' } })).toBe('bad_signature')
    expect(await codeOf({ path: [1] })).toBe('malformed')
    expect(await codeOf({}, (await generateKey()).publicJwk)).toBe('unknown_key')
  })

  it('are not made for an unsealed or unknown entry', async () => {
    saveLines(file, lines.slice(0, -1))
    for (const seq of [lines.length - 1, 999]) {
      await expect(createInclusionProof({ file, seq })).rejects.toThrow('no sealed decision')
    }
  })
})
