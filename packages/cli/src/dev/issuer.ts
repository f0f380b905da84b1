import { AgentIdentity, generateKey } from '@trustlatch/agent'
import type { Jwk } from '@trustlatch/core'
import { createIssuer } from '@trustlatch/issuer'
import { BILLING, type SampleAgent } from './sample.js'

const VALID_INDEX = 0
const REVOKED_INDEX = 1
const HOUR_MS = 3_600_000
const DAY = 86_400

export interface Credentials {
  trustToken: string
  privateJwk?: Jwk | undefined
}

export interface DevIssuer {
  keySet: string
  statusList: string
  /** A fresh token and key for an agent of the playground. */
  enrol(agent: SampleAgent, faults: { expired: boolean; revoked: boolean }): Promise<Credentials>
  /** The tokens that `dev` hands to the user. */
  starterTokens(audience: readonly string[]): Promise<{ bearer: string; signed: Credentials }>
}

/** An issuer whose key never leaves memory. One entry of its status list is revoked from the start. */
export async function createDevIssuer(url: string): Promise<DevIssuer> {
  const config = { issuer: url, keys: [(await generateKey()).privateJwk], statusSize: 8 }
  const issuer = await createIssuer(config)

  return {
    keySet: JSON.stringify(issuer.jwks()),
    statusList: await issuer.statusList([REVOKED_INDEX]),

    async enrol({ grant, bearer, child }, { expired, revoked }) {
      const now = (): number => Date.now() - (expired ? 2 * HOUR_MS : 0)
      const key = bearer ? undefined : await generateKey()
      const trustToken = await (await createIssuer({ ...config, now })).issue({
        ...grant,
        ...(key ? { publicJwk: key.publicJwk } : { audience: url }),
        statusIndex: revoked ? REVOKED_INDEX : VALID_INDEX,
      })
      const root = { trustToken, privateJwk: key?.privateJwk }
      if (!child) return root
      const { publicJwk, privateJwk } = await generateKey()
      return {
        trustToken: await new AgentIdentity({ ...root, now }).delegate({ ...child, publicJwk }),
        privateJwk,
      }
    },

    async starterTokens(audience) {
      const { publicJwk, privateJwk } = await generateKey()
      const bearer = { subject: 'dev-agent', trustLevel: 'L2', scopes: ['orders:write'], audience } as const
      const trustToken = await issuer.issue({
        ...BILLING,
        publicJwk,
        expiresIn: DAY,
        statusIndex: VALID_INDEX,
      })
      return { bearer: await issuer.issue({ ...bearer, expiresIn: DAY }), signed: { trustToken, privateJwk } }
    },
  }
}
