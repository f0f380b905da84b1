// An issuer and a holder of SD-JWT VCs that share no code with ours, and can make what ours would not.
import { createHash, randomUUID } from 'node:crypto'
import { gzipSync } from 'node:zlib'
import { pack } from '@sd-jwt/core'
import { generateKey } from 'trustlatch/agent'
import { createClock, forge, ISSUER, ORIGIN } from '../../../../test/support/world.js'

export const VCT = 'https://trust.example.com/agent'
export const LIST = `${ISSUER}/status/1`

export const hasher = (text, alg = 'sha-256') => createHash(alg.replace('-', '')).update(text).digest()
export const digest = (text, alg) => hasher(text, alg).toString('base64url')
export const encode = (value) => Buffer.from(JSON.stringify(value)).toString('base64url')

export function encodeBitstring(set = [], bytes = 16384) {
  const list = Buffer.alloc(bytes)
  for (const index of set) list[index >> 3] |= 0x80 >> (index & 7)
  return `u${gzipSync(list).toString('base64url')}`
}

export const listEntry = (more) => ({
  type: 'BitstringStatusListEntry',
  statusPurpose: 'revocation',
  statusListIndex: '9',
  statusListCredential: LIST,
  ...more,
})

export async function createParties(clock = createClock()) {
  const [issuerKey, holderKey, otherKey] = await Promise.all([1, 2, 3].map(() => generateKey()))
  const seconds = () => Math.floor(clock.now() / 1000)
  /** What the injected `fetch` serves, by URL, and what it was asked for. */
  const documents = new Map()
  const fetched = []

  return {
    clock,
    seconds,
    issuerKey,
    holderKey,
    otherKey,
    documents,
    fetched,
    issuers: [{ issuer: ISSUER, keys: issuerKey.publicJwk }],
    async fetch(url) {
      fetched.push(url)
      const document = documents.get(url)
      if (document === undefined) return new Response(null, { status: 404 })
      return typeof document === 'string' ? new Response(document) : Response.json(document)
    },

    /** A valid credential with every disclosure, but for what is given. `frame` is that of @sd-jwt/core. */
    async issue({ claims, frame = { _sd: ['trust_level'] }, header, key = issuerKey, alg = 'sha-256' } = {}) {
      const defaults = {
        iss: ISSUER,
        vct: VCT,
        sub: 'bot',
        exp: seconds() + 3600,
        cnf: { jwk: holderKey.publicJwk },
        trust_level: 'L2',
      }
      const all = JSON.parse(JSON.stringify({ ...defaults, ...claims }))
      const { packedClaims, disclosures } = await pack(all, frame, { hasher, alg }, () => randomUUID())
      const jwt = await forge(
        key.privateJwk,
        { typ: 'dc+sd-jwt', ...header },
        { ...packedClaims, _sd_alg: alg },
      )
      return [jwt, ...disclosures.map((disclosure) => disclosure.encode()), ''].join('~')
    },

    /** Appends a valid key binding JWT, but for what is given. */
    async bind(sdJwt, { claims, header, key = holderKey, alg } = {}) {
      const defaults = { iat: seconds(), aud: ORIGIN, nonce: randomUUID(), sd_hash: digest(sdJwt, alg) }
      return sdJwt + (await forge(key.privateJwk, { typ: 'kb+jwt', ...header }, { ...defaults, ...claims }))
    },

    /** Serves a Bitstring status list at LIST. */
    async publishList({ set, subject, document, key = issuerKey, wrap = (list) => list } = {}) {
      const list = {
        id: LIST,
        type: ['VerifiableCredential', 'BitstringStatusListCredential'],
        issuer: ISSUER,
        validFrom: new Date(clock.now()).toISOString(),
        credentialSubject: { statusPurpose: 'revocation', encodedList: encodeBitstring(set), ...subject },
        ...document,
      }
      documents.set(LIST, await forge(key.privateJwk, { typ: 'vc+jwt' }, wrap(list)))
    },
  }
}
