import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { exportAuditCsv } from '@trustlatch/audit/internal'
import { describe, expect, it } from 'vitest'
import { OBSERVED, observed, paying, REFUSED, reportOf, reportOn, times } from './report-support.js'
import { agentNamed, decision, numbered, publicJwk, saveLines, textLines, writeLog } from './support.js'

const ISSUER = 'https://trust.example.com'

describe('the answer', () => {
  it('names every agent, route and reason, however busy one of the agents is', async () => {
    const report = await reportOf([
      ...times(40, (index) => observed('reader', `/orders/x${index}`, { route: '/orders/:order' })),
      ...times(9, (index) => observed(`agent-${index}`, '/refunds', { code: 'scope_missing' })),
      decision({ enforced: false }),
    ])
    expect(report.answer).toContain('Enforcing would break 10 agents on 2 routes Of 50 calls that ran, 49 ')
    const rows = report.rows('breaking-agents')
    expect(rows).toHaveLength(10)
    expect(rows[0]).toMatch(/^reader .* GET \/orders\/:order trust_too_low .* 40$/)
    expect(rows[9]).toMatch(/^agent-8 .* GET \/refunds scope_missing .* 1$/)
    expect(report.rows('breaking-routes')[1]).toMatch(/For agent-0, agent-1, agent-2 and 6 more 9$/)
  })

  it('keeps the other agents when one asks for more paths than the report can hold', async () => {
    const word = (index) => index.toString(16).replace(/\d/g, (digit) => 'ghijklmnop'[digit])
    const flood = times(3000, (index) => observed('scanner', `/${word(index)}`))
    const report = await reportOf([observed('early', '/a'), ...flood, observed('late', '/b')])
    expect(report.rows('breaking-agents').map((row) => row.split(' ')[0])).toEqual([
      'scanner',
      'early',
      'late',
    ])
    expect(report.text).toContain('than the report can keep')
  })

  it('gives the level, scope or limit that was missing', async () => {
    const detail = 'This route needs trust level L3, and the agent has L2.'
    const report = await reportOf([
      observed('bot', '/pay', { detail }),
      decision({ ...REFUSED, detail: 'No a:b.' }),
    ])
    for (const id of ['breaking-agents', 'breaking-routes']) expect(report.rows(id)[0]).toContain(detail)
    expect(report.rows('refused')[0]).toContain('scope_missing No a:b.')
  })

  it('points to the agent whose genuine token came with a bad request, and marks it as claimed', async () => {
    const failed = { ...OBSERVED, agent: undefined, code: 'signature_invalid' }
    const report = await reportOf([
      ...times(4, () => decision({ enforced: false })),
      ...times(3, () => decision({ ...failed, claimed: { issuer: ISSUER, id: 'bot' } })),
      decision({ ...failed, code: 'credential_missing' }),
    ])
    expect(report.answer).toContain('would break 1 agent and unidentified callers on 1 route')
    expect(report.rows('breaking-agents')[0]).toMatch(/^bot claimed .* signature_invalid .* 3$/)
    expect(report.rows('agents')[0]).toBe(`bot ${ISSUER} L2 4 0 0 and 3 claimed`)
  })

  it('tells agents apart by the end of a long name, and by their issuer', async () => {
    const long = 'a'.repeat(300)
    const other = { agent: { ...agentNamed(`${long}1`), issuer: 'https://other.example' } }
    const report = await reportOf([
      observed(`${long}1`, '/a'),
      observed(`${long}2`, '/a'),
      observed('', '/a', other),
    ])
    for (const id of ['breaking-agents', 'agents']) expect(new Set(report.rows(id)).size).toBe(3)
    expect(report.rows('breaking-routes')[0]).toContain(
      `${long}1 (${ISSUER}), ${long}2, ${long}1 (https://other.example)`,
    )
  })

  it.each([
    ['There are no decisions to report', []],
    ['Every call was already enforced', [decision(), decision(REFUSED)]],
    ['Enforcing would break nothing in this log', [decision({ enforced: false })]],
    [
      'cannot show that enforcing is safe',
      times(5, () => decision({ enforced: false })),
      { maxQueue: 2, onError() {} },
    ],
  ])('can be: %s', async (answer, decisions, options = {}) => {
    expect((await reportOf(decisions, options)).answer).toContain(answer)
  })

  it('names the owner of an agent, and the people for whom it acted', async () => {
    const agent = (index) => ({
      ...agentNamed('bot'),
      onBehalfOf: { id: `u${index}` },
      owner: { id: 'o', name: 'Acme' },
    })
    const report = await reportOf(times(9, (index) => decision({ agent: agent(index) })))
    expect(report.rows('agents')[0]).toContain('Run by Acme Acted for u0, u1, u2 and others')
  })
})

describe('routes that the log does not name', () => {
  const routesOf = async (paths, more) =>
    (await reportOf(paths.map((path) => observed('bot', path, more))))
      .rows('breaking-routes')
      .map((row) => row.split(' ')[1])
  const words = [...'abcdefghijklmn'].map((letter) => `${letter}xyz`)

  it('are guessed from the segments that look like ids', async () => {
    const ids = [
      '7',
      'A17',
      'o1',
      'ord_81f',
      '9b2e6c1a-52d4-4c0e-8a77-0d1f3b6e9c55',
      '2027-01-06',
      'a@example.com',
    ]
    expect(await routesOf(ids.map((id) => `/v2/oauth2/${id}/2fa`))).toEqual(['/v2/oauth2/:id/2fa'])
  })

  it('are guessed from many paths that differ in one word', async () => {
    expect(await routesOf(words.map((word) => `/users/${word}/keys`))).toEqual(['/users/:id/keys'])
  })

  it('keep the names of resources, however many there are', async () => {
    expect(await routesOf(words.map((word) => `/api/v1/${word}`))).toHaveLength(words.length)
  })

  it('include those whose pattern fits every path', async () => {
    expect(await routesOf(['/a', '/b'], { route: '/*' })).toEqual(['/a', '/b'])
  })

  it('are the tools, for MCP', async () => {
    const locals = { mcpMessage: { method: 'tools/call', params: { name: 'refund' } } }
    expect(await routesOf(['/mcp'], { route: '/mcp', locals })).toEqual(['refund'])
  })
})

// Version 0.1.0 wrote the fixture, with real verifiers. In observe mode, shop-bot paid 500 twice although its level was
// too low, and billing-bot paid 20 twice, 7 with a 409 and 0.50 with a 500. reader-bot read three orders without a scope.
describe('a log that version 0.1.0 wrote', () => {
  const file = fileURLToPath(new URL('fixtures/log-0.1.0.jsonl', import.meta.url))
  const trusted = JSON.parse(
    readFileSync(new URL('fixtures/log-0.1.0.trusted.json', import.meta.url), 'utf8'),
  )

  it('verifies, and is reported by guessed routes with what each code means', async () => {
    const report = await reportOn(file, trusted)
    expect(report.verification).toEqual({ valid: true, entries: 10, unsealed: 0 })
    expect(report.answer).toContain('Enforcing would break 2 agents on 2 routes')
    expect(report.rows('breaking-agents')).toEqual([
      `reader-bot ${ISSUER} GET /orders/:id scope_missing The agent lacked a scope that the route needs. 3`,
      `shop-bot ${ISSUER} POST /charges trust_too_low The agent's level was below what the route needs. 2`,
    ])
  })

  it('has a total that warns of the payments that it does not record', async () => {
    const report = await reportOn(file, trusted)
    expect(report.totals).toEqual(['40.50 USD'])
    expect(report.section('spend')).toMatch(
      /More may have been spent .* no amount for 2 calls .* POST \/charges \./,
    )
  })

  it('is exported', async () => {
    let text = ''
    await exportAuditCsv({ file, ...trusted }, (piece) => {
      text += piece
    })
    expect(text.match(/[\d.]+(?=,USD\r\n)/g)).toEqual(['20', '20', '0.5'])
  })
})

describe('lines that anyone could have appended', () => {
  const MEMBERS =
    'agent claimed amount spends time code detail path route tools allowed payment approval'.split(' ')

  async function logEndingIn(members) {
    const { file } = await writeLog(
      times(2, () => paying('bot', '1', 'USD', OBSERVED)),
      { checkpointEvery: 2 },
    )
    const [start, first, seal, second] = textLines(file)
    saveLines(file, [start, first, seal, JSON.stringify({ ...JSON.parse(second), ...members })])
    return file
  }

  it.each([[null], [1], ['x'], [[]], [[null, { value: '1e9' }]], [{ toString: 1 }]])(
    'are reported and exported with %j in each member',
    async (junk) => {
      for (const names of [MEMBERS, ...MEMBERS.map((name) => [name])]) {
        const file = await logEndingIn(Object.fromEntries(names.map((name) => [name, junk])))
        expect((await reportOn(file)).text).toContain('no checkpoint seals yet: 1')
        expect((await exportAuditCsv({ file, publicJwk }, () => {})).unsealed).toBe(1)
      }
    },
  )

  it('may have the earliest time that a date can hold', async () => {
    const spends = [{ value: '1', currency: 'USD' }]
    const file = await logEndingIn({ time: new Date(-8.64e15).toISOString(), spends })
    expect((await reportOn(file)).totals).toEqual(['1.00 USD'])
  })

  it('are not reported if nothing was ever sealed', async () => {
    const { file } = await writeLog(numbered(1))
    saveLines(file, textLines(file).slice(0, -1))
    expect((await reportOn(file)).text).toMatch(/failed verification.*no decisions to report/)
  })
})
