import { exportAuditCsv } from '@trustlatch/audit/internal'
import { parse } from 'csv-parse/sync'
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { REFUSED, spend } from './report-support.js'
import { agentNamed, decision, numbered, publicJwk, saveLines, textLines, writeLog } from './support.js'

async function csvOf(file) {
  let text = ''
  const verification = await exportAuditCsv({ file, publicJwk }, (piece) => {
    text += piece
  })
  return { text, verification, rows: parse(text, { columns: true }) }
}

describe('CSV', () => {
  it('has a row for each decision and gap', async () => {
    const decisions = [
      decision({ path: '/a,"b"', locals: { amount: spend('19.9') } }),
      decision(REFUSED),
      ...numbered(2),
    ]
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

  it('has what stayed counted, the person, the owner, the route, the approver and the claimed agent', async () => {
    const { file } = await writeLog([
      decision({
        agent: { ...agentNamed('bot'), onBehalfOf: { id: 'user-7' }, owner: { id: 'acme' } },
        route: '/pay/:id',
        spends: [spend('12.5'), spend('0.25'), spend('3', 'EUR')],
        locals: {
          amount: { value: '20', currency: 'USD' },
          approval: { id: 'a', state: 'approved', by: 'on-call' },
        },
      }),
      decision({ retry: true, spends: [] }),
      decision({ ...REFUSED, agent: undefined, claimed: agentNamed('bot'), detail: 'It expired.' }),
    ])
    expect((await csvOf(file)).rows).toMatchObject([
      {
        amount: '20',
        spent: '12.75 3',
        spent_currency: 'USD EUR',
        person: 'user-7',
        owner: 'acme',
        route: '/pay/:id',
        approval_by: 'on-call',
      },
      { retry: 'true', spent: '' },
      { agent: '', claimed_agent: 'bot', claimed_issuer: 'https://trust.example.com', detail: 'It expired.' },
    ])
  })
})
