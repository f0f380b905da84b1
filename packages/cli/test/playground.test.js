import { expect, it, onTestFinished } from 'vitest'
import { describeWith, FULL, findProgram } from '../../../test/support/needs.js'
import { startDev } from './support.js'

const executablePath = findProgram('chromium', 'chromium-browser', 'google-chrome')

describeWith(FULL && executablePath, 'TRUSTLATCH_FULL=1 and Chromium', 'the playground', () => {
  it('shows real requests and verdicts, by keyboard and by mouse, with no outside asset', async () => {
    const { chromium } = await import('playwright-core')
    const dev = await startDev()
    const browser = await chromium.launch({ executablePath })
    onTestFinished(() => browser.close())
    const page = await browser.newPage({ viewport: { width: 1240, height: 780 }, deviceScaleFactor: 1.5 })
    const requested = new Set()
    const faults = []
    page.on('request', (request) => requested.add(request.url()))
    page.on('pageerror', (error) => faults.push(error))
    page.on('console', (message) => message.type() === 'error' && faults.push(message.text()))
    await page.goto(dev.url)

    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key)
    }
    const verdict = async () => {
      await page.locator('#results[aria-busy=false]').waitFor()
      return (await page.getByRole('status').getByRole('heading').textContent()).trim()
    }

    await press('Tab', 'Enter')
    expect(await verdict()).toBe('Admitted billing-bot')
    expect(await page.locator('#headers').textContent()).toMatch(/x-agent-trusteyJ.*agent-signatureinput=/)
    await press('ArrowDown', 'Tab', 'ArrowDown', 'Enter')
    expect(await verdict()).toBe('Refused limit_exceeded')
    await press('ArrowUp', 'Shift+Tab', 'ArrowUp', 'Tab', 'Tab', 'Space', 'Enter')
    expect(await verdict()).toBe('Refused signature_invalid')
    expect(await page.locator('#request-body').textContent()).toContain('attacker')
    // TRUSTLATCH_SCREENSHOT=docs/playground.png renews the picture in the docs.
    if (process.env.TRUSTLATCH_SCREENSHOT) {
      await page.locator('h1').click()
      await page.screenshot({
        path: process.env.TRUSTLATCH_SCREENSHOT,
        fullPage: true,
        animations: 'disabled',
      })
    }
    await page.getByRole('switch', { name: 'Tamper' }).uncheck()

    const codes = {
      Replay: 'replayed',
      Expire: 'credential_expired',
      Revoke: 'revoked',
      Steal: 'signature_invalid',
    }
    for (const [name, code] of Object.entries(codes)) {
      await page.getByRole('switch', { name }).check()
      await page.getByRole('button', { name: 'Send request' }).click()
      expect(await verdict()).toBe(`Refused ${code}`)
      await page.getByRole('switch', { name }).uncheck()
    }
    expect(faults).toEqual([])
    expect([...requested]).toEqual([`${dev.url}/`, `${dev.url}/playground/send`])

    await page.setViewportSize({ width: 375, height: 700 })
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375)
    await dev.stop()
    await page.getByRole('button').click()
    expect(await verdict()).toBe('No verdict')
  }, 120_000)
})
