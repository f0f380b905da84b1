import { assertOption, isObject, SetupError } from '@trustlatch/core/internal'

/** The claims to which a verifier gives a meaning. Each is set by an option of `issue`, or must not be set at all. */
const RESERVED_CLAIMS = new Set([
  'iss',
  'sub',
  'aud',
  'exp',
  'nbf',
  'iat',
  'jti',
  'cnf',
  'status',
  'scope',
  'scopes',
  'trust_level',
  'trust_score',
  'limits',
  'wallets',
  'max_depth',
  'parent',
  'agent_on_behalf_of',
  'agent_owner',
  '_sd',
  '_sd_alg',
])

/** The user's own claims as plain JSON, so that what is checked here is what gets signed. */
export function readOwnClaims(claims: unknown = {}): Record<string, unknown> {
  const advice = "claims must be an object of JSON values, such as { tenant: 'acme' }"
  assertOption(isObject(claims) && !(Symbol.iterator in claims) && !('toJSON' in claims), advice)
  for (const name of Object.keys(claims)) {
    assertOption(
      !RESERVED_CLAIMS.has(name),
      `claims must not hold "${name}", which verifiers read. Use the option of issue that sets it, or another name`,
    )
  }
  try {
    return JSON.parse(JSON.stringify(claims))
  } catch {
    throw new SetupError(advice)
  }
}
