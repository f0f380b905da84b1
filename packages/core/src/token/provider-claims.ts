import { isStringList } from '../lib/values.js'

/** A list of scopes as one text. Anything else is left for the reader to judge, as is a name with a space in it. */
function joinScopes(value: unknown): unknown {
  return isStringList(value) && !value.some((scope) => scope.includes(' ')) ? value.join(' ') : value
}

/**
 * The claims of a provider's access token, with the scopes spelled as in our own. Duende, Spring and UAA write `scope`
 * as a list. Entra, Okta and Hydra call it `scp`, which is read only if there is no other claim of scopes.
 */
export function respellClaims(claims: Record<string, unknown>): Record<string, unknown> {
  const scopes = claims.scopes ?? undefined
  const alternative = scopes === undefined ? joinScopes(claims.scp) : undefined
  const scope = joinScopes(claims.scope) ?? (typeof alternative === 'string' ? alternative : undefined)
  return { ...claims, scope, scopes: typeof scopes === 'string' ? scopes.split(' ').filter(Boolean) : scopes }
}
