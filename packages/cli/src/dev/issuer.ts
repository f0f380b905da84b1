import { AgentIdentity, generateKey } from '@trustlatch/agent'
import type { Jwk } from '@trustlatch/core'
import { createIssuer } from '@trustlatch/issuer'
import type { SampleAgent } from './sample.js'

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
  /** A fresh token and key for an agent of the playground, which last a day. */
  enrol(agent: SampleAgent, faults?: { expired?: boolean; revoked?: boolean }): Promise<Credentials>
  /** The token of the `curl` line that `dev` prints. */
  bearerToken(audience: readonly string[]): Promise<string>
}

/** An issuer whose key never leaves memory. One entry of its status list is revoked from the start. */
export async function createDevIssuer(url: string): Promise<DevIssuer> {
  const config = { issuer: url, keys: [(await generateKey()).privateJwk], statusSize: 8 }
  const issuer = await createIssuer(config)

  return {
    keySet: JSON.stringify(issuer.jwks()),
    statusList: await issuer.statusList([REVOKED_INDEX]),

    async enrol({ grant, bearer, child }, { expired, revoked } = {}) {
      // The clock stands still, so that a delegate's day ends no later than its parent's.
      const issuedAt = Date.now() - (expired ? DAY * 1000 + HOUR_MS : 0)
      const now = (): number => issuedAt
      const key = bearer ? undefined : await generateKey()
      const trustToken = await (await createIssuer({ ...config, now })).issue({
        ...grant,
        ...(key ? { publicJwk: key.publicJwk } : { audience: url }),
        expiresIn: DAY,
        statusIndex: revoked ? REVOKED_INDEX : VALID_INDEX,
      })
      const root = { trustToken, privateJwk: key?.privateJwk }
      if (!child) return root
      const { publicJwk, privateJwk } = await generateKey()
      return {
        trustToken: await new AgentIdentity({ ...root, now }).delegate({
          ...child,
          publicJwk,
          expiresIn: DAY,
        }),
        privateJwk,
      }
    },

    bearerToken: (audience) =>
      issuer.issue({
        subject: 'dev-agent',
        trustLevel: 'L2',
        scopes: ['orders:write'],
        audience,
        expiresIn: DAY,
      }),
  }
}
