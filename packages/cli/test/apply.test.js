import { describe, expect, it } from 'vitest'
import { ok, startAuthority } from '../../authority/test/support.js'
import { cli, tempFolder } from './support.js'

const APPLY = 'enrol --apply --key agent.key --name Acme --contact ops@acme.example --json --authority'
const METADATA = '/.well-known/oauth-protected-resource'

it("applies at the authority's own URL, and tells the decision when it is run again", async () => {
  const { url, admin } = await startAuthority({ signup: 'review' }, { now: Date.now })
  const cwd = tempFolder()
  async function apply(at) {
    const { code, stdout } = await cli(`${APPLY} ${at}`, { cwd })
    return { code, ...JSON.parse(stdout) }
  }
  const { id, ...first } = await apply(url)
  expect(first).toMatchObject({ code: 0, authority: url, state: 'pending' })
  await ok(admin('POST', `/v1/applications/${id}/reject`))
  expect(await apply(`${url}/apply`)).toMatchObject({ code: 1, id, state: 'rejected' })
})

describe('finding the authority', () => {
  /** Applies at an API that answers as `replies` says. Gives the exit code and the URL that got the application. */
  async function applyAt(replies) {
    let appliedAt
    async function fetch(url, { method }) {
      if (method !== 'POST') return replies[url]?.() ?? new Response(null, { status: 404 })
      appliedAt = url
      return Response.json({ id: 'agt_1', state: 'pending' }, { status: 202 })
    }
    const { code } = await cli(`${APPLY} https://api.test/orders`, { cwd: tempFolder(), fetch })
    return [code, appliedAt]
  }
  const document = (members) => () => Response.json({ agent_trust: members })
  const challenge = (header) => () =>
    new Response(null, { status: 401, headers: { 'www-authenticate': header } })
  const FOUND = [0, 'https://trust.test/v1/applications']

  it.each([
    [{ enrol: 'https://trust.test' }, FOUND],
    [{ enrol: 'https://trust.test/apply', issuers: ['https://other.test'] }, FOUND],
    [{ issuers: ['https://trust.test'] }, FOUND],
    [{ issuers: ['https://trust.test', 'https://other.test'] }, [1, undefined]],
    [{ enrol: 'http://trust.test' }, [1, undefined]],
    [{ enrol: 'http://127.0.0.1:8787' }, [1, undefined]],
    ...['localhost.', 'trust.localhost', '0.0.0.0', '[::]', '[::ffff:127.0.0.1]', '[::ffff:0.0.0.0]'].map(
      (host) => [{ enrol: `https://${host}` }, [1, undefined]],
    ),
    [{ enrol: 5 }, [1, undefined]],
  ])('from %j gives %j', async (members, result) => {
    expect(await applyAt({ [`https://api.test${METADATA}`]: document(members) })).toEqual(result)
  })

  it("follows a 401's link, and sends nothing to an API that has none", async () => {
    const linked = {
      'https://api.test/orders': challenge(`AgentTrust resource_metadata="https://api.test/v2${METADATA}"`),
      [`https://api.test/v2${METADATA}`]: document({ enrol: 'https://trust.test' }),
    }
    expect(await applyAt(linked)).toEqual(FOUND)
    expect(await applyAt({ 'https://api.test/orders': challenge('AgentTrust') })).toEqual([1, undefined])
  })
})

it.each(['', '--apply --name Acme', '--apply --code tlc_1 --name Acme --contact x'])(
  'takes "%s" as misuse',
  async (flags) => {
    const fetch = () => expect.unreachable()
    const { code, stderr } = await cli(`enrol --authority https://trust.test --key agent.key ${flags}`, {
      cwd: tempFolder(),
      fetch,
    })
    expect([code, stderr]).toEqual([2, expect.stringContaining('--apply')])
  },
)
