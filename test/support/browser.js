// Headless Chromium for the tests of every page.
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { afterAll, expect, onTestFinished } from 'vitest'
import { describeWith, FULL, findProgram } from './needs.js'

const executablePath = findProgram('chromium', 'chromium-browser', 'google-chrome')

export const DESKTOP = { name: 'desktop', viewport: { width: 1280, height: 800 } }
export const PHONE = { name: 'phone', viewport: { width: 390, height: 800 }, hasTouch: true }
/** For `it.each(SCREENS)('… on a $name', async (screen) => …)`. */
export const SCREENS = [DESKTOP, PHONE]

let launching

/** A suite that needs Chromium. It runs with `TRUSTLATCH_FULL=1`, and its tests share one browser. */
export function describeInBrowser(title, suite) {
  return describeWith(FULL && executablePath, 'TRUSTLATCH_FULL=1 and Chromium', title, () => {
    afterAll(async () => {
      const browser = await launching
      launching = undefined
      await browser?.close()
    })
    suite()
  })
}

/**
 * A page with cookies of its own, which closes when the test ends. The test fails if the page throws, breaks its
 * content security policy or asks for anything outside this machine. `options` are those of a Playwright context.
 */
export async function openPage({ name: _, ...screen } = DESKTOP, options = {}) {
  const { chromium } = await import('playwright-core')
  launching ??= chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] })
  const context = await (await launching).newContext({ ...screen, ...options })
  const faults = []
  context.on('weberror', (event) => faults.push(String(event.error())))
  context.on('console', (message) => {
    if (/Content Security Policy/i.test(message.text())) faults.push(message.text())
  })
  await context.route(
    ({ protocol, hostname }) =>
      protocol.startsWith('http') && !['127.0.0.1', 'localhost', '[::1]'].includes(hostname),
    (route) => {
      faults.push(`The page asked for ${route.request().url()}`)
      return route.abort()
    },
  )
  onTestFinished(async () => {
    await context.close()
    expect(faults).toEqual([])
  })
  return context.newPage()
}

/** Asserts that axe-core finds no serious or critical fault, and that the contrast holds in the dark scheme too. */
export async function expectAccessible(page) {
  // `evaluate` is not subject to the page's content security policy, as a script tag would be.
  await page.evaluate(readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8'))
  const faults = []
  for (const [colorScheme, only] of [['dark', { runOnly: ['color-contrast'] }], ['light']]) {
    await page.emulateMedia({ colorScheme })
    const options = { ...only, resultTypes: ['violations'], preload: false }
    const violations = await page.evaluate(async (options) => (await axe.run(options)).violations, options)
    for (const { id, impact, nodes } of violations) {
      if (impact !== 'serious' && impact !== 'critical') continue
      faults.push(...nodes.map((node) => `${id} (${colorScheme}): ${node.html}\n${node.failureSummary}`))
    }
  }
  expect(faults, `axe-core on ${page.url()}`).toEqual([])
}

/** Asserts that nothing in the page's content lies beyond the right edge of the screen. */
export async function expectNoOverflow(page) {
  const offScreen = await page.evaluate(() => {
    const { clientWidth, scrollWidth } = document.documentElement
    const elements = [...document.querySelectorAll('body *:not(thead *, option)')]
      .filter((element) => element.getBoundingClientRect().right > clientWidth + 1)
      .map((element) => element.outerHTML.slice(0, 120))
    return scrollWidth > clientWidth ? ['The page scrolls sideways.', ...elements] : elements
  })
  expect(offScreen.slice(0, 5), `beyond the edge of ${page.url()}`).toEqual([])
}

/** Saves the whole page as `<name>.png`, if `TRUSTLATCH_SCREENSHOTS` names a folder for that. */
export async function screenshot(page, name, options = {}) {
  const folder = process.env.TRUSTLATCH_SCREENSHOTS
  if (folder) await page.screenshot({ path: join(folder, `${name}.png`), fullPage: true, ...options })
}
