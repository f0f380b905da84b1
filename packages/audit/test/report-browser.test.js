import { writeFileSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import { expect, it } from 'vitest'
import {
  describeInBrowser,
  expectAccessible,
  expectNoOverflow,
  openPage,
  SCREENS,
  screenshot,
} from '../../../test/support/browser.js'
import { OBSERVED, observed, paying, REFUSED, reportOf, reportOn, spend, times } from './report-support.js'
import { agentNamed, decision, numbered, saveLines, tempFile, textLines, writeLog } from './support.js'

const HOSTILE = [
  '<script>window.hacked=1</script>',
  '"><img src=x onerror="window.hacked=1">',
  "' onmouseover='window.hacked=1",
  '</title></style></table><!--',
  '&lt;b&gt;',
  '__proto__',
  'W'.repeat(256),
]

/** Five days of an API that observes, apart from one route. */
function typicalLog() {
  const day = (index) => Date.UTC(2027, 0, 4 + index, 9 + index)
  const billing = { ...agentNamed('billing-bot', 'L3'), owner: { id: 'acme', name: 'Acme Ltd' } }
  const tooLow = { ...OBSERVED, detail: 'This route needs trust level L3, and the agent has L2.' }
  const noScope = {
    code: 'scope_missing',
    detail: 'The agent lacks a scope that this route needs: orders:read.',
  }
  const expired = {
    code: 'credential_expired',
    detail: 'The token has expired. Get a new one from its issuer.',
  }
  return [
    ...times(5, (index) => [
      ...times(2 + index, () =>
        paying('', '120', 'USD', { agent: billing, enforced: false, at: day(index) }),
      ),
      ...times(index % 3, () => paying('shop-bot', '', '', { ...tooLow, spends: [spend('500')] })),
      ...times(60, () => decision({ agent: agentNamed('search-bot', 'L1'), enforced: false })),
    ]).flat(),
    ...times(40, (index) =>
      observed('support-bot', `/orders/${index}`, { ...noScope, route: '/orders/:id' }),
    ),
    ...times(2, (index) => observed('shop-bot', `/orders/${index}`, { ...noScope, route: '/orders/:id' })),
    ...times(3, () =>
      decision({ ...OBSERVED, ...expired, agent: undefined, claimed: agentNamed('search-bot') }),
    ),
    paying('travel-bot', '310.4', 'EUR', { enforced: false }),
    decision({ ...REFUSED, ...noScope, agent: agentNamed('shop-bot'), path: '/exports/2027' }),
  ]
}

async function show({ html }, screen, options) {
  const file = tempFile('report.html')
  writeFileSync(file, html)
  const page = await openPage(screen, options)
  const requests = []
  page.on('request', (request) => requests.push(request.url()))
  await page.goto(pathToFileURL(file).href)
  expect(requests).toEqual([pathToFileURL(file).href])
  return page
}

async function expectUsableWhenUnfolded(page) {
  await page.locator('details').evaluateAll((all) => {
    for (const details of all) details.open = true
  })
  await expectNoOverflow(page)
  await expectAccessible(page)
}

describeInBrowser('the report', () => {
  it.each(SCREENS)('opens with its answer, and has a name beside each spend, on a $name', async (screen) => {
    const page = await show(await reportOf(typicalLog()), screen)
    await screenshot(page, `report-${screen.name}`)
    if (screen.name === 'desktop') await screenshot(page, 'audit-report', { fullPage: false })
    const answer = page.locator('h2').first()
    expect(await answer.textContent()).toBe('Enforcing would break 3 agents on 3 routes')
    const firstAgent = await page.locator('#breaking-agents tbody tr').first().boundingBox()
    expect(firstAgent.y + firstAgent.height).toBeLessThan(screen.viewport.height)
    expect(await page.locator('.spenders li').first().innerText()).toMatch(/^billing-bot.*2,400\.00 USD/s)
    expect(await page.locator('.periods li').first().innerText()).toMatch(
      /^2027-01-04.*240\.00 USD.*billing-bot/s,
    )
    await expectUsableWhenUnfolded(page)
  })

  it.each(SCREENS)(
    'keeps hostile names as text, and shows seven currencies whole, on a $name',
    async (screen) => {
      const currencies = ['USD', 'EUR', 'GBP', 'JPY', 'CHF', 'USDC', 'W'.repeat(16)]
      const spends = currencies.map((currency) => spend('8999999999.999999', currency))
      const hostile = HOSTILE.map((text) => {
        const agent = {
          ...agentNamed(text, text),
          issuer: text,
          owner: { id: text },
          onBehalfOf: { id: text },
        }
        return decision({ ...OBSERVED, agent, method: text, route: text, code: text, detail: text, spends })
      })
      const report = await reportOf([...hostile, decision({ agent: agentNamed('bot\u202egpj') })])
      // The escaping must hold by itself, without the page's policy.
      const page = await show(report, screen, { bypassCSP: true })
      await screenshot(page, `report-hostile-${screen.name}`)
      expect(await page.locator('script, img, [onmouseover]').count()).toBe(0)
      expect(await page.locator('#agents .caller > bdi').allTextContents()).toEqual([
        ...HOSTILE,
        'bot\\u{202e}gpj',
      ])
      expect(await page.locator('.currency > summary:visible').count()).toBe(7)
      await expectUsableWhenUnfolded(page)
    },
  )

  it('unfolds by keyboard', async () => {
    const page = await show(await reportOf(times(20, (index) => observed(`agent-${index}`, '/a'))))
    const rows = page.locator('#breaking-agents tbody tr:visible')
    expect(await rows.count()).toBe(15)
    for (const key of ['Tab', 'Tab', 'Enter']) await page.keyboard.press(key)
    expect(await rows.count()).toBe(20)
  })

  it.each(SCREENS)('says first that a log failed verification, on a $name', async (screen) => {
    const { file } = await writeLog(numbered(8), { checkpointEvery: 4 })
    saveLines(
      file,
      textLines(file).map((line) => line.replace('/items/5', '/forged')),
    )
    const page = await show(await reportOn(file), screen)
    await screenshot(page, `report-failed-${screen.name}`)
    expect(await page.locator('.notice').first().innerText()).toMatch(
      /^This log failed verification.*line 8/s,
    )
    await expectUsableWhenUnfolded(page)
  })
})
