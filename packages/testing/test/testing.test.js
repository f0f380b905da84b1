import { afterEach, expect, it, vi } from 'vitest'
import { createVerifier } from '../../core/src/index.js'
import { createTestIssuer } from '../src/index.js'

afterEach(() => vi.unstubAllGlobals())

it('admits an agent with a statusIndex without the network, and passes other fetches on', async () => {
  const network = vi.fn(async () => new Response('elsewhere'))
  vi.stubGlobal('fetch', network)
  const issuer = await createTestIssuer()
  const headers = await (await issuer.agent({ statusIndex: 3 })).sign({ url: '/data' })
  const verdict = await createVerifier(issuer.options).verify(
    new Request('https://api.test/data', { headers }),
  )
  expect(verdict.allowed).toBe(true)
  expect(network).not.toHaveBeenCalled()
  expect(await (await issuer.options.fetch('https://other.test/keys')).text()).toBe('elsewhere')
})
