// A listed operator, a stranger's key, and a Web Bot Auth signer.
import { createPrivateKey, randomUUID, sign } from 'node:crypto'
import { calculateJwkThumbprint } from 'jose'
import { generateKey } from 'trustlatch/agent'
import { webBotAuth } from 'trustlatch/formats/web-bot-auth'
import { createClock, ORIGIN } from '../../../../test/support/world.js'
import { guardWith } from './verify.js'

export const BOT = 'https://bot.example.com'
export const WELL_KNOWN = '/.well-known/http-message-signatures-directory'
export const [own, other] = await Promise.all([generateKey('EdDSA'), generateKey('EdDSA')])
export const { now } = createClock()
export const seconds = now() / 1000
export const operator = { url: BOT, keys: own.publicJwk, trustLevel: 'L2' }
export const guard = (options, more) => guardWith(webBotAuth({ operators: [operator], ...options }), more)

export const AUTHORITY = { '"@authority"': 'api.example.com' }
export const STRING = { '"signature-agent"': `"${BOT}"` }
export const TARGET = { '"@method"': 'POST', '"@target-uri"': `${ORIGIN}/data` }
export const member = (name, value = `"${BOT}"`) => ({ [`"signature-agent";key="${name}"`]: value })

/** Signs the given lines of a signature base, without any of the code under test. */
export async function signed({
  key = own,
  agent = `"${BOT}"`,
  lines,
  label = 'sig1',
  headers,
  ...overrides
} = {}) {
  const covered = lines ?? { ...AUTHORITY, '"signature-agent"': agent }
  const keyid = await calculateJwkThumbprint(key.publicJwk)
  const all = {
    created: seconds,
    expires: seconds + 300,
    keyid,
    nonce: randomUUID(),
    tag: 'web-bot-auth',
    ...overrides,
  }
  const parameters = Object.entries(all).filter(([, value]) => value !== undefined)
  const input = `(${Object.keys(covered).join(' ')})${parameters.map(([name, value]) => `;${name}=${JSON.stringify(value)}`).join('')}`
  const base = Object.entries({ ...covered, '"@signature-params"': input }).map((line) => line.join(': '))
  const signer = { key: createPrivateKey({ key: key.privateJwk, format: 'jwk' }), ...key.padding }
  const bytes = sign(key.hash ?? null, Buffer.from(base.join('\n')), signer).toString('base64')
  const fields = { 'signature-input': `${label}=${input}`, signature: `${label}=:${bytes}:` }
  return { headers: { ...(agent && { 'signature-agent': agent }), ...fields, ...headers } }
}
