// Who the agent of an access token is, and for whom it acts.
import type { Async, Person } from '@trustlatch/core'
import type { Credential, FormatContext } from '@trustlatch/core/extend'
import {
  andThen,
  assertOption,
  checkKeys,
  invalidCredential,
  isObject,
  isScope,
  isSubject,
  readOwner,
  readPerson,
} from '@trustlatch/core/internal'
import type { AccessToken, Claims } from './access-token.js'
import type { OAuthClaims, Settings } from './options.js'

const MAPPED = [
  'clientId',
  'onBehalfOf',
  'owner',
  'scopes',
  'limits',
] as const satisfies (keyof OAuthClaims)[]
const ID_RULE = '1 to 256 characters, with no control character and no ">"'
const UNMAPPED = { blame: invalidCredential('The token lacks claims that this API needs.') }

/** Anyone can register another client, so all unlisted ones share one set of limits with each person. */
const UNLISTED_POOL = 'unlisted-clients'

function readScopes(value: unknown): string[] {
  const scopes = typeof value === 'string' ? value.split(' ').filter(Boolean) : (value ?? [])
  if (Array.isArray(scopes) && scopes.every(isScope)) return [...new Set(scopes)]
  throw invalidCredential("The token's scopes must be a space-separated text, or a list of names.")
}

/** The current actor (RFC 8693 section 4.1). Those nested in it acted earlier, and are no ground for access. */
function readActor({ act }: Claims): string | undefined {
  if (act === undefined || act === null) return undefined
  if (isObject(act) && (act.sub === undefined || isSubject(act.sub))) return act.sub
  throw invalidCredential(`The token's "act" must be an object whose "sub" has ${ID_RULE}.`)
}

function readSubject({ sub }: Claims, clientId: string, actor: string | undefined): Person | undefined {
  // Auth0 writes the last of these where a client acts for itself.
  const isNobody = [undefined, null, '', actor, clientId, `${clientId}@clients`].includes(sub as string)
  return isNobody ? undefined : readPerson({ id: sub }, 'The person in the token\'s "sub"')
}

function toCredential(accessToken: AccessToken, mapped: OAuthClaims, settings: Settings): Credential {
  const { claims } = accessToken
  const { issuer } = settings
  const clientId = mapped.clientId ?? claims.client_id ?? claims.azp
  if (!isSubject(clientId)) {
    throw invalidCredential(`The token must name its client in "client_id" or "azp", in ${ID_RULE}.`)
  }
  const actor = readActor(claims)
  const isDelegate = actor !== undefined && actor !== clientId
  const id = isDelegate ? `${clientId}>${actor}` : clientId
  const listedLevel = settings.levels.get(clientId)
  const expiresAt = Number.isFinite(accessToken.expiresAt) ? accessToken.expiresAt : undefined
  const caller = { id, limits: mapped.limits ?? undefined, tokenId: accessToken.id, expiresAt }
  return {
    issuer,
    links: isDelegate ? [{ id: clientId }, caller] : [caller],
    // The reader refuses a client that has no level.
    trustLevel: listedLevel ?? settings.otherClients ?? 'L0',
    scopes: readScopes(mapped.scopes ?? claims.scope ?? claims.scp),
    onBehalfOf:
      mapped.onBehalfOf === undefined ? readSubject(claims, clientId, actor) : readPerson(mapped.onBehalfOf),
    owner: readOwner(mapped.owner),
    limitsPer: 'pair',
    pool: listedLevel ? undefined : UNLISTED_POOL,
    expiresAt,
    claims,
  }
}

/** Gives each token's credential, as the same object for as long as `mapClaims` says the same about the token. */
export function createCredentialReader(
  settings: Settings,
  { call }: FormatContext,
): (accessToken: AccessToken) => Async<Credential> {
  const known = new WeakMap<AccessToken, { mapping: string; credential: Credential }>()

  function recall(accessToken: AccessToken, mapped: OAuthClaims, mapping: string): Credential {
    const last = known.get(accessToken)
    if (last?.mapping === mapping) return last.credential
    const credential = toCredential(accessToken, mapped, settings)
    known.set(accessToken, { mapping, credential })
    return credential
  }

  const { mapClaims } = settings
  if (!mapClaims) return (accessToken) => recall(accessToken, {}, '')
  return (accessToken) =>
    andThen(
      call('mapClaims', () => mapClaims(accessToken.claims), UNMAPPED),
      (mapped) => {
        // `false` or nothing may be meant as a refusal, so neither can stand for "no changes".
        assertOption(
          mapped,
          'mapClaims must return an object, such as { clientId }, or throw to refuse the token',
        )
        checkKeys(mapped, MAPPED, "the result of oauth's mapClaims")
        return recall(
          accessToken,
          mapped,
          JSON.stringify(MAPPED.map((name) => [mapped[name] === null, mapped[name]])),
        )
      },
    )
}
