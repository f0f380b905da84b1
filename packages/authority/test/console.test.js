// The console's flows in Chromium. TRUSTLATCH_SCREENSHOTS names a folder for pictures of each page.
import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { request } from 'node:http'
import { createServer } from 'node:https'
import { join } from 'node:path'
import { generateKey } from 'trustlatch/agent'
import { expect, it } from 'vitest'
import {
  describeInBrowser,
  expectAccessible,
  expectNoOverflow,
  openPage,
  SCREENS,
  screenshot,
} from '../../../test/support/browser.js'
import { listen } from '../../../test/support/http.js'
import {
  ADMIN_KEY,
  claimsOf,
  describeDatabases,
  ok,
  scratch,
  solanaWallet,
  startAuthority,
} from './support.js'

const HOSTILE = [
  '<script>document.title="taken"</script>',
  '"><img src=x onerror=alert(1)>',
  "</title></option></textarea>' autofocus onfocus='alert(1)",
  'W'.repeat(100),
  'مرحبا &amp; 请求 {{7*7}}',
]
const SETTINGS = { signup: 'review', levels: { L3: { maxAmount: '2500', approvalAbove: '1000' } } }
const SLOW = { timeout: 400_000 }

/** A person at a browser. With `audits`, each page that they look at is checked by axe-core and photographed. */
function personAt(page, screen, audits) {
  const text = (selector = 'main') => page.locator(selector).first().innerText()
  const fill = (label, value) => page.getByLabel(label).first().fill(value)
  async function follow(role, name) {
    await Promise.all([
      page.waitForEvent('load'),
      page.getByRole(role, { name, exact: true }).first().click(),
    ])
  }
  const press = (name) => follow('button', name)
  return {
    ...{ page, text, fill, press },
    async go(...names) {
      for (const name of names) await follow('link', name)
    },
    async signIn(key) {
      await fill('API key', key)
      await press('Sign in')
    },
    async look(name) {
      expect(await page.locator('script, img[src=x], [onerror], [onfocus]').count(), name).toBe(0)
      await expectNoOverflow(page)
      if (!audits) return
      await expectAccessible(page)
      await screenshot(page, `authority-${name}-${screen.name}`)
    },
  }
}

async function strangerApplies({ page, go, fill, press, text, look }, world, url) {
  const keys = await generateKey()
  await page.goto(url)
  await look('directory')
  await fill('Name, capability', 'refund')
  await press('Search')
  await go('refund-bot')
  expect(await page.locator('main img').evaluate((image) => image.naturalWidth)).toBe(160)
  await look('listing')
  await go('Apply')
  await fill('Name', 'Acme Travel')
  await fill('Contact', 'ops@acme.example')
  await fill('public JWK', 'not a key')
  await press('Apply')
  await look('apply')
  await fill('public JWK', JSON.stringify(keys.publicJwk))
  await press('Apply')
  await look('application')
  return world.agentOf({ id: await text('.copyable') }, keys)
}

async function adminAccepts({ page, go, fill, press, text, look, signIn }, agent, url) {
  await page.goto(`${url}/console/applications`)
  await signIn('wrong')
  await look('sign-in')
  await signIn(ADMIN_KEY)
  await look('applications')
  await go('Accept: Acme Travel')
  await fill('Scopes', 'read, pay:charge')
  await look('accept')
  await press('Accept')
  const ownerKey = await text('.copyable')
  await look('owner')
  await go('Go to the agent', 'Set the level')
  await page.getByLabel('Level').selectOption('L3')
  await fill('Reason', 'Card on file')
  await look('level')
  await press('Set the level')
  expect(claimsOf(await agent.token())).toMatchObject({ trust_level: 'L3', scope: 'read pay:charge' })
  return ownerKey
}

async function adminRunsTheFleet({ page, go, fill, press, text, look }, world) {
  await go('Owners', 'Add owner')
  await fill('Name', HOSTILE[1])
  await Promise.all([page.waitForURL(/done=/), page.getByRole('button', { name: 'Add owner' }).dblclick()])
  await page.reload()
  expect(await text('.copyable')).toMatch(/^tlo_/)
  expect((await ok(world.admin('GET', '/v1/owners?q=onerror'))).items).toHaveLength(1)
  await go('Suspend')
  await look('suspend-owner')
  await press('Suspend')
  await go('Owners')
  await look('owners')
  await go('Agents')
  expect(await page.locator('tbody a').allInnerTexts()).toEqual(expect.arrayContaining(HOSTILE))
  await look('agents')
  await go('Fleet')
  await look('fleet')
  await go('Keys', 'Rotate early')
  await press('Rotate early')
  await look('signing-keys')
  await go('Replace at once')
  await press('Replace every key and end every token')
  expect(await page.locator('tbody tr').count()).toBe(1)
  await go('Reports')
  await look('reports')
  await go('Uphold: refund-bot')
  await press('Uphold')
  await go('Trail')
  await look('trail')
  await press('Sign out')
}

async function ownerManagesAgents({ page, go, fill, press, text, look, signIn }, world, agent, ownerKey) {
  await signIn(ownerKey)
  await go('Enrol')
  await fill('Name', HOSTILE[2])
  await look('enrol')
  await press('Enrol')
  await look('code')
  const { privateJwk, publicJwk } = await generateKey()
  const [code] = /tlc_\S+/.exec(await text('.copyable'))
  await ok(world.signed(privateJwk, '/v1/enrol', { code, publicJwk }))
  await ok(agent.prove(await solanaWallet()))
  await go('Agents')
  await fill('Name, id or owner', agent.id)
  await press('Search')
  await go('Acme Travel', 'Edit')
  await fill('Daily cap', 'lots')
  await page.getByLabel('public directory').check()
  await press('Save')
  await expect.poll(() => page.evaluate(() => document.activeElement.name)).toBe('dailyCap')
  await look('edit')
  await fill('Daily cap', '$1,000')
  await press('Save')
  expect(await ok(world.admin('GET', agent.path))).toMatchObject({ dailyCap: '1000', listed: true })
  await look('agent')
  await go('Replace the key')
  await fill('New public JWK', JSON.stringify(publicJwk))
  await look('replace-key')
  await press('Replace the key')
  for (const [link, button] of [['Suspend'], ['Resume'], ['Revoke', 'Revoke for good']]) {
    await go(link)
    await fill('Reason', HOSTILE[0])
    await press(button ?? link)
  }
  expect(await text('tbody tr')).toContain(HOSTILE[0])
  expect(await ok(world.admin('GET', agent.path))).toMatchObject({
    status: 'revoked',
    publicJwk,
    wallets: [],
  })
}

async function runEveryFlow(person, world, url) {
  const other = await world.owner({ name: 'Billing team', vouched: true })
  let listed
  for (const name of [...HOSTILE, 'invoice-reader', 'refund-bot']) {
    world.clock.advance(86_400)
    listed = await other.agent({ name, listed: true, capabilities: ['invoicing'] })
  }
  await listed.token()
  await ok(other.call('POST', '/v1/reports', { agentId: listed.id, summary: HOSTILE[0] }))
  const agent = await strangerApplies(person, world, url)
  const ownerKey = await adminAccepts(person, agent, url)
  await adminRunsTheFleet(person, world)
  await ownerManagesAgents(person, world, agent, ownerKey)
}

/** Ends TLS and passes requests on over http, with a `Host` that is not the public one. */
async function startTlsProxy(upstream) {
  const [key, cert] = ['key.pem', 'cert.pem'].map((name) => join(scratch(), name))
  const make = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -subj /CN=localhost'
  execFileSync('openssl', [...make.split(' '), '-keyout', key, '-out', cert], { stdio: 'ignore' })
  const server = createServer({ key: readFileSync(key), cert: readFileSync(cert) }, (incoming, outgoing) => {
    const { host: _, ...headers } = { ...incoming.headers, 'x-forwarded-for': incoming.socket.remoteAddress }
    const forwarded = request(upstream() + incoming.url, { method: incoming.method, headers }, (reply) =>
      reply.pipe(outgoing.writeHead(reply.statusCode, reply.headers)),
    )
    incoming.pipe(forwarded.on('error', () => outgoing.destroy()))
  })
  return (await listen(server)).replace('http:', 'https:')
}

describeInBrowser('the console in a browser', () => {
  describeDatabases('takes a customer from applying to revocation', (storage) => {
    it.each(SCREENS)('on a $name', SLOW, async (screen) => {
      const database = await storage()
      const world = await startAuthority({ ...database, ...SETTINGS })
      // The pages are the same on both databases, so one audit is enough.
      await runEveryFlow(personAt(await openPage(screen), screen, !database.databaseUrl), world, world.url)
    })
  })

  it.each(SCREENS)('does the same behind a TLS proxy, on a $name', SLOW, async (screen) => {
    const issuer = await startTlsProxy(() => world.url)
    const world = await startAuthority({ ...SETTINGS, issuer, proxies: 1 })
    const page = await openPage(screen, { ignoreHTTPSErrors: true })
    await runEveryFlow(personAt(page, screen, false), world, issuer)
    expect(page.url().startsWith(issuer)).toBe(true)
    expect(await page.context().cookies()).toMatchObject([
      { name: '__Host-session', secure: true, httpOnly: true, sameSite: 'Strict' },
    ])
  })
})
