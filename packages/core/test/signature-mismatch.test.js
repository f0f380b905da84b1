import { createPrivateKey, sign } from 'node:crypto'
import { describe, expect, it } from 'vitest'
import { serveApp } from '../../../test/support/apps.js'
import { expectRefusal } from '../../../test/support/http.js'
import { createWorld, ORIGIN } from '../../../test/support/world.js'

const world = await createWorld()
const agent = await world.agent()

describe('a signature that does not match', () => {
  it('is named as DER if it is, whatever the length of its integers', async () => {
    const key = createPrivateKey({ key: agent.key.privateJwk, format: 'jwk' })
    const headers = await agent.sign({ url: `${ORIGIN}/data` })
    const verifier = world.verifier()
    for (let round = 0; round < 30; round++) {
      const der = sign('sha256', Buffer.from('any text'), key).toString('base64')
      headers['agent-signature'] = headers['agent-signature'].replace(/sig=.*/, `sig=:${der}:`)
      const verdict = await verifier.verify(new Request(`${ORIGIN}/data`, { headers }))
      expect(verdict).toMatchObject({ code: 'signature_invalid', detail: expect.stringContaining('DER') })
    }
  })

  async function refusalUnder(options) {
    const app = await serveApp('Express 5', { guard: { ...world.options, ...options } })
    const secrets = { 'x-payment': 'secret-payment', authorization: 'Payment secret-proof' }
    const call = { method: 'POST', body: 'text' }
    const headers = await agent.sign({ ...call, url: `${ORIGIN}/other`, headers: secrets })
    const sending = fetch(`${app.url}/data?page=2`, { ...call, headers })
    return { headers, problem: await expectRefusal(app, sending, 401, 'signature_invalid') }
  }

  it('gives no signature base by default', async () => {
    const { problem } = await refusalUnder({})
    expect(problem).not.toHaveProperty('signatureBase')
    expect(problem.detail).not.toMatch(/DER|rebuiltQuery/)
  })

  it('gives the expected text under debug, without the value of any credential', async () => {
    const { headers, problem } = await refusalUnder({ debug: true })
    expect(problem.signatureBase.split('\n')).toEqual([
      '"@method": POST',
      '"@authority": api.example.com',
      '"@path": /data',
      '"@query": ?page=2',
      '"x-agent-trust": <hidden>',
      `"content-digest": ${headers['content-digest']}`,
      '"content-type": text/plain;charset=UTF-8',
      '"x-payment": <hidden>',
      '"authorization": <hidden>',
      `"@signature-params": ${/^input=(.*), sig=/.exec(headers['agent-signature'])[1]}`,
    ])
  })
})

it('covers Idempotency-Key, so that a request cannot be made to look like a retry of another', async () => {
  const request = await agent.request('/data', { headers: { 'Idempotency-Key': 'first' } })
  const changed = new Request(request, {
    headers: { ...Object.fromEntries(request.headers), 'idempotency-key': 'second' },
  })
  const verifier = world.verifier()
  expect((await verifier.verify(changed)).code).toBe('signature_invalid')
  expect((await verifier.verify(request)).allowed).toBe(true)
})
