import { readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { memoryStore } from 'trustlatch'
import { generateKey } from 'trustlatch/agent'
import { agentId } from 'trustlatch/formats/agentid'
import { agentPass, createAgentPassCa } from 'trustlatch/formats/agentpass'
import { issueSdJwtVc, sdJwtVc } from 'trustlatch/formats/sd-jwt-vc'
import { describe, expect, it } from 'vitest'
import { serveApp } from '../../../test/support/apps.js'
import { credatToken, dat, draftEnvelope, grant, identity } from '../../formats/test/support/delegations.js'
import { trustScoreToken } from '../../formats/test/support/originals.js'
import { keysOf, party, rootOf, START } from '../../formats/test/support/owners.js'
import { cli, createProject, tempFolder } from './support.js'

const now = () => START * 1000
const ISSUER = 'https://credentials.example.com'
const VCT = `${ISSUER}/agent`
// An API key has nothing to decode, and an OAuth access token is read as any other JWT.
const NAMES = readdirSync(new URL('../../formats/test/entries', import.meta.url))
  .map((file) => file.slice(0, -3))
  .filter((name) => name !== 'api-keys' && name !== 'oauth')

const run = (line, input, options) => cli(line, { input, now, ...options })
const inspect = async (input) => JSON.parse((await run('inspect - --json', input)).stdout)

/** A real request's credential, as it would be copied from a log: its header lines, or the signed body. */
async function capture(name) {
  const entry = await (await import(`../../formats/test/entries/${name}.js`)).create({ now })
  const { headers, body } = await entry.present({ method: 'POST', url: 'https://api.test/data', body: '{}' })
  const lines = [...new Headers(headers)].map(([header, value]) => `${header}: ${value}\r\n`)
  return { text: body ?? lines.join(''), values: body ? [body] : Object.values(headers), agent: entry.agent }
}

describe.each(NAMES)('%s', (format) => {
  it('is recognised by inspect, among its headers or alone', async () => {
    const { text, values, agent } = await capture(format)
    const subject = format === 'agent-keys' ? expect.any(String) : agent.id
    expect(await inspect(text)).toMatchObject({ verified: false, format, subject })
    expect((await run('inspect -', text)).stdout).toMatch(
      new RegExp(`^NOT VERIFIED.*\nformat +${format}\n`, 's'),
    )
    const alone = await Promise.all(values.map((value) => inspect(`\ufeff${value}\r\n`)))
    expect(alone.map((result) => result.format)).toContain(format)
  })

  it('is named by the commands that take only our own tokens', async () => {
    const { text } = await capture(format)
    for (const command of ['verify', 'lint']) {
      const { code, stderr } = await run(`${command} -`, text)
      expect([code, stderr]).toEqual([2, expect.stringContaining(`of the format ${format}. `)])
    }
  })
})

describe('inspect', () => {
  const issue = async (options) => {
    const { privateJwk, publicJwk } = await generateKey()
    return issueSdJwtVc({
      issuer: ISSUER,
      vct: VCT,
      subject: 'bot',
      trustLevel: 'L2',
      privateJwk,
      publicJwk,
      now,
      ...options,
    })
  }

  it('lists disclosures, also of a credential that was wrapped and quoted', async () => {
    const credential = await issue()
    const { stdout } = await run('inspect -', credential)
    expect(stdout).toMatch(/^discloses +trust_level: "L2"$/m)
    expect((await run('inspect -', `VC="${credential.replace(/.{64}/g, '$&\r\n')}"`)).stdout).toBe(stdout)
    expect((await run('inspect -', (await capture('credat')).text)).stdout).toMatch(/^discloses +scopes: /m)
  })

  it('shows the claims of an OAuth access token', async () => {
    const [authorization] = (await capture('oauth')).values
    expect(await inspect(authorization.replace('DPoP ', ''))).toMatchObject({
      verified: false,
      format: 'jwt',
      links: [{ header: { typ: 'at+jwt' }, claims: { client_id: 'billing-app', sub: 'alice' } }],
    })
  })

  it("keeps a credential's text from driving the terminal", async () => {
    const evil = 'a\x1b]0;x\x07\nvalid\u202e\u009b'
    const [owner, holder] = [party(`did:web:${evil}`), party(evil)]
    const disclosure = Buffer.from(JSON.stringify(['salt', evil, evil])).toString('base64url')
    const sdJwt = `${owner.jws({ typ: 'dc+sd-jwt' }, { iss: evil, sub: evil, exp: 1e300 })}~${disclosure}~`
    for (const text of [
      sdJwt,
      credatToken(owner, holder),
      dat(owner, holder),
      draftEnvelope(owner, holder),
    ]) {
      for (const line of ['inspect -', 'inspect - --json']) {
        const { code, stdout } = await run(line, text)
        expect([code, /^valid/m.test(stdout)]).toEqual([0, false])
        expect(stdout).toMatch(/^[ -~\n]+$/)
      }
    }
  })

  it('finds our own token among the headers that sign prints', async () => {
    const project = await createProject()
    const headers = await project.ok(
      `sign https://api.test/ --token ${await project.issue()} --key agent.key`,
    )
    expect(await inspect(headers)).toMatchObject({ format: 'agent-trust', agent: { id: 'bot' } })
  })
})

describe('call', () => {
  const delegated =
    (name, [owner, holder], write) =>
    async () => {
      const factory = Object.values(await import(`../../formats/src/${name}/index.ts`)).find(
        (member) => member.name.toLowerCase() === name.replace('-', ''),
      )
      const format = factory({ roots: [rootOf(owner)], resolveKey: keysOf([holder]) })
      return { format, text: write(owner, holder), holder }
    }
  const pair = (prefix, alg) => [party(`${prefix}:alice`, alg), party(`${prefix}:bot`, alg)]
  const registered = (create) => async () => {
    const [root, holder] = await Promise.all([generateKey('EdDSA'), generateKey('EdDSA')])
    return { holder, ...(await create(root, holder)) }
  }
  const certified = (write) =>
    registered(async (_, { publicJwk }) => {
      const ca = await createAgentPassCa({ name: 'CA', privateJwk: (await generateKey()).privateJwk, now })
      const { certificate } = await ca.issue({ subject: 'bot', trustLevel: 'L2', publicJwk })
      return {
        format: agentPass({ anchors: [{ certificate: ca.certificate, issuer: 'ca' }] }),
        text: write(certificate),
      }
    })

  it.each([
    [
      'credat',
      delegated('credat', pair('did:web:a.example', 'ES256'), (...both) =>
        JSON.stringify({ token: credatToken(...both) }),
      ),
    ],
    [
      'idprova',
      delegated('idprova', pair('did:aid:a.example'), (...both) => `Authorization: IDProva ${dat(...both)}`),
    ],
    ['aae', delegated('aae', pair('did:web:a.example'), draftEnvelope)],
    [
      'agentic-identity',
      delegated('agentic-identity', [identity(), identity()], (...both) =>
        JSON.stringify(grant(...both), null, 2),
      ),
    ],
    ['agentpass', certified((pem) => pem)],
    ['agentpass', certified((pem) => `X-AgentPass-Certificate: ${btoa(pem)}`)],
    [
      'agentid',
      registered(async (root, { publicJwk }) => ({
        format: agentId({ keys: root.publicJwk, resolveKey: () => publicJwk }),
        text: await trustScoreToken(root, now()),
      })),
    ],
    [
      'sd-jwt-vc',
      registered(async ({ privateJwk, publicJwk: keys }, { publicJwk }) => ({
        format: sdJwtVc({ issuers: [{ issuer: ISSUER, keys }], vct: VCT }),
        text: await issueSdJwtVc({
          issuer: ISSUER,
          vct: VCT,
          subject: 'bot',
          trustLevel: 'L2',
          privateJwk,
          publicJwk,
          now,
        }),
      })),
    ],
  ])('is admitted with a credential of %s, as it was saved', async (name, create) => {
    const { format, text, holder } = await create()
    const guard = {
      origin: 'loopback',
      formats: [format],
      store: memoryStore({ now }),
      now,
      requireSignature: true,
    }
    const app = await serveApp('Hono', { guard })
    const cwd = tempFolder()
    writeFileSync(join(cwd, 'key'), JSON.stringify(holder.privateJwk))
    const { code, stderr } = await run(`call ${app.url}/data --token - --key key -d {}`, text, { cwd })
    expect(code, stderr).toBe(0)
    expect(app.calls).toMatchObject([{ agent: { format: name, proof: 'signature' } }])
  })

  it.each(['agent-keys', 'agentid-protocol', 'moltrust', 'web-bot-auth'])(
    'says why it cannot send %s',
    async (format) => {
      const { code, stdout } = await run(
        'sign https://api.test/ --token - --json',
        (await capture(format)).text,
      )
      expect([code, JSON.parse(stdout).error]).toEqual([
        2,
        {
          code: 'outside_format',
          message: expect.stringMatching(`format ${format}\\. (It is|Each request)`),
        },
      ])
    },
  )
})
