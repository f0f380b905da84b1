import type { Agent } from '@trustlatch/core'

/** `%`, all that is not printable ASCII, and a space at either end, which a parser would trim. */
const NEEDS_ESCAPE = /[^ !-$&-~]|^ | $/gu

function escapeCharacter(character: string): string {
  if (!/\p{Cs}/u.test(character)) return encodeURIComponent(character)
  // Half a surrogate pair has no UTF-8. Replacing it would give two agents one id, so it is encoded as it stands.
  const unit = character.charCodeAt(0)
  const bytes = [0xed, 0x80 | ((unit >> 6) & 0x3f), 0x80 | (unit & 0x3f)]
  return bytes.map((byte) => `%${byte.toString(16).toUpperCase()}`).join('')
}

const toHeaderValue = (text: string): string => text.replace(NEEDS_ESCAPE, escapeCharacter)

function describe({ id, issuer, trustLevel, scopes, onBehalfOf, owner }: Agent): string[] {
  // A space inside a scope must not look like the one between two.
  const scopeList = scopes.map((scope) => toHeaderValue(scope).replaceAll(' ', '%20')).join(' ')
  return [
    ['X-Agent-Id', toHeaderValue(id)],
    ['X-Agent-Issuer', toHeaderValue(issuer)],
    ['X-Agent-Level', trustLevel],
    ['X-Agent-Scopes', scopeList],
    onBehalfOf ? ['X-Agent-On-Behalf-Of', toHeaderValue(onBehalfOf.id)] : [],
    owner ? ['X-Agent-Owner', toHeaderValue(owner.id)] : [],
  ].flat()
}

/** The verifier gives the same frozen object for as long as it has a credential in its cache. */
const described = new WeakMap<Agent, readonly string[]>()

/** The headers that tell the upstream who is calling, as names and values in turn. */
export function identityHeaders(agent: Agent): readonly string[] {
  let headers = described.get(agent)
  if (!headers) {
    headers = describe(agent)
    described.set(agent, headers)
  }
  return headers
}
