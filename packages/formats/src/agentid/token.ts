import { type Credential, refuse } from '@trustlatch/core/extend'
import {
  decodeJws,
  invalidCredential,
  isFiniteNumber,
  isSubject,
  type Jws,
  readValidity,
  toTrustLevel,
  typeOf,
  type Validity,
} from '@trustlatch/core/internal'

export const NAME = 'agentid'
export const HEADER = 'agent-trust-score'
export const TYPE = 'agent-trust-score'
export const ISSUER = 'https://getagentid.dev'
const MAX_LIFETIME_SECONDS = 3600
const MAX_TOKENS = 8

export interface TrustScore extends Validity {
  credential: Credential
  /** 0 to 100. Higher is worse. */
  risk: number | undefined
}

/** The header may repeat, once for each provider. Other providers' tokens are not ours to judge. */
export function pickToken(field: string): string {
  const tokens = field.split(',', MAX_TOKENS + 1).map((token) => token.trim())
  if (tokens.length > MAX_TOKENS) {
    throw refuse('malformed_request', `Agent-Trust-Score holds at most ${MAX_TOKENS} tokens.`)
  }
  if (tokens.length === 1) return tokens[0] as string
  const [ours, twin] = tokens.filter((token) => decodeJws(token)?.payload.provider === 'agentid')
  if (twin) throw refuse('malformed_request', 'Agent-Trust-Score holds two AgentID tokens. Send one.')
  if (!ours) throw refuse('issuer_unknown', 'Agent-Trust-Score holds no token from AgentID.')
  return ours
}

/** The claim was renamed. If a token has both names, the worse figure counts. */
function readRisk(claims: Jws['payload']): number | undefined {
  const risks = [claims.behavioral_risk_score, claims.risk_score].filter((risk) => (risk ?? null) !== null)
  if (!risks.every((risk): risk is number => isFiniteNumber(risk) && risk >= 0 && risk <= 100)) {
    throw invalidCredential("The token's risk score must be 0 to 100.")
  }
  return risks.length > 0 ? Math.max(...risks) : undefined
}

/** Reads a token whose signature was good. */
export function readTrustScore(jws: Jws): TrustScore {
  const claims = jws.payload
  const { agent_id: id, trust_level: level, iat, iss = ISSUER, provider = 'agentid' } = claims
  if (typeOf(jws) !== TYPE) throw invalidCredential(`The token's "typ" must be Agent-Trust-Score.`)
  if (iss !== ISSUER || provider !== 'agentid')
    throw refuse('issuer_unknown', 'The token is not from AgentID.')
  if (!isSubject(id) || !Number.isInteger(level)) {
    throw invalidCredential('The token needs an "agent_id" and a whole number as "trust_level".')
  }
  const validity = readValidity(claims)
  const { expiresAt } = validity
  if (!isFiniteNumber(iat) || expiresAt - iat > MAX_LIFETIME_SECONDS) {
    throw invalidCredential('The token needs an "iat", and may last at most an hour.')
  }
  // As AgentID does, which has no level below 1.
  const trustLevel = (level !== 0 && toTrustLevel(level)) || 'L1'
  return {
    ...validity,
    risk: readRisk(claims),
    credential: { issuer: ISSUER, links: [{ id }], trustLevel, scopes: [], expiresAt, claims },
  }
}
