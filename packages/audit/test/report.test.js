import { writeFileSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import { createAuditReport, exportAuditCsv } from '@trustlatch/audit/internal'
import { parse } from 'csv-parse/sync'
import fc from 'fast-check'
import { describe, expect, it, onTestFinished } from 'vitest'
import { describeWith, findProgram } from '../../../test/support/needs.js'
import {
  agentNamed,
  decision,
  numbered,
  publicJwk,
  saveLines,
  tempFile,
  textLines,
  writeLog,
} from './support.js'

const HOSTILE = [
  '<script>window.hacked=1</script>',
  '"><img src=x onerror="window.hacked=1">',
  "' onmouseover='window.hacked=1",
  '</title></style></table><!--',
  '&lt;b&gt;',
  '__proto__',
  'W'.repeat(256),
]

const spending = (value, more) => decision({ locals: { amount: { value, currency: 'USD' } }, ...more })
const REFUSED = { allowed: false, code: 'scope_missing', status: 403 }
const OBSERVED = { allowed: false, enforced: false, code: 'trust_too_low' }

async function csvOf(file) {
  let text = ''
  const verification = await exportAuditCsv({ file, publicJwk }, (piece) => {
    text += piece
  })
  return { text, verification, rows: parse(text, { columns: true }) }
}

describe('CSV', () => {
  it('has a row for each decision and gap', async () => {
    const decisions = [spending('19.9', { path: '/a,"b"' }), decision(REFUSED), ...numbered(2)]
    const { file } = await writeLog(decisions, { maxQueue: 2, onError() {} })
    expect((await csvOf(file)).rows).toMatchObject([
      { type: 'decision', sealed: 'true', agent: 'bot', path: '/a,"b"', amount: '19.9', allowed: 'true' },
      { allowed: 'false', code: 'scope_missing', status: '403' },
      { type: 'gap', lost: '2' },
    ])
  })

  it('has no cell that could be a formula, whichever separator a spreadsheet splits on', async () => {
    const unit = fc.constantFrom(...'=+-@＝ \t\r\n",;a\u200b\u00a0')
    const names = fc.sample(fc.string({ unit, minLength: 1 }), 500)
    const { file } = await writeLog(names.map((name) => decision({ agent: agentNamed(name), path: name })))
    const { text, rows } = await csvOf(file)
    expect(rows).toHaveLength(names.length)
    const cells = [...rows.flatMap(Object.values), ...text.split(/[;,\t\r\n]/)]
    expect(cells.filter((cell) => /^[\s"]*[=+\-@＝]/.test(cell))).toEqual([])
  })

  it('stops at the last checkpoint before a problem, and marks unsealed rows', async () => {
    const { file } = await writeLog(numbered(5), { checkpointEvery: 4 })
    const lines = textLines(file)
    saveLines(file, lines.slice(0, -1))
    expect((await csvOf(file)).rows.map(({ sealed }) => sealed).join()).toBe('true,true,true,false,false')
    saveLines(
      file,
      lines.map((line) => line.replace('/items/4', '/forged')),
    )
    const { rows, verification } = await csvOf(file)
    expect([rows.length, verification.valid]).toEqual([3, false])
  })
})

it('charts a spend at the earliest time that a date can hold', async () => {
  const spend = decision({ locals: { amount: { value: '1', currency: 'USD' } } })
  const { file } = await writeLog([spend, spend], { checkpointEvery: 2 })
  const [start, first, seal, second] = textLines(file)
  const time = new Date(-8.64e15).toISOString()
  saveLines(file, [start, first, seal, JSON.stringify({ ...JSON.parse(second), time })])
  expect((await createAuditReport({ file, publicJwk })).html).toContain('no checkpoint seals yet: 1')
})

it('reports and exports unsealed lines that anyone could have appended', async () => {
  const { file } = await writeLog(numbered(1))
  const lines = textLines(file).slice(0, -1)
  const { file: sealed } = await writeLog(numbered(2), { checkpointEvery: 2 })
  const [start, first, seal, second] = textLines(sealed)
  for (const junk of [null, 1, 'x', [], { toString: 1 }]) {
    const members = ['agent', 'amount', 'time', 'code', 'path', 'allowed', 'payment'].map((name) => [
      name,
      junk,
    ])
    saveLines(file, [
      start,
      first,
      seal,
      JSON.stringify({ ...JSON.parse(second), ...Object.fromEntries(members) }),
    ])
    expect((await createAuditReport({ file, publicJwk })).html).toContain('no checkpoint seals yet: 1')
    expect((await csvOf(file)).rows).toHaveLength(2)
  }
  saveLines(file, lines)
  expect((await createAuditReport({ file, publicJwk })).html).toContain('failed verification')
})

const chromiumPath = findProgram('chromium', 'chromium-browser', 'google-chrome')

describeWith(chromiumPath, 'Chromium', 'the report in a browser', () => {
  it('shows the right figures, keeps hostile names as text, and loads nothing', async () => {
    let time = Date.UTC(2027, 0, 6)
    const decisions = [
      spending('0.1'),
      spending('0.2', { status: 500 }),
      spending('1000', OBSERVED),
      spending('7', { status: 409 }),
      spending('9', REFUSED),
      decision({ agent: agentNamed('bot\u202egpj', 'L3') }),
      ...HOSTILE.map((name) =>
        decision({ ...OBSERVED, agent: agentNamed(name, 'L1'), path: name, code: name }),
      ),
    ]
    const { file, head } = await writeLog(decisions, { now: () => (time += 3_600_000) })
    const { html } = await createAuditReport({ file, publicJwk, head })
    const saved = tempFile('report.html')
    writeFileSync(saved, html)

    const { chromium } = await import('playwright-core')
    const browser = await chromium.launch({ executablePath: chromiumPath })
    onTestFinished(() => browser.close())
    // The escaping must hold by itself, without the page's policy.
    const page = await browser.newPage({ bypassCSP: true, viewport: { width: 390, height: 800 } })
    const requests = []
    page.on('request', (request) => requests.push(request.url()))
    await page.goto(pathToFileURL(saved).href)
    const texts = (selector) => page.locator(selector).allTextContents()

    expect(requests).toEqual([pathToFileURL(saved).href])
    expect(await page.locator('script, img, [onmouseover]').count()).toBe(0)
    expect(await page.evaluate('window.hacked')).toBeUndefined()
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(390)
    expect(await texts('section:last-of-type td:first-child')).toEqual(
      expect.arrayContaining([...HOSTILE, 'bot\\u{202e}gpj']),
    )
    expect(await texts('.verdict.green h2')).toHaveLength(1)
    expect(await texts('.tiles b')).toEqual(['13', '9', '4', '1', '8'])
    expect(await texts('.bars.blue b')).toEqual(['0', '7', '1', '1', '0'])
    expect(await texts('.bars.red li')).toEqual(['scope_missing1'])
    expect(await texts('.bars.amber b')).toHaveLength(8)
    expect(await texts('figcaption b')).toEqual(['1,000.30 USD'])
    expect(await page.locator('.columns i').count()).toBe(3)
  })
})
