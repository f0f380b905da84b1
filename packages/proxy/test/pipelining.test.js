// A caller may send its next request before it has the answer to the last one.
import { expect, it } from 'vitest'
import { sendRaw, startProxy } from './support.js'

const OPEN = { routes: [{ path: '/*', public: true }] }
const get = (path, more = '') => `GET ${path} HTTP/1.1\r\nHost: a\r\n${more}\r\n`
const statusesIn = (text) => Array.from(text.matchAll(/HTTP\/1\.1 (\d+)/g), ([, status]) => Number(status))

it('forwards the requests of one connection in turn', async () => {
  const events = []
  function reply({ url }, response) {
    events.push(`begin ${url}`)
    setTimeout(() => {
      events.push(`end ${url}`)
      response.end()
    }, 20)
  }
  const proxy = await startProxy(OPEN, { reply })
  const post = 'POST /b HTTP/1.1\r\nHost: a\r\nContent-Length: 2\r\n\r\n{}'
  const answers = await sendRaw(proxy.url, get('/a') + get('/..') + post + get('/c', 'Connection: close\r\n'))
  expect(statusesIn(answers)).toEqual([200, 400, 200, 200])
  expect(events).toEqual(['begin /a', 'end /a', 'begin /b', 'end /b', 'begin /c', 'end /c'])
  expect(proxy.calls[1].body.toString()).toBe('{}')
})

it('does not forward a request whose answer could no longer be delivered', async () => {
  function breakOff(_request, response) {
    response.write('a', () => response.destroy())
  }
  const proxy = await startProxy(OPEN, { reply: breakOff })
  await sendRaw(proxy.url, get('/a') + get('/b'))
  await proxy.stop()
  expect(proxy.calls.map(({ target }) => target)).toEqual(['/a'])
})

it('closes a connection on which too many requests wait', async () => {
  const proxy = await startProxy(OPEN, { reply() {} })
  expect(await sendRaw(proxy.url, get('/a').repeat(500))).toBe('')
  expect(proxy.calls.length).toBeLessThanOrEqual(1)
})
