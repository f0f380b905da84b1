import { createVerifier } from 'trustlatch'
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest'
import { describeWith } from '../../../test/support/needs.js'
import { REDIS, startRedis } from '../../../test/support/redis.js'
import { openRedis } from '../src/io/redis.ts'

const ISSUER = 'https://trust.example.com'

/** Loads packages as if only `installed` were there. */
const only = (installed) => async (name) => {
  if (name === installed) return import(name)
  throw Object.assign(new Error('not found'), { code: 'ERR_MODULE_NOT_FOUND' })
}

it('says how to install a client if there is none', async () => {
  await expect(openRedis('redis://127.0.0.1', { load: only() })).rejects.toThrow('npm install redis')
})

it.each([
  'http://:hunter2@127.0.0.1',
  'redis://:hunter2/x@127.0.0.1',
  'hunter2',
  'redis://:hunter2%@127.0.0.1',
])('refuses the URL %s without repeating it', async (url) => {
  const error = await openRedis(url, { load: only() }).catch((reason) => reason)
  expect(error.code).toBe('usage')
  expect(error.message).not.toContain('hunter2')
})

describeWith(REDIS, 'redis-server', 'opening a store from a URL', () => {
  let server
  beforeAll(async () => {
    server = await startRedis({ args: ['--user', 'app', 'on', '>hunter2', '~*', '+@all'] })
  })
  afterAll(() => server.stop())

  describe.each(['redis', 'ioredis'])('with the package %s', (name) => {
    const open = (password, options) =>
      openRedis(`redis://app:${password}@127.0.0.1:${server.port}`, { load: only(name), ...options })

    it('writes under the prefix, and can be closed twice', async () => {
      const { store, address, close, isConnected } = await open('hunter2', { prefix: `${name}:` })
      const verifier = createVerifier({ origin: 'loopback', issuers: [{ issuer: ISSUER }], store })
      await verifier.freeze({ issuer: ISSUER, id: 'bot' })
      expect(await server.command(`KEYS ${name}:*`)).toContain(`${name}:`)
      expect(address).toBe(server.url)
      close()
      close()
      await vi.waitFor(() => expect(isConnected()).toBe(false))
    })

    it('reports a wrong password without showing it', async () => {
      const error = await open('hunter3').catch((reason) => reason)
      expect(error.message).toContain(`Cannot connect to Redis at ${server.url}: WRONGPASS`)
      expect(error.message).not.toContain('hunter3')
    })

    it('gives up on a server that does not answer', async () => {
      server.pause()
      onTestFinished(server.resume)
      await expect(open('hunter2', { timeoutMs: 100 })).rejects.toThrow('no answer within 100 ms')
    })

    it('connects again after the server has restarted', async () => {
      const { isConnected, close } = await open('hunter2')
      onTestFinished(close)
      await server.kill()
      await vi.waitFor(() => expect(isConnected()).toBe(false), 30_000)
      await expect(open('hunter2')).rejects.toThrow('ECONNREFUSED')
      await server.start()
      await vi.waitFor(() => expect(isConnected()).toBe(true), 30_000)
    })
  })
})
