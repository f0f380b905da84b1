import type { RefusalCode } from '@trustlatch/core'

const OUTAGE = "The fault is the API's or the issuer's, not the request's. Try again shortly."

const ADVICE: Partial<Record<RefusalCode, string>> = {
  credential_missing: 'Give --token. If you did, a proxy or a redirect dropped the X-Agent-Trust header.',
  credential_invalid: "If the issuer's key is new, run trustlatch publish and upload the result.",
  credential_expired: 'Its issuer can extend it with: trustlatch renew TOKEN',
  issuer_unknown: "The API must list the token's issuer, spelled exactly as trustlatch inspect shows it.",
  wrong_audience: "Have the token issued with the API's own URL as --audience.",
  signature_missing: 'Give --key, with the private key that the token was issued for.',
  signature_invalid: "Check that --key is the token's key, and that the URL is the API's public origin.",
  signature_expired: "A signature lasts a minute. Check this machine's clock.",
  replayed: 'A signature is good for one request.',
  revoked: 'A revoked token cannot be renewed. Ask its issuer for a new one.',
  trust_too_low: 'Ask the issuer for a token with a higher --level.',
  scope_missing: 'Ask the issuer for a token with those --scopes.',
  score_too_low: 'Ask the issuer for a token with a higher --score.',
  limit_exceeded: "trustlatch inspect shows the token's limits. The API may have its own too.",
  approval_required: "Once the API's owner has approved it, send the same request again.",
  agent_frozen: "Only the API's owner can lift a freeze.",
  keys_unavailable: "Check that the issuer's URL serves what trustlatch publish wrote, with no redirect.",
  status_unavailable: "Check that the issuer's URL serves what trustlatch publish wrote, with no redirect.",
  store_unavailable: OUTAGE,
  check_unavailable: OUTAGE,
}

/** What to do about a refusal, in terms of this command. */
export function adviceFor(code: string): string | undefined {
  return Object.hasOwn(ADVICE, code) ? ADVICE[code as RefusalCode] : undefined
}
