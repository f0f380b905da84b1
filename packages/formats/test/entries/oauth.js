import { oauth } from 'trustlatch/formats/oauth'
import { CLIENTS, createKey, LOGIN, prove } from '../support/oauth.js'

export const dependencies = ['lru-cache']
export const isAlwaysBound = true

export async function create({ now, origin }) {
  const [issuerKey, key, thief] = await Promise.all([createKey(), createKey(), createKey()])
  const claims = { iss: LOGIN, aud: origin, client_id: 'billing-app', sub: 'alice', exp: now() / 1000 + 3600 }
  const token = await issuerKey.sign({ typ: 'at+jwt' }, { ...claims, cnf: { jkt: key.thumbprint } })
  const authorization = `DPoP ${token}`
  const provedBy = (prover) => async (call) => ({
    headers: { authorization, dpop: await prove(prover, token, { ...call, now }) },
  })
  return {
    format: (options) => oauth({ issuer: LOGIN, keys: issuerKey.jwk, clients: CLIENTS, ...options }),
    agent: { id: 'billing-app', issuer: LOGIN, trustLevel: 'L3', proof: 'possession' },
    present: provedBy(key),
    steal: provedBy(thief),
    copy: () => ({ headers: { authorization } }),
  }
}
