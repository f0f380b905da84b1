// The Digital Credentials Query Language: OpenID4VP 1.0, section 6.
import { isObject } from '@trustlatch/core/internal'
import { isClaimPath, MAX_DEPTH } from '@trustlatch/formats/internal'
import { assertFormat } from './credential.js'
import { refuseOthers, unsupported, wellFormed } from './error.js'
import {
  type ClaimQuery,
  type CredentialQuery,
  MAX_CREDENTIALS,
  type Query,
  readList,
  readNames,
  readObjects,
} from './query.js'

/** The one expanded name that is known without JSON-LD. Other types are compared as the credential spells them. */
const BASE_TYPE = 'https://www.w3.org/2018/credentials#VerifiableCredential'

type Json = Record<string, unknown>

/** Where a verifier's own query has an unknown member, it is a typo. A wallet must ignore it (section 6). */
type CheckMembers = typeof refuseOthers

function readClaim(claim: Json, checkMembers: CheckMembers): ClaimQuery {
  checkMembers(claim, ['id', 'path', 'values'], 'a claims query')
  const { path } = claim
  wellFormed(
    isClaimPath(path) && path.length <= MAX_DEPTH,
    `A claim's "path" must list 1 to ${MAX_DEPTH} names, indexes or nulls.`,
  )
  if (claim.values === undefined) return { paths: [path] }
  const values = readList(claim.values, '"values"')
  wellFormed(
    values.every((value) => ['string', 'number', 'boolean'].includes(typeof value)),
    'Each of "values" must be a string, a number or a boolean.',
  )
  return { paths: [path], filter: (found) => (values.includes(found.value) ? found : undefined) }
}

function readClaimSets({ claims, claim_sets: sets }: Json, checkMembers: CheckMembers): ClaimQuery[][] {
  if (claims === undefined && sets === undefined) return [[]]
  const entries = readObjects(claims, '"claims"').map(
    (claim) => [claim.id, readClaim(claim, checkMembers)] as const,
  )
  if (sets === undefined) return [entries.map(([, claim]) => claim)]
  const byId = new Map(entries)
  wellFormed(byId.size === entries.length, 'With "claim_sets", each claim needs an "id" of its own.')
  return readList(sets, '"claim_sets"').map((ids) =>
    readNames(ids, 'a claim set').map((id) => {
      const claim = byId.get(id)
      wellFormed(claim, '"claim_sets" names a claim that "claims" does not have.')
      return claim
    }),
  )
}

function readCredential(query: Json, checkMembers: CheckMembers): CredentialQuery {
  const { id, meta, multiple = false, require_cryptographic_holder_binding: needsHolder = true } = query
  const format = assertFormat(query.format)
  if ('trusted_authorities' in query) throw unsupported('"trusted_authorities" in a credential query')
  checkMembers(
    query,
    ['id', 'format', 'meta', 'multiple', 'claims', 'claim_sets', 'require_cryptographic_holder_binding'],
    'a credential query',
  )
  wellFormed(
    typeof id === 'string' && /^[\w-]{1,128}$/.test(id),
    'A query\'s "id" must be letters, digits, _ or -.',
  )
  wellFormed(
    typeof multiple === 'boolean' && typeof needsHolder === 'boolean',
    '"multiple" and "require_cryptographic_holder_binding" must be booleans.',
  )
  const { vct_values: vcts, type_values: typeLists } = isObject(meta) ? meta : ({} as Json)
  const types =
    format === 'dc+sd-jwt'
      ? readNames(vcts, '"meta.vct_values"').map((vct) => [vct])
      : readList(typeLists, '"meta.type_values"').map((list) =>
          readNames(list, 'a list of types').filter((type) => type !== BASE_TYPE),
        )
  return {
    id,
    formats: [format],
    types,
    claimSets: readClaimSets(query, checkMembers),
    multiple,
    needsHolder,
  }
}

/** `strict` refuses unknown members too. */
export function readDcql(query: unknown, strict = false): Query {
  const checkMembers: CheckMembers = strict ? refuseOthers : () => {}
  wellFormed(isObject(query), 'A DCQL query must be a JSON object.')
  checkMembers(query, ['credentials', 'credential_sets'], 'a DCQL query')
  const credentials = readObjects(query.credentials, '"credentials"', MAX_CREDENTIALS).map((entry) =>
    readCredential(entry, checkMembers),
  )
  const ids = credentials.map(({ id }) => id)
  wellFormed(new Set(ids).size === ids.length, 'Two credential queries have the same "id".')
  const sets = readObjects(query.credential_sets ?? [{ options: [ids] }], '"credential_sets"').map((set) => {
    checkMembers(set, ['options', 'required', 'purpose'], 'a credential set')
    const { required = true } = set
    const options = readList(set.options, '"options"').map((option) => readNames(option, 'an option'))
    wellFormed(
      typeof required === 'boolean' && options.flat().every((id) => ids.includes(id)),
      'A credential set needs "options" that name credential queries, and a boolean as "required".',
    )
    return { options, required }
  })
  return { language: 'dcql', credentials, sets }
}
