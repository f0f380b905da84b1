import { createVerifier } from 'trustlatch'
import { apiKeys } from 'trustlatch/formats/api-keys'
import { expect, it } from 'vitest'
import { cli } from './support.js'

it('keygen --api-key prints a new key, and the hash by which apiKeys admits it', async () => {
  const { key, hash } = JSON.parse((await cli('keygen --api-key --json')).stdout)
  const formats = [apiKeys({ keys: [{ hash, id: 'script', trustLevel: 'L1' }], prefix: 'tlk_' })]
  const request = new Request('https://api.example.com', { headers: { authorization: `Bearer ${key}` } })
  expect((await createVerifier({ issuers: [], formats }).verify(request)).agent.id).toBe('script')

  const { stdout } = await cli('keygen --api-key')
  expect(stdout).toMatch(/^key +tlk_[\w-]{43}\nhash +[\da-f]{64}\n$/)
  expect(stdout).not.toContain(key)
})

it.each(['keygen', 'keygen --api-key --out agent.key', 'keygen --api-key --alg EdDSA'])(
  '%s is a usage error that prints no key',
  async (line) => {
    expect(await cli(line)).toMatchObject({
      code: 2,
      stdout: '',
      stderr: expect.stringContaining('--api-key'),
    })
  },
)
