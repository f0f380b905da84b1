import { cpSync, readdirSync, statSync } from 'node:fs'
import { PrivateKey } from '@trustlatch/core/internal'
import { describe, expect, it } from 'vitest'
import { serveApp } from '../../../test/support/apps.js'
import { claimsOf, createProject } from './support.js'

const EVERYTHING =
  '--scopes a,b:* --scopes c --audience HTTPS://API.test:443/ --score 80 --max-depth 2 --wallets eip155:1:0xab ' +
  '--currency usd --max-amount 19.99 --daily-amount 100 --approval-above 10 --rate 100/m --max-uses 5 ' +
  '--hours 9:00-17:00 --days fri-mon --time-zone Europe/Paris --networks 10.0.0.0/8 --countries FR,DE'

const publishedKids = (project) =>
  JSON.parse(project.read('public/.well-known/agent-trust-keys')).keys.map(({ kid }) => kid)

/** The code of the refusal, by the local state and by what was published. They must agree. */
async function verdict(project, token) {
  await project.ok('publish --out public')
  const local = await project.json(`verify ${token}`)
  expect(await project.json(`verify ${token} --issuer ${project.issuer}`)).toEqual(local)
  return local.valid ? 'valid' : local.code
}

/** The token with other claims, signed by the issuer's own key as a thief of it could. */
function forge(project, token, changes) {
  const { signingKey, keys } = project.state()
  const header = { typ: 'agent-trust+jwt', kid: keys[0].kid }
  return new PrivateKey(signingKey).signJws(header, { ...claimsOf(token), ...changes })
}

function alter(token, changes) {
  const payload = Buffer.from(JSON.stringify({ ...claimsOf(token), ...changes })).toString('base64url')
  return token.split('.').with(1, payload).join('.')
}

describe('issue', () => {
  it('prints the token alone, with each flag as its claim', async () => {
    const project = await createProject()
    const { stdout } = await project.run(`issue --subject bot --level 3 --key agent.key ${EVERYTHING}`)
    expect(stdout).toMatch(/^[\w.-]+\n$/)
    const { d: _, ...jwk } = JSON.parse(project.read('agent.key'))
    const { iat, jti } = claimsOf(stdout)
    expect(claimsOf(stdout)).toEqual({
      iss: project.issuer,
      sub: 'bot',
      aud: 'https://api.test',
      trust_level: 'L3',
      trust_score: 80,
      scope: 'a b:* c',
      cnf: { jwk },
      max_depth: 2,
      wallets: ['eip155:1:0xab'],
      limits: {
        currency: 'USD',
        maxAmount: '19.99',
        dailyAmount: '100',
        approvalAbove: '10',
        rate: { max: 100, perSeconds: 60 },
        maxUses: 5,
        hours: { from: '09:00', to: '17:00', days: [1, 5, 6, 7], timeZone: 'Europe/Paris' },
        networks: ['10.0.0.0/8'],
        countries: ['FR', 'DE'],
      },
      status: { status_list: { idx: 0, uri: `${project.issuer}/.well-known/agent-trust-status` } },
      iat,
      jti,
      exp: iat + 3600,
    })
    expect(claimsOf(await project.issue('--until 2099-01-31')).exp).toBe(
      Date.parse('2099-01-31T23:59:59Z') / 1000,
    )
  })

  it('names the cause of each misuse, and uses no index for it', async () => {
    const project = await createProject()
    for (const [flags, cause] of [
      ['', 'must be bound'],
      ['--key agent.key --level L5', 'L0 to L4'],
      ['--key agent.key --until 01/02/2030', 'ambiguous'],
      ['--key agent.key --until 2020-01-01', 'in the past'],
      ['--key agent.key --until 2099-01-01 --expires-in 1h', 'cannot be used with'],
      ['--key agent.key --max-amount 5', '--currency'],
      ['--key agent.key --max-amount 1,500 --currency USD', 'no comma'],
      ['--key agent.key --days mon', '--hours'],
      ['--key agent.key --wallets ,', 'at least one'],
      ['--key agent.key --networks nowhere', 'CIDR'],
      ['--key agent.key --subject a>b', 'no ">"'],
      ['--audience api.test', 'whole URL'],
      ['--audience https://api.test --max-depth 1', 'needs --key'],
    ]) {
      const result = await project.run(`issue --subject bot --level L2 ${flags}`)
      expect(result, flags).toEqual({ code: 2, stdout: '', stderr: expect.stringContaining(cause) })
    }
    expect(project.state().grants).toEqual([])
  })
})

describe('verify', () => {
  it('refuses what is altered, cut, expired, foreign or for another API', async () => {
    const project = await createProject()
    const token = await project.issue('--audience https://api.test')
    expect(await project.json(`verify ${token} --audience https://api.test`)).toMatchObject({
      valid: true,
      agent: { id: 'bot', trustLevel: 'L2' },
    })
    expect((await project.json(`verify ${token} --audience https://other.test`)).code).toBe('wrong_audience')
    expect(await verdict(project, alter(token, { trust_level: 'L4' }))).toBe('credential_invalid')
    expect(await verdict(project, token.slice(0, -9))).toBe('credential_invalid')
    expect(await verdict(project, await (await createProject()).issue())).toBe('issuer_unknown')
    project.advance(3700)
    expect(await project.run(`verify ${token}`)).toMatchObject({ code: 1 })
    expect(await verdict(project, token)).toBe('credential_expired')
  })

  it("judges a bearer token's credential, and not its limits", async () => {
    const project = await createProject()
    const token = await project.ok(
      'issue --subject b --level 0 --audience https://api.test --networks 10.0.0.0/8',
    )
    expect(await verdict(project, token)).toBe('valid')
    expect(await verdict(project, alter(token, { sub: 'c' }))).toBe('credential_invalid')
  })

  it('fetches nothing that only the token names, and says no when the issuer is down', async () => {
    const project = await createProject()
    const token = await project.issue()
    const asked = []
    const fetch = async (url) => {
      asked.push(url)
      return new Response(null, { status: 404 })
    }
    await project.run(`verify ${alter(token, { iss: 'https://stranger.test' })}`, { fetch })
    await project.run(`verify ${token} --issuer https://other.test`, { fetch })
    expect(asked).toEqual([])
    const down = await project.run(`verify ${token} --issuer ${project.issuer}`, { fetch })
    expect(down.code).toBe(1)
    expect(down.stdout + down.stderr).toMatch(/keys_unavailable.*answered 404/s)
  })
})

describe('renew and revoke', () => {
  it('renews an expired grant as it was, under the current key', async () => {
    const project = await createProject()
    const old = await project.issue(`${EVERYTHING} --expires-in 2h`)
    project.advance(3 * 3600)
    await project.ok('rotate')
    const renewed = await project.ok(`renew ${old}`)
    const { iat, jti } = claimsOf(renewed)
    expect(claimsOf(renewed)).toEqual({ ...claimsOf(old), iat, jti, exp: iat + 7200 })
    expect(await verdict(project, renewed)).toBe('valid')
  })

  it('revokes a grant whole, so that no token of it can revive it', async () => {
    const project = await createProject()
    const [first, other] = [await project.issue(), await project.issue()]
    const second = await project.ok(`renew ${first} --expires-in 1d`)
    expect(await project.json(`revoke ${second}`)).toEqual({ statusIndexes: [0], newlyRevoked: 1 })
    expect(await project.json(`revoke ${first}`)).toEqual({ statusIndexes: [0], newlyRevoked: 0 })
    for (const token of [first, second]) {
      expect(await verdict(project, token)).toBe('revoked')
      expect((await project.json(`renew ${token}`)).error.code).toBe('revoked')
    }
    expect(await verdict(project, other)).toBe('valid')
  })

  it('acts on no token that it did not issue, even with a good signature', async () => {
    const project = await createProject()
    const token = await project.issue()
    const before = project.state()
    const strangers = [
      alter(token, { exp: 9e9 }),
      await forge(project, token, { trust_level: 'L4' }),
      await forge(project, token, { status: undefined }),
      await (await createProject()).issue(),
    ]
    for (const line of strangers.flatMap((stranger) => [`renew ${stranger}`, `revoke ${stranger}`])) {
      expect(await project.run(line)).toMatchObject({ code: 1, stdout: '' })
    }
    expect(project.state()).toEqual(before)
  })

  it('takes no lifetime from a token that was forged with a leaked key', async () => {
    const project = await createProject()
    const token = await project.issue()
    const { iat, exp } = claimsOf(token)
    const changes = [{ exp: exp + 1e9 }, { iat: 1 }, { iat: iat + 1e6, exp: exp + 1e6 }, { iat: undefined }]
    const forgeries = await Promise.all(changes.map((change) => forge(project, token, change)))
    await project.ok('rotate')
    const before = project.state()
    for (const forged of forgeries) {
      expect(await project.run(`renew ${forged}`)).toMatchObject({ code: 1, stdout: '' })
    }
    expect(project.state()).toEqual(before)

    // Later and longer tokens of the grant vouch for no forgery by the old key, and spoil no real token.
    const longer = await project.ok(`renew ${token} --expires-in 50y`)
    expect((await project.run(`renew ${forgeries[0]}`)).code).toBe(1)
    for (const real of [token, longer]) await project.ok(`renew ${real}`)
  })

  it('revokes by subject or index, and says no to a name that it never issued to', async () => {
    const project = await createProject()
    for (const subject of ['a', 'b', 'a', 'c']) await project.issue(`--subject ${subject}`)
    expect((await project.json('status')).needsPublishing).toBe(false)
    expect(await project.ok('revoke --subject a')).toBe('Revoked 2 tokens.')
    expect(await project.ok('revoke --subject a')).toBe('Revoked 0 tokens; 2 already revoked.')
    await project.ok('revoke --index 3')
    expect((await project.run('revoke --subject typo')).code).toBe(1)
    expect((await project.run('revoke')).code).toBe(2)
    expect(await project.json('status')).toMatchObject({
      needsPublishing: true,
      counts: { active: 1, expired: 0, revoked: 3 },
      tokens: [{ subject: 'b', statusIndex: 1 }],
    })
  })
})

it('delegates only what narrows, and revokes a delegation only with its root', async () => {
  const project = await createProject()
  project.write('child.pub', await project.ok('keygen --out child.key --alg eddsa'))
  const line = (token) => `delegate --token ${token} --key agent.key --subject kid --child-key child.pub`
  const parent = await project.issue('--scopes a,b --max-depth 1')
  const chain = await project.ok(`${line(parent)} --scopes a --level l1`)
  expect((await project.json(`verify ${chain}`)).agent).toMatchObject({
    id: 'bot>kid',
    trustLevel: 'L1',
    scopes: ['a'],
  })
  const flags = '--key agent.key --subject kid --child-key child.pub'
  expect(
    await verdict(project, await project.ok(`delegate ${await project.issue('--depth 1')} ${flags}`)),
  ).toBe('valid')
  for (const misuse of [
    `delegate ${flags}`,
    `${line(parent)} ${parent}`,
    `${line(parent)} --scopes c`,
    `${line(parent)} --expires-in 2h`,
    `${line(parent)} --key child.key`,
    line(await project.issue()),
    `renew ${chain}`,
    `revoke ${chain}`,
  ]) {
    expect(await project.run(misuse)).toMatchObject({ code: 2, stdout: '' })
  }
  await project.ok(`revoke ${chain} --force`)
  expect(await verdict(project, chain)).toBe('revoked')
})

describe('rotate', () => {
  it('publishes the old key until its tokens have expired, and forgets its private half', async () => {
    const project = await createProject()
    const token = await project.issue()
    const { d } = project.state().signingKey
    const { kid, previous } = await project.json('rotate --alg EdDSA')
    expect(await verdict(project, token)).toBe('valid')
    expect(publishedKids(project)).toEqual([kid, previous.kid])
    expect(project.read('.trustlatch/state.json')).not.toContain(d)
    project.advance(3700)
    await project.ok('publish --out public')
    expect(publishedKids(project)).toEqual([kid])
  })

  it('withdraws a compromised key for good, and revokes its tokens for those who pinned it', async () => {
    const project = await createProject()
    const older = await project.issue()
    await project.ok('rotate')
    const token = await project.issue()
    await project.ok('keys export --private --out leaked.key')
    const { previous } = await project.json('rotate --compromised')
    expect(await verdict(project, token)).toBe('credential_invalid')
    expect(await verdict(project, older)).toBe('valid')
    expect(publishedKids(project)).not.toContain(previous.kid)
    expect((await project.json('status --all')).tokens.map(({ standing }) => standing)).toEqual([
      'active',
      'revoked',
    ])
    expect((await project.json(`renew ${token}`)).error.code).toBe('key_compromised')
    expect((await project.json('keys import leaked.key')).error.code).toBe('key_compromised')

    const { keys } = await project.json('keys list')
    expect(keys.map(({ standing }) => standing)).toEqual(['signing', 'compromised', 'retiring'])
    await project.ok(`rotate --compromised --kid ${keys[2].kid}`)
    expect(await verdict(project, older)).toBe('credential_invalid')
  })
})

it('makes a running API drop a compromised key as soon as it fetches the status list', async () => {
  const project = await createProject()
  const app = await serveApp('Express 5', { guard: project.guard() })
  const call = (token) => project.json(`call ${app.url}/data --token ${token} --key agent.key`)
  const token = await project.issue()
  const forged = await forge(project, token, { status: undefined })
  expect([(await call(token)).status, (await call(forged)).status]).toEqual([200, 200])
  await project.ok('rotate --compromised')
  await project.ok('publish --out public')
  project.advance(61)
  expect([(await call(token)).status, (await call(forged)).status]).toEqual([401, 401])
  expect(app.calls).toHaveLength(2)
  expect((await call(await project.issue())).status).toBe(200)
})

describe('publish', () => {
  it('writes two files with no private part, that a web server can read', async () => {
    const project = await createProject()
    const names = readdirSync(project.path('public/.well-known'))
    expect(names).toEqual(['agent-trust-keys', 'agent-trust-status'])
    expect(project.read('public/.well-known/agent-trust-keys')).not.toContain('"d"')
    expect(statSync(project.path('public/.well-known/agent-trust-keys')).mode & 0o777).toBe(
      0o644 & ~process.umask(),
    )
    expect((await project.run('publish --out .')).stderr).toContain('private state is inside')
  })

  it("replaces neither another issuer's files nor newer revocations without --force", async () => {
    const project = await createProject()
    const token = await project.issue()
    cpSync(project.path('.trustlatch'), project.path('backup'), { recursive: true })
    await project.ok(`revoke ${token}`)
    await project.ok('publish --out public')
    expect((await project.json('publish --out public --dir backup')).error.message).toContain(
      'revokes index 0',
    )
    await project.ok('init --issuer https://other.test --dir other')
    expect((await project.json('publish --out public --dir other')).error.message).toContain('does not know')
    expect((await project.json(`verify ${token} --issuer ${project.issuer}`)).code).toBe('revoked')
    await project.ok('publish --out public --dir other --force')
  })
})

it('exports keys, and imports one as the signing key', async () => {
  const project = await createProject()
  const { kid } = await project.json('status')
  expect(JSON.parse(await project.ok('keys export')).keys).toMatchObject([{ kid, alg: 'ES256' }])
  expect(await project.ok('keys export --pem')).toMatch(/^-----BEGIN PUBLIC KEY/)
  expect(await project.run('keys export --private')).toMatchObject({ code: 2, stdout: '' })
  await project.ok('keys export --private --pem --out issuer.pem')
  expect(statSync(project.path('issuer.pem')).mode & 0o777).toBe(0o600)

  const other = await createProject()
  const token = await other.issue()
  expect(await other.json(`keys import ${project.path('issuer.pem')}`)).toEqual({ kid })
  expect(await verdict(other, token)).toBe('valid')
  expect(await verdict(other, await other.issue())).toBe('valid')
})
