import { createTestIssuer } from 'trustlatch/testing'
import { beforeAll, expect, it } from 'vitest'
import { describeHeavy, heavyPath } from '../../support/heavy.js'
import { send } from '../../support/http.js'
import { createProject, recipe, trustModule } from '../../support/recipes.js'

const NEXT = heavyPath('next', 'node_modules/next/dist/bin/next')
const BASE_PATH = '/shop'

const QUERIES = [
  'page=2',
  'q=green+tea',
  'q=green%20tea',
  'ids=1,2',
  'from=10:00',
  'all',
  'a=1&b=2&a=3',
  'q=%C3%A9%2B~',
]

describeHeavy('next', 'the Next.js recipe of docs/hosts.md, built with the packed tarball', () => {
  const project = createProject('next')
  let issuer
  let url

  beforeAll(async () => {
    issuer = await createTestIssuer()
    await project.installTarball()
    const config = { basePath: BASE_PATH, turbopack: { root: heavyPath('next') } }
    const options = { ...issuer.options, origin: issuer.options.origin + BASE_PATH }
    project.write({
      ...Object.fromEntries(
        ['app/guard.ts', 'app/accounts/[id]/charges/route.ts'].map((file) => [file, recipe(file)]),
      ),
      'trust.js': trustModule({ options }),
      'next.config.js': `export default ${JSON.stringify(config)}`,
    })
    await project.run(process.execPath, [NEXT, 'build'])
    url = await project.start([NEXT, 'start', '--hostname', '127.0.0.1', '--port', '0'])
  }, 400_000)

  async function call(agent, path, { sentPath = path, sent, ...init } = {}) {
    const headers = await agent.sign({ ...init, url: `${BASE_PATH}/accounts${path}` })
    return send(url, {
      ...init,
      target: `${BASE_PATH}/accounts${sentPath}`,
      headers,
      body: sent ?? init.body,
    })
  }
  const charge = (value) => ({
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: `{ "value": "${value}" }`,
  })
  const codeOf = async (response) => (await (await response).json()).code

  it.each(QUERIES)('admits the query ?%s', async (query) => {
    const response = await call(await issuer.agent(), `/main/charges?${query}`)
    expect((await response.json()).toSorted()).toEqual([...new URLSearchParams(query)].toSorted())
  })

  it('admits an escaped path, and HEAD', async () => {
    const agent = await issuer.agent()
    expect((await call(agent, '/a%40b%2Fc/charges')).status).toBe(200)
    expect((await call(agent, '/main/charges', { method: 'HEAD' })).status).toBe(200)
  })

  it('refuses a changed query, a changed body, too low a level and no credential', async () => {
    const agent = await issuer.agent({ trustLevel: 'L1' })
    const codes = [
      call(agent, '/main/charges?ids=1,2', { sentPath: '/main/charges?ids=1,3' }),
      call(agent, '/main/charges', { ...charge(1), sent: charge(9).body }),
      call(agent, '/main/charges', charge(1)),
      send(url, { target: `${BASE_PATH}/accounts/main/charges` }),
    ].map(codeOf)
    expect(await Promise.all(codes)).toEqual([
      'signature_invalid',
      'signature_invalid',
      'trust_too_low',
      'credential_missing',
    ])
  })

  it('counts a signed POST, and returns its amount after notFound()', async () => {
    const limits = { currency: 'USD', dailyAmount: '100' }
    const agent = await issuer.agent({ subject: 'payer', trustLevel: 'L2', limits })
    expect((await call(agent, '/other/charges', charge(60))).status).toBe(404)
    expect(await (await call(agent, '/main/charges', charge(60))).json()).toEqual({
      by: 'payer',
      value: '60',
    })
    expect(await codeOf(call(agent, '/main/charges', charge(60)))).toBe('limit_exceeded')
  })
})
