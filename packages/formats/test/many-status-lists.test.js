// The Bitstring lists and Credat's share their cache with the IETF lists, whose tests in the core go further.
import { credat } from 'trustlatch/formats/credat'
import { sdJwtVc } from 'trustlatch/formats/sd-jwt-vc'
import { expect, it } from 'vitest'
import { credatList, credatToken } from './support/delegations.js'
import { createApi, iso, party, rootOf, START } from './support/owners.js'
import { createParties, LIST, listEntry, VCT } from './support/sd-jwt.js'

function credatKind() {
  const [owner, bot] = [party('did:web:owner.example'), party('did:web:bot.example')]
  return {
    format: credat({ roots: [rootOf(owner)], allowUnbound: true }),
    token: (uri) => credatToken(owner, bot, { status: { status_list: { idx: 9, uri } } }),
    list: (uri, set, time) => credatList(owner, uri, set, { iat: time }),
  }
}

async function bitstringKind() {
  const { issuers, issue, publishList, documents } = await createParties()
  return {
    format: sdJwtVc({ issuers, vct: VCT, allowUnbound: true }),
    token: (uri) => issue({ claims: { credentialStatus: listEntry({ statusListCredential: uri }) } }),
    async list(uri, set, time) {
      await publishList({ set, document: { id: uri, validFrom: iso(time) } })
      return documents.get(LIST)
    },
  }
}

it.each([
  ['Credat', credatKind],
  ['Bitstring', bitstringKind],
])('caches 50 %s lists, takes no older copy, and bridges an outage', async (_, createKind) => {
  const { format, token, list } = await createKind()
  const { ask, documents, fetched, clock } = createApi(format)
  const uris = Array.from({ length: 50 }, (_, index) => `${LIST}/${index}`)
  for (const uri of uris) documents[uri] = await list(uri, uri === uris[0] ? [9] : [], START)
  const tokens = await Promise.all(uris.map(token))
  const askAll = () => Promise.all(tokens.map((each) => ask(each)))
  const expected = ['revoked', ...Array(49).fill('allowed')]

  expect([await askAll(), await askAll(), fetched.length]).toEqual([expected, expected, 50])
  for (const uri of uris) delete documents[uri]
  documents[uris[0]] = await list(uris[0], [], START - 3600)
  clock.advance(61)
  expect(await askAll()).toEqual(expected)
})
