import fc from 'fast-check'
import { expect, it } from 'vitest'
import { OBSERVED, observed, paying, REFUSED, reportOf, spend, times } from './report-support.js'
import { decision, linesOf, writeLog } from './support.js'

const ISSUER = 'https://trust.example.com'

it('adds up what stayed counted, whatever was asked for and whatever the status', async () => {
  const asked = { locals: { amount: { value: '100', currency: 'USD' } } }
  const report = await reportOf([
    paying('bot', '0.1', 'USD', asked),
    paying('bot', '0.2', 'USD', { status: 409 }),
    paying('bot', '4', 'USD', { ...REFUSED, spends: [spend('4')] }),
    paying('bot', '500', 'USD', { ...OBSERVED, spends: [spend('500')] }),
    decision({ ...asked, spends: [] }),
    decision({ ...asked, spends: [], retry: true }),
  ])
  expect(report.totals).toEqual(['504.30 USD'])
  expect(report.section('spend')).toContain('would have refused spent 500.00 USD of it')
  expect(report.section('spend')).toContain('It leaves out 1 retry')
  expect(report.section('spend')).not.toContain('More may have been spent')
})

it('warns of a call that ran without an amount, but only on a route that has amounts', async () => {
  const post = { method: 'POST' }
  const report = await reportOf([
    observed('a', '/charges', post),
    observed('a', '/notes', post),
    paying('b', '1'),
  ])
  expect(report.section('spend')).toMatch(/no amount for 1 call .* on POST \/charges \. Any/)
})

it('ranks agents by spend, however few calls they made', async () => {
  const small = times(270, (index) => paying(`small-${index % 30}`, '5'))
  const report = await reportOf([...small, paying('whale', '9000')])
  expect(report.bars('spenders').slice(0, 2)).toEqual([
    `whale ${ISSUER} 9,000.00 USD 1 call`,
    `small-0 ${ISSUER} 45.00 USD 9 calls`,
  ])
})

it('keeps the top spender and the exact total when there are more agents than it can hold', async () => {
  const small = (name) => times(3000, (index) => paying(`${name}-${index}`, '0.01'))
  const report = await reportOf([paying('early', '70'), ...small('a'), ...small('b'), paying('late', '9000')])
  expect(report.totals).toEqual(['9,130.00 USD'])
  expect(report.bars('spenders').slice(0, 2)).toEqual([
    expect.stringMatching(/^late /),
    expect.stringMatching(/^early /),
  ])
  expect(report.text).toContain('than the report can keep')
})

it('says whose spike is whose', async () => {
  const report = await reportOf([
    paying('first', '8000', 'USD', { at: Date.UTC(2027, 0, 6, 10, 30) }),
    paying('small', '1', 'USD', { at: Date.UTC(2027, 1, 6, 15) }),
    paying('second', '9000'),
  ])
  expect(report.bars('periods')).toEqual([
    '2027-01-06 10:00 to 10:59 UTC 8,000.00 USD By first',
    '2027-02-06 15:00 to 15:59 UTC 9,001.00 USD By second (9,000.00 USD), small (1.00 USD)',
  ])
})

it('has few periods for a log of any length, and they add up to the total', async () => {
  const hours = fc.array(fc.nat(30_000), { minLength: 1, maxLength: 80, size: 'max' })
  const property = fc.asyncProperty(hours, async (hours) => {
    const bars = (
      await reportOf(hours.map((hour) => paying('bot', '1', 'USD', { at: 1.8e12 + hour * 3.6e6 })))
    ).bars('periods')
    expect(bars.length).toBeLessThanOrEqual(16)
    expect(bars.reduce((sum, bar) => sum + Number(/(\d+)\.00 USD/.exec(bar)[1]), 0)).toBe(hours.length)
  })
  await fc.assert(property, { seed: 1, numRuns: 10 })
})

it('starts a week on a Monday', async () => {
  const report = await reportOf(
    times(30, (day) => paying('bot', '1', 'USD', { at: Date.UTC(2027, 0, 6 + day) })),
  )
  expect(report.bars('periods')[0]).toBe('2027-01-04 to 2027-01-10 5.00 USD By bot')
})

it('shows every currency, in the totals and beside the agent', async () => {
  const currencies = ['USD', 'EUR', 'GBP', 'JPY', 'CHF', 'USDC', 'SOL', 'ETH']
  const report = await reportOf(currencies.map((currency) => paying('bot', '2', currency)))
  expect(report.totals).toEqual(currencies.map((currency) => `2.00 ${currency}`))
  expect(report.rows('agents')[0]).toContain(report.totals.join(' '))
})

it('logs one exact sum for a request with more purchases than fit in a line', async () => {
  const bulk = decision({ spends: times(5000, () => spend('8999999999.000001')) })
  const { file } = await writeLog([bulk])
  expect(linesOf(file, 'decision')[0].spends).toEqual([{ currency: 'USD', value: '44999999995000.005' }])
  expect((await reportOf([bulk])).totals).toEqual(['44,999,999,995,000.005 USD'])
})
