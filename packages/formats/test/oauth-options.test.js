import { exportJWK } from 'jose'
import { createVerifier } from 'trustlatch'
import { oauth } from 'trustlatch/formats/oauth'
import { describe, expect, it } from 'vitest'
import { ORIGIN } from '../../../test/support/world.js'
import { CLIENTS, createKey, LOGIN } from './support/oauth.js'

describe('at set-up', () => {
  const introspection = { clientId: 'api', clientSecret: 'secret' }
  const open = (formats, more) => createVerifier({ origin: ORIGIN, issuers: [], formats, ...more })
  const create = (options) => oauth({ issuer: LOGIN, clients: CLIENTS, ...options })

  it.each([
    [{ issuer: undefined }, /needs issuer/],
    [{ issuer: 'http://login.example.com' }, /https/],
    [{ clients: undefined }, /needs clients/],
    [{ clients: [] }, /needs clients/],
    [{ clients: ['billing-app'] }, /clients\[0\]/],
    [{ clients: [...CLIENTS, ...CLIENTS] }, /listed twice/],
    [{ otherClients: 1 }, /otherClients/],
    [{ audience: '' }, /audience/],
    [{ clients: undefined, otherClients: 'L1', allowMissingAudience: true }, /listed clients/],
    [{ scopes: ['offline_access'] }, /scopes/],
    [{ scopes: 'read' }, /scopes/],
    [{ dpop: true }, /dpop/],
    [{ dpopNonceSecret: 'short' }, /32 characters/],
    [{ introspection: { clientId: 'api' } }, /clientSecret/],
    [{ introspection: { ...introspection, url: 'http://login.example.com/i' } }, /https/],
    [{ introspection: { ...introspection, prefix: '' } }, /prefix/],
    [{ introspection: { ...introspection, maxAge: 30_000 } }, /maxAge/],
  ])('%j throws', (options, message) => {
    expect(() => open([create(options)])).toThrow(message)
  })

  it('a private key throws', async () => {
    const keys = await exportJWK((await createKey()).privateKey)
    expect(() => open([create({ keys })])).toThrow(/private/)
  })

  it('an issuer that is also in issuers, or in another oauth, throws', () => {
    expect(() => open([create()], { issuers: [{ issuer: LOGIN }] })).toThrow(/two agents/)
    expect(() => open([create(), create()])).toThrow(/two agents/)
  })

  it('two issuers that could be asked about one opaque token throw', () => {
    const both = (...prefixes) =>
      open(
        prefixes.map((prefix, index) =>
          create({ issuer: `${LOGIN}/${index}`, introspection: { ...introspection, prefix } }),
        ),
      )
    expect(() => both(undefined, undefined)).toThrow(/prefix of its own/)
    expect(() => both('at_', 'at_eu_')).toThrow(/prefix of its own/)
    expect(() => both('at_', undefined)).not.toThrow()
  })
})
