import { join } from 'node:path'
import { generateKey } from 'trustlatch/agent'
import { expect, it, onTestFinished } from 'vitest'
import { describeWith, FULL, findProgram } from '../../../test/support/needs.js'
import { ADMIN_KEY, ok, solanaWallet, startAuthority } from './support.js'

const CHROMIUM = findProgram('chromium', 'chromium-browser', 'google-chrome')
const HOSTILE = [
  '<script>document.title="taken"</script>',
  '"><img src=x onerror=alert(1)>',
  "</title></option></textarea>' autofocus onfocus='alert(1)",
  'W'.repeat(100),
  'مرحبا &amp; 请求 {{7*7}}',
]

describeWith(FULL && CHROMIUM, 'TRUSTLATCH_FULL=1 and Chromium', 'the console in a browser', () => {
  it('adds an owner, enrols, promotes and revokes, and shows hostile names as text', {
    timeout: 180_000,
  }, async () => {
    const world = await startAuthority()
    const { url, admin, clock } = world
    const { chromium } = await import('playwright-core')
    const browser = await chromium.launch({ executablePath: CHROMIUM })
    onTestFinished(() => browser.close())
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 } })
    const alarms = []
    page.on('dialog', (dialog) => alarms.push(dialog.message()) && dialog.dismiss())
    page.on(
      'console',
      (message) => /Content Security Policy/i.test(message.text()) && alarms.push(message.text()),
    )

    async function press(name, role = 'button') {
      await Promise.all([
        page.waitForEvent('load'),
        page.getByRole(role, { name, exact: true }).first().click(),
      ])
    }
    const fill = (label, text) => page.getByLabel(label).first().fill(text)
    const text = (selector) => page.locator(selector).first().innerText()
    /** Checks that no name became markup or broke the layout. TRUSTLATCH_SCREENSHOTS names a folder for pictures. */
    async function look(name) {
      expect(await page.locator('script, img[src=x], [onerror], [onfocus]').count(), name).toBe(0)
      expect(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), name).toBe(true)
      const folder = process.env.TRUSTLATCH_SCREENSHOTS
      if (folder) await page.screenshot({ path: join(folder, `${name}.png`), fullPage: true })
    }
    async function signIn(key) {
      await fill('API key', key)
      await press('Sign in')
    }

    await page.goto(url)
    await look('sign-in')
    await signIn('wrong')
    expect(await text('[role=alert]')).toContain('unknown')
    await page.goto(url)
    await signIn(ADMIN_KEY)
    expect(await page.context().cookies()).toMatchObject([{ httpOnly: true, sameSite: 'Strict' }])

    await press('Owners', 'link')
    await fill('Name', HOSTILE[1])
    await fill('Scopes', 'read, pay:*')
    await press('Add owner')
    const ownerKey = await text('.secret')
    await press('Enrol', 'link')
    await fill('Name', HOSTILE[2])
    await fill('Scopes', 'read pay:charge')
    await page.getByLabel('public directory').check()
    await look('enrol')
    await press('Enrol')
    await look('code')
    const keys = await generateKey()
    const joined = await ok(
      world.signed(keys.privateJwk, '/v1/enrol', { code: await text('.secret'), publicJwk: keys.publicJwk }),
    )
    const agent = world.agentOf(joined, keys)
    await ok(agent.prove(await solanaWallet()))

    const other = await world.owner({ name: 'Billing team', vouched: true })
    for (const name of [...HOSTILE, 'invoice-reader', 'refund-bot']) {
      clock.advance(86_400)
      await other.agent({ name })
    }
    await ok(other.call('POST', '/v1/reports', { agentId: agent.id, summary: HOSTILE[0] }))
    await page.goto(url)
    await signIn(ADMIN_KEY)
    expect(await page.locator('tbody a').allInnerTexts()).toEqual(expect.arrayContaining(HOSTILE))
    await look('agents')
    await Promise.all([page.waitForEvent('load'), page.locator('.tiles a', { hasText: 'L1' }).click()])
    expect(await page.locator('tbody a').allInnerTexts()).toEqual([HOSTILE[2]])
    await press(HOSTILE[2], 'link')
    expect(await page.title()).toContain(HOSTILE[2])
    await press('Vouch for its owner')
    await look('agent')
    await press('Promote to L4')
    expect(await text('.lead')).toBe('L4 active')
    await press('Reports', 'link')
    await look('reports')
    await press('Uphold')
    await press('Owners', 'link')
    await look('owners')
    await press('Sign out')

    await signIn(ownerKey)
    expect(await page.locator('tbody a').allInnerTexts()).toEqual([HOSTILE[2]])
    await press('Owners', 'link')
    await look('owner')
    await press('Enrol', 'link')
    await fill('Name', 'direct')
    await fill('Public JWK', JSON.stringify((await generateKey()).publicJwk, null, 2))
    await press('Enrol')
    expect(await text('.lead')).toBe('L0 active')
    await page.goto(`${url}/console/agents/${agent.id}`)
    await page.getByText('Edit').click()
    await fill('Daily cap', '25')
    await press('Save')
    await press('Suspend')
    await press('Resume')
    await page.getByText('Revoke', { exact: true }).click()
    await fill('Reason', HOSTILE[0])
    await page.getByLabel('final').check()
    await page.setViewportSize({ width: 390, height: 800 })
    await look('phone')
    await page.setViewportSize({ width: 1280, height: 800 })
    await press('Revoke for good')
    expect(await ok(admin('GET', agent.path))).toMatchObject({
      name: HOSTILE[2],
      status: 'revoked',
      dailyCap: '25',
      score: { breakdown: { incidents: -15 } },
    })
    await press('Trail', 'link')
    expect(await text('tbody tr')).toContain(`reason: ${HOSTILE[0]}`)
    await page.emulateMedia({ colorScheme: 'dark' })
    await look('trail')
    expect(alarms).toEqual([])
  })
})
