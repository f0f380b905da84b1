import { type Html, html, tags } from '@trustlatch/ui/internal'
import type { Reason } from '../refusals.js'
import { printable } from '../text.js'

/**
 * What a code means, for an entry that has no `detail`. The first release logged no `detail`, so these are its codes.
 */
const MEANINGS = new Map(
  Object.entries({
    agent_frozen: 'The agent was frozen.',
    approval_required: "The amount needed a person's approval.",
    check_failed: "One of the API's own checks failed.",
    check_unavailable: "One of the API's own checks could not be run.",
    credential_expired: 'The token had expired.',
    credential_invalid: 'The credential was not valid.',
    credential_missing: 'The request had no credential.',
    issuer_unknown: "The API does not accept the token's issuer.",
    keys_unavailable: "The API could not fetch the issuer's keys.",
    limit_exceeded: "The call was beyond one of the agent's limits.",
    malformed_request: 'The request, its signature or its amount could not be read.',
    no_rule: 'The API has no rule for this request.',
    payment_refused: 'The payment was not one that the API allows.',
    rate_limited: 'The agent called too often.',
    replayed: 'The signature had been used before.',
    revoked: 'The issuer had revoked the token.',
    scope_missing: 'The agent lacked a scope that the route needs.',
    score_too_low: "The agent's score was below what the route needs.",
    signature_expired: 'The signature was too old, or a clock was wrong.',
    signature_invalid: 'The signature did not fit the request or the key.',
    signature_missing: 'The request was not signed.',
    status_unavailable: "The API could not fetch the issuer's status list.",
    store_unavailable: 'The API could not reach its store.',
    too_large: 'The body or a header was too large.',
    trust_too_low: "The agent's level was below what the route needs.",
    wrong_audience: 'The token or the request was meant for another API.',
  }),
)

export const codeTag = ({ code }: Reason): Html => tags(code ? [code] : [], '')

/** Why the calls were refused, in the guard's own sentences where the log has them. */
export function explain({ code, details }: Reason): Html {
  const sentences = details.size > 0 ? [...details].map(printable) : [MEANINGS.get(code)]
  return html`${sentences.map((sentence) => sentence && html`<p>${sentence}</p>`)}`
}
