import { createHash, createPrivateKey, sign } from 'node:crypto'
import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { calculateJwkThumbprint } from 'jose'
import { describe, expect, it } from 'vitest'
import { listen } from '../../../test/support/http.js'
import { createWorld } from '../../../test/support/world.js'
import { cli, tempFolder } from './support.js'

const world = await createWorld()
const agent = await world.agent({ maxDepth: 1 })
const keyid = await calculateJwkThumbprint(agent.key.publicJwk)
const BODY = '{"item":"thé"}'

/** A raw request by a signer that can be told to get things wrong. */
function rawRequest({
  target = '/api/orders',
  host = 'api.example.com:8443',
  signed,
  edit = String,
  der,
  created = 1e9,
  signedBody = BODY,
  body = BODY,
} = {}) {
  const headers = {
    'x-agent-trust': agent.token,
    'content-digest': `sha-256=:${createHash('sha256').update(signedBody).digest('base64')}:`,
    'content-type': 'application/json; charset=utf-8',
  }
  const [path, query = ''] = target.split('?')
  const derived = { '@method': 'POST', '@authority': host, '@path': path, '@query': `?${query}` }
  const lines = Object.entries({ ...derived, ...headers, ...signed }).filter(
    ([, value]) => value !== undefined,
  )
  const names = lines.map(([name]) => `"${name}"`).join(' ')
  const input = `(${names});created=${created};nonce="${'n'.repeat(16)}";keyid="${keyid}";tag="agent-trust"`
  const base = [...lines, ['@signature-params', input]]
    .map(([name, value]) => `"${name}": ${value}`)
    .join('\n')
  const key = createPrivateKey({ key: agent.key.privateJwk, format: 'jwk' })
  const bytes = sign('sha256', Buffer.from(edit(base)), { key, dsaEncoding: der ? 'der' : 'ieee-p1363' })
  return [
    `POST ${target} HTTP/1.1`,
    `Host: ${host}`,
    ...Object.entries(headers).map(([name, value]) => `${name}: ${value}`),
    `Agent-Signature: input=${input}, sig=:${bytes.toString('base64')}:`,
    `Content-Length: ${Buffer.byteLength(body)}`,
    '',
    body,
  ].join('\r\n')
}

const explain = (input, ...flags) => cli(['explain', '-', ...flags], { input })

describe('explain', () => {
  it.each([
    ['der', 'DER', { der: true }],
    ['final_line_feed', 'line feed', { edit: (base) => `${base}\n` }],
    ['crlf', 'CRLF', { edit: (base) => base.replaceAll('\n', '\r\n') }],
    ['missing_port', 'port is missing', { signed: { '@authority': 'api.example.com' } }],
    [
      'other_port',
      'default port',
      { host: 'api.example.com', signed: { '@authority': 'api.example.com:443' } },
    ],
    [
      'other_port',
      'origin option',
      { host: 'api.example.com', signed: { '@authority': 'api.example.com:8443' } },
    ],
    ['missing_prefix', 'prefix is missing', { signed: { '@path': '/orders' } }],
    ['stripped_prefix', 'prefix was removed', { target: '/orders', signed: { '@path': '/api/orders' } }],
    ['decoded_path', 'escapes', { target: '/a%20b', signed: { '@path': '/a b' } }],
    ['decoded_by_proxy', 'proxy decoded', { target: '/users/a@b', signed: { '@path': '/users/a%40b' } }],
    ['query_in_path', 'does not belong', { target: '/a?b=$1', signed: { '@path': '/a?b=$1' } }],
    ['empty_query', 'empty "@query"', { signed: { '@query': '' } }],
    ['missing_question_mark', 'leading "?"', { target: '/a?b=1', signed: { '@query': 'b=1' } }],
    ['lower_case_method', 'lower case', { signed: { '@method': 'post' } }],
    ['other_method', 'signed a GET', { signed: { '@method': 'GET' } }],
    ['final_slash', 'final slash', { signed: { '@path': '/api/orders/' } }],
    ['missing_query', 'final URL', { target: '/a?b=1', signed: { '@query': '?' } }],
    ['added_parameter', 'gained c=2&d=3 ', { target: '/a?b=1&c=2&d=3', signed: { '@query': '?b=1' } }],
    ['added_parameter', 'gained b=1 ', { target: '/a?b=1&c=2', signed: { '@query': '?c=2' } }],
    ['changed_content_type', 'as application/json,', { signed: { 'content-type': 'application/json' } }],
    ['reserialised_body', 'a space after', { signedBody: '{"a": "b,c", "d": 1}', body: '{"a":"b,c","d":1}' }],
    ['reserialised_body', 'no spaces', { body: '{ "item": "thé" }' }],
    ['reserialised_body', 'inside this JSON string', { body: JSON.stringify(BODY) }],
  ])('names %s (%s), and no other mistake', async (name, words, mistake) => {
    const request = rawRequest(mistake)
    const { code, stdout } = await explain(request)
    expect([code, stdout.trim().split('\n').length]).toEqual([1, 2])
    expect(stdout).toContain(words)
    expect(JSON.parse((await explain(request, '--json')).stdout)).toMatchObject({
      valid: false,
      mistakes: [{ name }],
    })
  })

  it.each([
    ['other_host', 'https://orders.internal'],
    ['doubled_prefix', 'https://api.example.com:8443/api'],
  ])('names %s if the origin is %s', async (name, origin) => {
    const { stdout } = await explain(rawRequest(), '--origin', origin, '--json')
    expect(JSON.parse(stdout).mistakes).toMatchObject([{ name }])
  })

  it("names both keys if another key than the token's signed", async () => {
    const { key } = await world.agent()
    const headers = await world.identity(agent.token, key).sign({ url: 'https://api.example.com/a' })
    const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}`)
    const { stdout } = await explain(['GET https://api.example.com/a', ...lines].join('\n'))
    expect(stdout).toContain(`"keyid" is ${await calculateJwkThumbprint(key.publicJwk)}`)
    expect(stdout).toContain(`key is ${keyid}`)
  })

  it('names several mistakes that were made together', async () => {
    const request = rawRequest({
      der: true,
      edit: (base) => `${base}\n`,
      signed: { '@method': 'post', '@query': '' },
    })
    const { mistakes } = JSON.parse((await explain(request, '--json')).stdout)
    expect(mistakes.map(({ name }) => name)).toEqual([
      'der',
      'lower_case_method',
      'empty_query',
      'final_line_feed',
    ])
  })

  it('shows the expected text, without the token, when no usual mistake helps', async () => {
    const { code, stdout } = await explain(rawRequest({ signed: { '@path': '/elsewhere' } }))
    expect(code).toBe(1)
    expect(stdout).toMatch(/None of the usual.*"@path": \/api\/orders\n/s)
    expect(stdout).not.toContain(agent.token)
  })

  it.each([
    ['Content-Digest', rawRequest().replace('item', 'meti')],
    ['must cover "@query"', rawRequest({ signed: { '@query': undefined } })],
    ['milliseconds', rawRequest({ created: 1e12 })],
    ['no Agent-Signature', rawRequest().replace(/Agent-Signature.*\r\n/, '')],
    ['structured dictionary', rawRequest().replace('input=', 'input ')],
  ])("gives a verifier's other reasons: %s", async (words, request) => {
    const { code, stdout, stderr } = await explain(request)
    expect([code, stdout + stderr]).toEqual([1, expect.stringContaining(words)])
  })

  const valid = rawRequest()
  const withoutLength = valid.replace(/Content-Length.*\r\n/, '')

  it.each([
    ['as it was sent', valid],
    ['with LF, and a line break at the end', `${valid.replaceAll('\r\n', '\n')}\n`],
    ['after a byte order mark and an empty line', `\ufeff\n${valid}`],
    ['in UTF-16', Buffer.from(`\ufeff${valid}`, 'utf16le')],
    ['without Content-Length', `${withoutLength}\n`],
    ['with an absolute target', valid.replace(' /api', ' https://api.example.com:8443/api')],
    [
      'in chunks',
      withoutLength.replace(
        `\r\n${BODY}`,
        `Transfer-Encoding: chunked\r\n\r\n1\r\n{\r\ne\r\n${BODY.slice(1)}\r\n0\r\n\r\n`,
      ),
    ],
  ])('finds an old request valid %s', async (_, request) => {
    expect(await explain(request)).toMatchObject({ code: 0, stdout: 'valid\n' })
  })

  it("reads what a delegate's agent.fetch really sent, and notices a rebuilt query", async () => {
    const server = createServer()
    const sending = (await agent.child()).fetch(`${await listen(server)}/orders?ids=1,2`)
    const [socket] = await once(server, 'connection')
    const sent = String((await once(socket, 'data'))[0])
    socket.end('HTTP/1.1 204 No Content\r\n\r\n')
    await sending
    expect((await explain(sent)).code).toBe(0)
    expect((await explain(sent.replace('1,2', '1%2C2'))).stdout).toContain('rebuiltQuery')
  })

  it('takes the public URL and the key from flags', async () => {
    const signed = { '@authority': 'example.com', '@path': '/shop/api/orders', 'x-agent-trust': undefined }
    const request = rawRequest({ signed }).replace(/x-agent-trust: .*\r\n/, '')
    const keyFile = join(tempFolder(), 'agent.pub')
    writeFileSync(keyFile, JSON.stringify(agent.key.publicJwk))
    expect(await explain(request)).toMatchObject({ code: 2, stderr: expect.stringContaining('--key') })
    expect((await explain(request, '--key', keyFile, '--origin', 'https://example.com/shop')).code).toBe(0)
  })

  it.each([
    ['must begin with', ''],
    ['must begin with', agent.token],
    ['line 3', valid.replace('x-agent-trust:', 'x-agent-trust')],
    ['Host', valid.replace(/Host.*\r\n/, '')],
    ['Save the whole request', valid.slice(0, -3)],
  ])('exits with 2 for what it cannot read, and repeats none of it: %s', async (words, request) => {
    const { code, stderr } = await explain(request)
    expect([code, stderr]).toEqual([2, expect.stringContaining(words)])
    expect(stderr).not.toContain('eyJ')
  })
})
