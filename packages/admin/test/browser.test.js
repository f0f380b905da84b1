import { createServer } from 'node:http'
import { getRequestListener } from '@hono/node-server'
import { Hono } from 'hono'
import { createVerifier, memoryStore } from 'trustlatch'
import { activity, adminPages } from 'trustlatch/admin'
import { AgentIdentity, generateKey } from 'trustlatch/agent'
import { requireTrust, verifyAgentTrust } from 'trustlatch/hono'
import { createIssuer } from 'trustlatch/issuer'
import { expect, it, vi } from 'vitest'
import {
  describeInBrowser,
  expectAccessible,
  expectNoOverflow,
  openPage,
  SCREENS,
  screenshot,
} from '../../../test/support/browser.js'
import { listen } from '../../../test/support/http.js'
import { ISSUER } from '../../../test/support/world.js'

const LONG_NAME = `spiffe://prod.example.com/ns/fulfilment/sa/${'warehouse-'.repeat(8)}robot`

/** A payments API with its operator's pages, on real time. */
async function startApi() {
  const issuer = await createIssuer({ issuer: ISSUER, keys: [(await generateKey()).privateJwk] })
  const store = memoryStore()
  const issuers = [{ issuer: ISSUER, keys: issuer.jwks() }]
  const verifier = createVerifier({ origin: 'loopback', issuers, store, onDecision: activity({ store }) })
  const pages = adminPages({ verifier, basePath: '/admin', authorize: () => 'on-call@example.com' })
  const charged = []
  const app = new Hono()
  app.all('/admin/*', (c) => pages(c.req.raw))
  app.use(verifyAgentTrust({ verifier }))
  const rule = {
    minTrust: 'L3',
    amount: (c) => c.req.json(),
    approvalDetails: async (c) => (await c.req.json()).details ?? {},
    limits: { currency: 'USD', approvalAbove: '500', maxAmount: '5000' },
  }
  app.post('/charges', requireTrust(rule), async (c) =>
    c.json({ count: charged.push((await c.req.json()).value) }),
  )
  // On a busy machine, the server could close an idle connection just as the waiting agent uses it again.
  const url = await listen(createServer({ keepAliveTimeout: 0 }, getRequestListener(app.fetch)))

  /** Gives a function that makes a charge as this agent. */
  async function enrol(subject, { waitForApproval, ...grant } = {}) {
    const { publicJwk, privateJwk } = await generateKey()
    const trustToken = await issuer.issue({ subject, trustLevel: 'L3', publicJwk, ...grant })
    const agent = new AgentIdentity({ trustToken, privateJwk, waitForApproval })
    const headers = { 'content-type': 'application/json' }
    return (value, details) =>
      agent.fetch(`${url}/charges`, {
        method: 'POST',
        headers,
        body: JSON.stringify({ value, currency: 'USD', details }),
      })
  }
  return { url, store, verifier, charged, enrol }
}

async function addTraffic({ verifier, enrol }) {
  const search = await enrol('search-bot', { trustLevel: 'L1' })
  for (const _ of [1, 2, 3]) await search('5')
  const refunds = await enrol('refunds-bot', { owner: { id: 'acme', name: 'Acme' } })
  for (const value of ['480', '480', '9000']) await refunds(value)
  await verifier.freeze({
    issuer: ISSUER,
    id: 'refunds-bot',
    reason: 'It refunds each order twice',
    by: 'finance',
  })
  await refunds('480')
  const travel = await enrol('travel-bot', { onBehalfOf: { id: 'customer-4821' } })
  await travel('129.90')
  await travel('860', { payee: 'Example Air', booking: 'LIS to OSL, 2 seats' })
}

describeInBrowser("the operator's pages", () => {
  it.each(SCREENS)(
    'approve a waiting charge and freeze its agent on a $name',
    { timeout: 180_000 },
    async (screen) => {
      const api = await startApi()
      const { url, verifier, charged } = api
      await addTraffic(api)
      const billing = await api.enrol('billing-bot', {
        waitForApproval: 170,
        owner: { id: 'acme', name: 'Acme' },
      })
      await billing('240')
      const waiting = billing('1250', { payee: 'Example Paper Ltd', invoice: 'INV-2041' })
      await vi.waitFor(async () => expect(await verifier.approvals()).toHaveLength(2), 30_000)

      const page = await openPage(screen)
      const press = (role, name) =>
        page.getByRole(role, { name, exact: true })[screen.hasTouch ? 'tap' : 'click']()
      async function inspect(name) {
        await page.getByRole('heading', { level: 1 }).waitFor()
        await screenshot(page, `operator-${name}-${screen.name}`)
        await expectNoOverflow(page)
        await expectAccessible(page)
      }
      await page.goto(`${url}/admin`)
      await inspect('approvals')
      expect(charged).not.toContain('1250')
      await press('button', 'Approve 1,250.00 USD for billing-bot')
      expect((await waiting).status).toBe(200)
      expect(charged.filter((value) => value === '1250')).toHaveLength(1)

      await press('link', 'Agents')
      await page.waitForURL('**/agents')
      await inspect('agents')
      if (!screen.hasTouch)
        await screenshot(page, 'operator', { clip: { x: 0, y: 0, width: 1280, height: 590 } })
      await page.getByRole('searchbox').fill('billing')
      await press('button', 'Search')
      await page.waitForURL('**/agents?q=billing')
      expect(await page.locator('tbody tr').innerText()).toMatch(/billing-bot.*1,490\.00 USD/s)
      await press('link', 'Freeze billing-bot')
      await inspect('freeze')
      await page.getByLabel('Reason').fill('It pays an unknown supplier')
      await press('button', 'Freeze')
      await page.getByText('The freeze was made.').waitFor()
      expect((await (await billing('7')).json()).code).toBe('agent_frozen')
      expect(charged).not.toContain('7')
      await page.reload()
      await inspect('agent')

      await press('link', 'Freezes')
      await page.waitForURL('**/freezes')
      await inspect('freezes')
      await press('button', 'Unfreeze billing-bot')
      await page.getByText('The freeze was lifted.').waitFor()
      expect((await billing('7')).status).toBe(200)
    },
  )

  it.each(SCREENS)(
    'fit long names, and say that the store is down, on a $name',
    { timeout: 120_000 },
    async (screen) => {
      const { url, store, verifier, enrol } = await startApi()
      const charge = await enrol(LONG_NAME, { onBehalfOf: { id: LONG_NAME } })
      await charge('600', { [LONG_NAME]: { nested: LONG_NAME } })
      await verifier.freeze({ issuer: ISSUER, id: LONG_NAME, reason: 'x'.repeat(300) })
      const page = await openPage(screen)
      for (const path of [
        '',
        'agents',
        'freezes',
        `agent?${new URLSearchParams({ issuer: ISSUER, id: LONG_NAME })}`,
      ]) {
        await page.goto(`${url}/admin/${path}`)
        await expectNoOverflow(page)
      }
      vi.spyOn(store, 'list').mockRejectedValue(new Error('down'))
      await page.goto(`${url}/admin/`)
      expect(await page.getByRole('heading').innerText()).toBe('The store is unavailable')
      await expectAccessible(page)
    },
  )
})
