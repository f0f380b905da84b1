// The least of an OpenID4VCI issuer: one kind of credential, by pre-authorized code. A real one would expire its
// codes and nonces, and keep them in a database.
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import express from 'express'
import { EmbeddedJWK, jwtVerify } from 'jose'
import { generateKey } from 'trustlatch/agent'
import { issueSdJwtVc } from 'trustlatch/formats/sd-jwt-vc'

export const VCT = 'https://example.com/credentials/agent'
const GRANT = 'urn:ietf:params:oauth:grant-type:pre-authorized_code'

/** Reads an entry, once. */
function take(map, key) {
  const value = map.get(key)
  map.delete(key)
  return value
}

export async function startIssuer() {
  const { privateJwk, publicJwk } = await generateKey()
  const [codes, tokens, nonces] = [new Map(), new Map(), new Set()]
  const app = express()
  const server = app.listen(0, '127.0.0.1')
  await once(server, 'listening')
  const url = `http://127.0.0.1:${server.address().port}`

  app.get('/.well-known/jwt-vc-issuer', (_req, res) => res.json({ issuer: url, jwks: { keys: [publicJwk] } }))

  app.get('/.well-known/oauth-authorization-server', (_req, res) =>
    res.json({ issuer: url, token_endpoint: `${url}/token`, grant_types_supported: [GRANT] }),
  )

  app.get('/.well-known/openid-credential-issuer', (_req, res) =>
    res.json({
      credential_issuer: url,
      credential_endpoint: `${url}/credential`,
      nonce_endpoint: `${url}/nonce`,
      credential_configurations_supported: {
        agent: { format: 'dc+sd-jwt', vct: VCT, credential_metadata: { display: [{ name: 'Agent pass' }] } },
      },
    }),
  )

  app.post('/token', express.urlencoded(), (req, res) => {
    const grant = req.body?.grant_type === GRANT && take(codes, req.body['pre-authorized_code'])
    if (!grant) return res.status(400).json({ error: 'invalid_grant' })
    const token = randomUUID()
    tokens.set(`Bearer ${token}`, grant)
    res.json({ access_token: token, token_type: 'Bearer' })
  })

  app.post('/nonce', (_req, res) => {
    const nonce = randomUUID()
    nonces.add(nonce)
    res.json({ c_nonce: nonce })
  })

  app.post('/credential', express.json(), async (req, res) => {
    const grant = take(tokens, req.get('authorization'))
    if (!grant) return res.status(401).json({ error: 'invalid_token' })
    const expected = { typ: 'openid4vci-proof+jwt', audience: url, algorithms: ['ES256', 'EdDSA'] }
    const proof = await jwtVerify(req.body?.proofs?.jwt?.[0], EmbeddedJWK, expected).catch(() => undefined)
    if (!nonces.delete(proof?.payload.nonce)) return res.status(400).json({ error: 'invalid_proof' })
    const { jwk } = proof.protectedHeader
    const credential = await issueSdJwtVc({ issuer: url, privateJwk, vct: VCT, publicJwk: jwk, ...grant })
    res.json({ credentials: [{ credential }] })
  })

  return {
    url,
    close: () => server.close(),
    /** The link of an offer. `grant` is what the credential will say, as options of `issueSdJwtVc`. */
    offer(grant) {
      const code = randomUUID()
      codes.set(code, grant)
      const offer = {
        credential_issuer: url,
        credential_configuration_ids: ['agent'],
        grants: { [GRANT]: { 'pre-authorized_code': code } },
      }
      return `openid-credential-offer://?${new URLSearchParams({ credential_offer: JSON.stringify(offer) })}`
    },
  }
}
