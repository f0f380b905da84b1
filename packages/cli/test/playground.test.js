import { exec } from 'node:child_process'
import { promisify } from 'node:util'
import express from 'express'
import * as trustlatch from 'trustlatch/express'
import { expect, it, vi } from 'vitest'
import {
  describeInBrowser,
  expectAccessible,
  expectNoOverflow,
  openPage,
  PHONE,
  SCREENS,
  screenshot,
} from '../../../test/support/browser.js'
import { listen } from '../../../test/support/http.js'
import { CALLS } from '../src/dev/sample.ts'
import { ruleAsCode } from '../src/dev/take-away.ts'
import { cli, startDev, tempFolder } from './support.js'

const LAPTOP = { name: 'laptop', viewport: { width: 1366, height: 650 } }

it.each(Object.entries(CALLS))(
  'gives code for the %s call that guards a real app',
  async (name, { label, body }) => {
    const dev = await startDev()
    // The imports become arguments, and the app gets a free port.
    const code = ruleAsCode(label, dev.url)
      .replace(/^import .*/gm, '')
      .replace('app.listen(3000)', 'return app')
    const app = new Function('express', '{ requireTrust, verifyAgentTrust }', code)(express, trustlatch)
    const [method, path] = label.split(' ')
    const url = (await listen(app)) + path
    const call = (sent) =>
      cli([
        'call',
        url,
        '--token',
        `@${dev.tokenFile}`,
        '--key',
        dev.keyFile,
        ...(sent ? ['-d', JSON.stringify(sent)] : []),
      ])
    const { stdout, stderr } = await call(body)
    if (name === 'held') expect(stderr).toContain('approval_required')
    else expect(stdout).toBe('{"by":"billing-bot"}')
    expect((await fetch(url, { method })).status).toBe(401)
    if (body?.value) expect((await call({ ...body, value: '101' })).stderr).toContain('limit_exceeded')
  },
)

async function openPlayground(screen, options) {
  const dev = await startDev()
  const page = await openPage(screen, options)
  await page.goto(dev.url)
  async function verdict() {
    await page.locator('#results[aria-busy=false]').waitFor()
    return (await page.getByRole('status').getByRole('heading').textContent()).trim()
  }
  return {
    dev,
    page,
    verdict,
    choose: (name) => page.getByRole('radio', { name }).check(),
    async send() {
      await page.getByRole('button', { name: 'Send request' }).click()
      return verdict()
    },
  }
}

describeInBrowser('the playground', () => {
  it('shows real requests and verdicts by keyboard', async () => {
    const { page, verdict } = await openPlayground()
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key)
    }
    await press('Tab', 'Tab', 'Tab', 'Tab', 'Enter')
    expect(await verdict()).toBe('Admitted billing-bot')
    expect(await page.locator('#headers').textContent()).toMatch(/x-agent-trusteyJ.*agent-signatureinput=/)
    await press('ArrowDown', 'Tab', 'ArrowDown', 'Enter')
    expect(await verdict()).toBe('Refused limit_exceeded')
    await press('ArrowUp', 'Tab', 'Space', 'Enter')
    expect(await verdict()).toBe('Refused signature_invalid')
  })

  it("leads to the operator's pages, where an approval lets the held payment through once", async () => {
    const { dev, page, choose, send } = await openPlayground()
    await page.getByRole('link', { name: "Operator's pages" }).click()
    await page.getByRole('button', { name: 'Approve 95.00 USD' }).click()
    await page.getByText('Approved.').waitFor()
    await page.goto(dev.url)
    await choose(/Pay \$95/)
    expect(await send()).toBe('Admitted billing-bot')
    expect(await send()).toBe('Refused approval_required')
  })

  it('gives the refusal of each switch, and says when the server has stopped', async () => {
    const { dev, page, send } = await openPlayground()
    const codes = {
      Replay: 'replayed',
      Expire: 'credential_expired',
      Revoke: 'revoked',
      Steal: 'signature_invalid',
    }
    for (const [name, code] of Object.entries(codes)) {
      await page.getByRole('switch', { name }).check()
      expect(await send()).toBe(`Refused ${code}`)
      await page.getByRole('switch', { name }).uncheck()
    }
    await dev.stop()
    expect(await send()).toBe('No verdict')
  })

  it('takes the verdict away when the agent, the route or a switch changes', async () => {
    const { page, choose, send, verdict } = await openPlayground()
    for (const change of [
      () => choose(/Pay \$75/),
      () => choose(/refunds/),
      () => page.getByRole('switch').first().check(),
    ]) {
      expect(await send()).toMatch(/^(Admitted|Refused) /)
      await change()
      expect(await verdict()).toBe('Not sent yet')
      expect(await page.locator('#exchange').isVisible()).toBe(false)
    }
  })

  it('ignores a reply that arrives after the choice has changed', async () => {
    const { page, choose, verdict } = await openPlayground()
    let held
    await page.route('**/playground/send', (route) => {
      held = route
    })
    await page.getByRole('button', { name: 'Send request' }).click()
    await choose(/shop-bot/)
    await vi.waitUntil(() => held, 30_000)
    await Promise.all([page.waitForEvent('requestfinished'), held.continue()])
    await page.evaluate(() => new Promise((resolve) => setTimeout(resolve, 100)))
    expect(await verdict()).toBe('Not sent yet')
  })

  it.each([PHONE, LAPTOP])('has the verdict in view after Send on a $name', async (screen) => {
    const { page, verdict } = await openPlayground(screen)
    const button = page.getByRole('button', { name: 'Send request' })
    await (screen.hasTouch ? button.tap() : button.press('Enter'))
    expect(await verdict()).toBe('Admitted billing-bot')
    await screenshot(page, `playground-sent-${screen.name}`, { fullPage: false })
    for (const element of [page.getByRole('status'), button]) {
      const { y, height } = await element.boundingBox()
      expect(y).toBeGreaterThanOrEqual(0)
      expect(y + height).toBeLessThanOrEqual(screen.viewport.height + 1)
    }
  })

  it.each(SCREENS)(
    'explains levels and scopes, marks what was tampered with, and is accessible on a $name',
    async (screen) => {
      const { page, choose, send } = await openPlayground(screen)
      await expectAccessible(page)
      expect(await page.locator('.levels').innerText()).toMatch(/L1\sidentified.*L3\smay pay/s)
      expect(await page.getByRole('radio', { name: 'Pay $15 L3 payments:write' }).count()).toBe(1)
      await page.getByRole('switch', { name: 'Tamper' }).check()
      await send()
      expect(await page.locator('mark').allTextContents()).toEqual(['"to":"attacker"'])
      await page.evaluate(() => scrollTo(0, 0))
      await screenshot(page, `playground-${screen.name}`)
      const clip = { x: 0, y: 0, width: 1280, height: 1020 }
      if (screen.name === 'desktop') await screenshot(page, 'playground', { clip })
      await choose(/whoami/)
      await send()
      expect(await page.locator('mark').allTextContents()).toEqual(['?as=admin'])
      await page.getByText('Headers', { exact: true }).click()
      await expectNoOverflow(page)
      await expectAccessible(page)
    },
  )

  it('copies the rule of the chosen route, and a command that works for the chosen agent', async () => {
    const { page, choose } = await openPlayground(undefined, {
      permissions: ['clipboard-read', 'clipboard-write'],
    })
    async function copy(what) {
      await page.getByRole('button', { name: `Copy the ${what}` }).click()
      await page.locator(`[data-copy=${what}]`).getByText('Copied').waitFor()
      return page.evaluate(() => navigator.clipboard.readText())
    }
    for (const [agent, call, id] of [
      [/refunds/, /Pay \$15/, 'billing-bot>refunds'],
      [/reader-bot/, /whoami/, 'reader-bot'],
      [/shop-bot/, /Order tea/, 'shop-bot'],
    ]) {
      await choose(agent)
      await choose(call)
      const { stdout } = await promisify(exec)(await copy('command'), { cwd: tempFolder() })
      expect(JSON.parse(stdout).agent.id).toBe(id)
    }
    expect(await copy('code')).toContain("{ minTrust: 'L2', scopes: ['orders:write'] }")
  })
})
