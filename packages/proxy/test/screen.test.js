import { Readable } from 'node:stream'
import { gzipSync } from 'node:zlib'
import { expect, it } from 'vitest'
import { expectRefusal } from '../../../test/support/http.js'
import { createBodyFilter, screenBody } from '../src/http/method-override.ts'
import { bearer, JSON_TYPE, startProxy } from './support.js'

const FORM = { 'content-type': 'application/x-www-form-urlencoded' }
const MULTIPART = { 'content-type': 'multipart/form-data; boundary=x' }
const part = (disposition, value = 'DELETE') =>
  `--x\r\nContent-Disposition: form-data; ${disposition}\r\n\r\n${value}\r\n`
const post = (headers, body) => ['/', { method: 'POST', headers, body }]

const OVERRIDING_BODIES = [
  [FORM, 'a=1&_method=DELETE'],
  [FORM, '%5Fme%74hod=DELETE'],
  [FORM, 'a=1&+++.method=DELETE'],
  [FORM, '[_method]=DELETE'],
  [{}, '_method=DELETE'],
  [MULTIPART, `${part('name="_method"')}--x--`],
  [MULTIPART, `${part(`${' '.repeat(500)}name = _method`)}--x--`],
  [MULTIPART, `${part("name*=utf-8''%5Fmethod")}--x--`],
  [JSON_TYPE, '{"a":1, "\\u005fmethod" : "DELETE"}'],
]

const REFUSED = [
  ...['/a/../b', '/a/.', '/a/%2e%2E/b', '/a/..;x/b', '/a/..%2Fb', '/a/%252e%252e/b', '/a%5C..%5Cb'].map(
    (target) => [target],
  ),
  ...[
    '//a',
    '/a//b',
    '/a\\b',
    '/a#b',
    '/a?b#c',
    '/a%0a',
    '/a%00',
    '/%zz',
    '/%u0061',
    '*',
    'http://api.example.com/a',
  ].map((target) => [target]),
  ...['?_method=PUT', '?a=1;_METHOD=PUT', '?%5fmethod=PUT', '?_method[]=PUT'].map((query) => [`/a${query}`]),
  ...[
    'X-HTTP-Method-Override',
    'x_http_method_override',
    'X-HTTP-Method',
    'X-Method-Override',
    'X-Original-URL',
    'X_Rewrite_URL',
  ].map((name) => ['/', { headers: { [name]: 'DELETE' } }]),
  ['/', { headers: { connection: 'upgrade', upgrade: 'h2c, WebSocket' } }],
  post({ 'transfer-encoding': 'gzip, chunked' }, ['a']),
  post({ ...FORM, 'content-encoding': 'gzip' }, gzipSync('_method=DELETE')),
  post({ 'content-type': `${FORM['content-type']}; charset=utf-16` }, 'a=1'),
  ...OVERRIDING_BODIES.map(([headers, body]) => post(headers, body)),
  post(FORM, ['a=1&_me', 'thod=DELETE']),
  post(FORM, `a=${'x'.repeat(300_000)}&_method=DELETE`),
]

it.each([
  ['an anonymous caller on a public route', { routes: [{ path: '/*', public: true }] }, () => ({})],
  ['an agent', {}, bearer],
  ['an agent in observe mode', { mode: 'observe' }, bearer],
])('refuses from %s what could reach another handler', async (_, settings, identify) => {
  const proxy = await startProxy(settings)
  const credential = await identify()
  for (const [target, options] of REFUSED) {
    const response = await proxy.call(target, { ...options, headers: { ...options?.headers, ...credential } })
    expect(response.status, JSON.stringify([target, options]).slice(0, 200)).toBe(400)
    await expectRefusal(proxy, response, 400, 'malformed_request')
  }
  expect(proxy.calls).toEqual([])
})

it('passes what only looks like those', async () => {
  const proxy = await startProxy({ routes: [{ path: '/*', public: true }] })
  for (const request of [
    ['/.well-known/a..b/...'],
    ['/a?payment_method=card&next=//a/../b%3Fc=1%26_method%3DPUT'],
    post(FORM, 'payment_method=card&note=_method&items[0].method=a'),
    post(MULTIPART, `${part('name="page"', '<input type="hidden" name="_method">')}--x--`),
    post(JSON_TYPE, '{"payment_method":"card","note":"{\\"_method\\":1}","keys":["a","_method"]}'),
  ]) {
    expect(await proxy.status(...request), JSON.stringify(request)).toBe(200)
  }
})

it.each(OVERRIDING_BODIES)(
  'finds an override wherever a large body is cut into chunks (%j, %#)',
  async (type, body) => {
    const syntax = await screenBody({
      method: 'POST',
      incoming: { headers: { ...type, 'content-length': '1000000' } },
    })
    for (let size = 1; size <= 24; size++) {
      const chunks = body.match(new RegExp(`[^]{1,${size}}`, 'g')).map((text) => Buffer.from(text))
      await expect(Readable.from(chunks).pipe(createBodyFilter(syntax)).toArray()).rejects.toThrow('_method')
    }
  },
)
