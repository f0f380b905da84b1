import { readdirSync, readFileSync } from 'node:fs'
import {
  canonicalJson,
  checkDigest,
  checkSignatureBytes,
  decodeStatusList,
  PublicKey,
  parseFolded,
  signatureBase,
  statusAt,
  toOrigin,
} from '@trustlatch/core/internal'
import { createVerifier, memoryStore } from 'trustlatch'
import { generateKey } from 'trustlatch/agent'
import { describe, expect, it } from 'vitest'
import { FRAMEWORKS, serveApp } from './support/apps.js'
import { expectRefusal, send } from './support/http.js'
import { describeVectors, readVectors, vectorPath } from './support/needs.js'
import { bearing, forge, ORIGIN, outcome } from './support/world.js'

describeVectors('the native wire format', () => {
  const { now, options, cases } = readVectors('trustlatch/requests.json')

  describe.each(FRAMEWORKS)('on %s', (framework) => {
    it.each(cases)('$name', async (vector) => {
      const guard = {
        ...options,
        ...vector.options,
        ...vector.rule,
        store: memoryStore(),
        now: () => now * 1000,
      }
      const app = await serveApp(framework, { guard, routes: [{ path: '/:a/:b' }, { path: '/:a/:b/:c' }] })
      const call = ({ method, target, headers, body }) => send(app.url, { method, target, headers, body })
      if (vector.sentBefore) {
        expect((await call(cases.find(({ name }) => name === vector.sentBefore))).status).toBe(200)
      }
      const { allowed, status, code, agent } = vector.expected
      if (!allowed) return expectRefusal(app, call(vector), status, code)
      expect((await call(vector)).status).toBe(200)
      expect(app.calls[0].agent).toMatchObject(agent)
    })
  })
})

describeVectors('the examples of RFC 9421 and RFC 9530', () => {
  const { keys, cases } = readVectors('rfc9421/appendix-b.json')

  it.each(cases.filter(({ message }) => message.method))('$name', async (vector) => {
    const url = new URL(vector.message.url)
    const headers = new Headers(vector.message.headers)
    const message = {
      method: vector.message.method,
      target: url.pathname + url.search,
      headers,
      origin: toOrigin(url),
    }
    const member = (name) => headers.get(name).replace(`${vector.label}=`, '')
    const signature = parseFolded(`input=${member('signature-input')}, sig=${member('signature')}`)
    if (vector.signatureBase) {
      expect(signatureBase(message, signature.components, signature.input)).toBe(vector.signatureBase)
    }

    const { d: _, ...jwk } = keys[vector.keyid]
    const key = PublicKey.from(jwk)
    // A shared secret proves nothing about which agent is calling, so only that example's base is checked.
    if (vector.alg === 'hmac-sha256') return expect(key).toBeUndefined()
    const checking = checkSignatureBytes(message, signature, key)
    if (vector.valid) await expect(checking).resolves.toContain('"@signature-params"')
    else await expect(checking).rejects.toMatchObject({ code: 'signature_invalid' })
  })

  it('accepts both digests, and neither for another body', async () => {
    const { body, digests } = readVectors('rfc9421/content-digest.json')
    for (const field of [...Object.values(digests), Object.values(digests).join(', ')]) {
      await expect(checkDigest(field, Buffer.from(body))).resolves.toBeUndefined()
      await expect(checkDigest(field, Buffer.from(`${body} `))).rejects.toMatchObject({
        code: 'signature_invalid',
      })
    }
  })
})

describeVectors('the examples of the IETF Token Status List', () => {
  const { lists, token } = readVectors('status-list/ietf-token-status-list.json')

  it.each(lists)('$name', async ({ status_list: claim, entries, nonZero }) => {
    const list = await decodeStatusList(claim)
    const found = {}
    for (let index = 0; index < entries; index++)
      if (statusAt(list, index) !== 0) found[index] = statusAt(list, index)
    expect(found).toEqual(nonZero)
    expect(statusAt(list, entries)).toBeUndefined()
  })

  it('revokes by the signed example', async () => {
    const { privateJwk, publicJwk } = await generateKey()
    const { entries, nonZero } = lists.find(({ name }) => name === token.list)
    const issuer = new URL(token.uri).origin
    const verifier = createVerifier({
      origin: ORIGIN,
      issuers: [{ issuer, keys: { keys: [token.key, { ...publicJwk, kid: 'ours' }] } }],
      fetch: async () => new Response(token.jwt),
      now: () => token.now * 1000,
    })
    for (let idx = 0; idx < entries; idx++) {
      const claims = { iss: issuer, sub: 'bot', aud: ORIGIN, trust_level: 1, exp: token.now + 60 }
      const jwt = await forge(
        privateJwk,
        { kid: 'ours' },
        { ...claims, status: { status_list: { idx, uri: token.uri } } },
      )
      expect(outcome(await verifier.verify(bearing(jwt)))).toBe(nonZero[idx] ? 'revoked' : 'allowed')
    }
  })
})

describeVectors('the examples of RFC 8785', () => {
  it.each(readdirSync(vectorPath('jcs/input')))('%s', (name) => {
    expect(canonicalJson(readVectors(`jcs/input/${name}`))).toBe(
      readFileSync(vectorPath(`jcs/output/${name}`), 'utf8'),
    )
  })
})
