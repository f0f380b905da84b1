import { PublicKey, readConfirmation, verifyJws } from '@trustlatch/core/internal'
import { createVerifier } from 'trustlatch'
import { sdJwtVc } from 'trustlatch/formats/sd-jwt-vc'
import { expect, it } from 'vitest'
import { describeVectors, readVectors } from '../../../test/support/needs.js'
import { bearing, ORIGIN } from '../../../test/support/world.js'
import { verifyKeyBinding } from '../src/sd-jwt-vc/key-binding.js'
import { readSdJwt, revealClaims, splitKeyBinding } from '../src/sd-jwt-vc/sd-jwt.js'

describeVectors("the examples in the IETF's drafts", () => {
  const vectors = () => readVectors('sd-jwt/examples.json')

  it('verify, and give the printed claims', async () => {
    const { issuerKey, cases } = vectors()
    expect(cases).toHaveLength(7)
    for (const { name, sdJwt: text, claims } of cases) {
      const sdJwt = readSdJwt(splitKeyBinding(text)[0])
      expect(await verifyJws(sdJwt.jws, PublicKey.from(issuerKey)), name).toBe(true)
      expect(await revealClaims(sdJwt), name).toEqual(
        claims ?? expect.objectContaining({ nationalities: ['US', 'DE'] }),
      )
    }
  })

  it('have key bindings that hold for their own nonce only', async () => {
    const bound = vectors().cases.filter(({ keyBinding }) => keyBinding)
    expect(bound).toHaveLength(3)
    for (const { sdJwt, now, keyBinding, claims } of bound) {
      const [text, proof] = splitKeyBinding(sdJwt)
      const check = (nonce) =>
        verifyKeyBinding(
          proof,
          { text, jws: readSdJwt(text).jws, key: readConfirmation(claims.cnf) },
          { audience: keyBinding.aud, nonce, now: now * 1000, maxAge: 0, tolerance: 0 },
        )
      expect(await check(keyBinding.nonce)).toMatchObject({ nonce: keyBinding.nonce })
      await expect(check('another')).rejects.toMatchObject({ code: 'signature_invalid' })
    }
  })

  it('pass a guard as far as their subject, since they describe people and no agent', async () => {
    const { issuerKey: keys, cases } = vectors()
    const credentials = cases.filter(({ claims }) => claims?.vct)
    expect(credentials).toHaveLength(3)
    for (const { sdJwt, now, claims } of credentials) {
      const formats = [
        sdJwtVc({ issuers: [{ issuer: claims.iss, keys }], vct: claims.vct, allowUnbound: true }),
      ]
      const verdict = await createVerifier({ origin: ORIGIN, formats, now: () => now * 1000 }).verify(
        bearing(sdJwt),
      )
      expect(verdict).toMatchObject({ code: 'credential_invalid', detail: expect.stringContaining('"sub"') })
    }
  })
})
