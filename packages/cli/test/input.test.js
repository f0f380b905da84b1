import { generateKeyPairSync } from 'node:crypto'
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { parseDate, parseDuration } from '../src/input/time.ts'
import { damageOf, tidyToken } from '../src/input/token.ts'
import { parseLevel } from '../src/input/values.ts'
import { claimsOf, createProject } from './support.js'

const wrap = (text) => text.replace(/.{40}/g, '$&\n')

const SAVED = {
  'as it is': (text) => text,
  CRLF: (text) => `${text}\n`.replaceAll('\n', '\r\n'),
  'a BOM': (text) => `\ufeff${text}`,
  'UTF-16': (text) => Buffer.from(`\ufeff${text}\r\n`, 'utf16le'),
  'UTF-16 with no BOM': (text) => Buffer.from(text, 'utf16le'),
  'big-endian UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'a comment': (text) => `// the agent\n${text}`,
  'wrapped lines': (text) => wrap(text),
  'a JSON string': (text) => JSON.stringify(`${text}\n`),
  'an environment file': (text) => `# the agent\nexport SECRET='${text.replaceAll('\n', '\\n')}'\n`,
}

describe('keys', () => {
  const { privateKey, publicKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' })
  const jwk = privateKey.export({ format: 'jwk' })
  const other = generateKeyPairSync('ed25519').privateKey.export({ format: 'jwk' })
  const pem = (key, type, options) => key.export({ type, format: 'pem', ...options })
  const PARAMETERS = '-----BEGIN EC PARAMETERS-----\nBggqhkjOPQMBBw==\n-----END EC PARAMETERS-----\n'

  it.each([
    ['a JWK', JSON.stringify(jwk, null, 2)],
    ['a JWK edited by hand', JSON.stringify(jwk).replace(/}$/, ',}')],
    ['a JWK Set', JSON.stringify({ keys: [jwk] })],
    ['PKCS#8', pem(privateKey, 'pkcs8')],
    ['SEC1', PARAMETERS + pem(privateKey, 'sec1')],
  ])('reads %s however it was saved', async (_, text) => {
    const project = await createProject()
    project.write('public.pem', pem(publicKey, 'spki'))
    const { keyId } = (await project.json(`inspect ${await project.issue('--key public.pem')}`)).agent
    for (const [how, save] of Object.entries(SAVED)) {
      project.write('saved', save(text))
      expect(await project.ok('sign https://api.test --key saved'), how).toContain(`keyid="${keyId}"`)
    }
  })

  it("reads encrypted PKCS#8, and picks a token's key out of a set", async () => {
    const project = await createProject()
    project.write('locked.pem', pem(privateKey, 'pkcs8', { cipher: 'aes-256-cbc', passphrase: 'pw' }))
    const env = { TRUSTLATCH_PASSPHRASE: 'pw' }
    const token = await project.ok('issue --subject a --level 1 --key locked.pem', { env })
    expect(claimsOf(token).cnf.jwk.x).toBe(jwk.x)
    project.write('set.json', JSON.stringify({ keys: [other, jwk] }))
    const { code, stderr } = await project.run(`sign https://api.test --token ${token} --key set.json`)
    expect([code, stderr.includes('warning')]).toEqual([0, false])
  })

  it('names what is wrong with a key, and shows none of it', async () => {
    const project = await createProject()
    for (const [text, cause] of [
      ['', 'empty'],
      [JSON.stringify(jwk).slice(0, -5), 'cut short'],
      [pem(privateKey, 'pkcs8').slice(0, -40), 'cut short'],
      [pem(privateKey, 'pkcs8').replace(/\n.{8}/, '\n'), 'damaged'],
      [JSON.stringify({ ...jwk, d: other.d }), 'do not make a key'],
      [JSON.stringify({ keys: [jwk, other] }), 'holds 2 keys'],
      [pem(publicKey, 'spki'), 'only a public key'],
      [pem(generateKeyPairSync('ec', { namedCurve: 'P-384' }).privateKey, 'sec1'), 'not a P-256'],
      [await project.issue(), 'it is a token'],
      ['x'.repeat(2 ** 20 + 1), 'larger than'],
    ]) {
      project.write('bad', text)
      const { code, stderr } = await project.run('sign https://api.test --key bad')
      expect([code, stderr]).toEqual([2, expect.stringContaining(cause)])
      expect(stderr).not.toContain(jwk.d)
    }
    const pasted = await project.run(['sign', 'https://api.test', '--key', JSON.stringify(jwk)])
    expect([pasted.code, pasted.stderr.includes(jwk.d)]).toEqual([2, false])
  })
})

describe('tokens', () => {
  it('reads one from an argument, a file or standard input, however it was saved', async () => {
    const project = await createProject()
    const token = await project.issue()
    const expected = await project.json(`inspect ${token}`)
    for (const prefix of ['', 'Bearer ', 'X-Agent-Trust: ', 'authorization: bearer ']) {
      expect(await project.ok(['verify', prefix + token])).toContain('valid')
      for (const [how, save] of Object.entries(SAVED)) {
        project.write('saved', save(prefix + token))
        expect(await project.json('inspect @saved'), prefix + how).toEqual(expected)
      }
    }
    expect(await project.json('inspect -', { input: JSON.stringify({ token }) })).toEqual(expected)
  })

  it('names what is wrong with one, and shows none of it', async () => {
    const project = await createProject()
    const token = await project.issue()
    for (const [argument, cause] of [
      [token.slice(0, 200), 'cut short'],
      [token.slice(0, -10), 'cut short'],
      [`${token}\n${token}`, 'Give one token'],
      [`${token.slice(0, 50)}…`, 'ellipsis'],
      ['@agent.key', 'a key'],
      ['agent.key', 'write @agent.key'],
      ['@missing', 'does not exist'],
      [`@${token}`, 'Cannot read <token>'],
      ['-', 'no token in standard input'],
    ]) {
      const { code, stderr } = await project.run(['inspect', argument])
      expect([code, stderr]).toEqual([2, expect.stringContaining(cause)])
      expect(stderr).not.toContain(token.slice(0, 30))
    }
  })

  it('never throws on arbitrary text', () => {
    fc.assert(
      fc.property(fc.string({ unit: 'binary' }), (text) => typeof damageOf(tidyToken(text)) === 'string'),
    )
  })
})

describe('values', () => {
  it.each(['L2', 'l2', '2', ' 2 '])('reads the level %j', (text) => expect(parseLevel(text)).toBe('L2'))

  it('reads time spans, and does not guess at the rest', () => {
    const spans = ['90', '90s', '15 min', '1h30m', '1.5H', '7 days', '1y']
    expect(spans.map(parseDuration)).toEqual([90, 90, 900, 5400, 5400, 604_800, 31_536_000])
    for (const text of ['1M', '2 months', '0', '-1h', '1,5h', '1.500h', '1h30', '5ms', '999y', '']) {
      expect(() => parseDuration(text), text).toThrow()
    }
  })

  it.each(['2030-01-31', '2030/1/31', '31.01.2030', '1/31/2030', '31st Jan 2030', 'January 31, 2030'])(
    'reads %s as the end of that day in UTC',
    (text) => expect(parseDate(text)).toBe(Date.parse('2030-01-31T23:59:59Z') / 1000),
  )

  it.each([
    ['01/02/2030', 'day or the month'],
    ['30-01-31', 'full year'],
    ['2030-01-31 18:00', 'time zone'],
    ['2030-02-30', 'not a date'],
    ['2030-01-31T25:00Z', 'not a date'],
    ['2030-01-31T10:00+99', 'zone does not exist'],
    ['tomorrow', 'not a date'],
  ])('refuses the date %s', (text, cause) => expect(() => parseDate(text)).toThrow(cause))

  it('agrees with Date on every ISO time and offset', () => {
    const dates = fc.date({ min: new Date('2000'), max: new Date('2200'), noInvalidDate: true })
    fc.assert(
      fc.property(dates, fc.constantFrom('Z', '+05:30', '-08:00'), (date, zone) => {
        const text = date.toISOString().slice(0, 19) + zone
        expect(parseDate(text)).toBe(Date.parse(text) / 1000)
      }),
    )
  })
})
