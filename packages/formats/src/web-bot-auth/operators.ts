import type { KeyInput } from '@trustlatch/core'
import type { Credential, FormatContext } from '@trustlatch/core/extend'
import { assertSecureUrl, checkTypes } from '@trustlatch/core/internal'
import { assertDistinct, assertId, checkEntries, type Rights, readRights } from '../common/format-options.js'
import { configuredDirectory, type Directory, remoteDirectory } from './directory.js'
import { directoryUrl } from './signature-agent.js'

/** The operator of a bot whose signatures this API accepts, with the rights that its requests get. */
export interface Operator extends Rights {
  /**
   * What the operator sends in `Signature-Agent`. It becomes `agent.id` and `agent.issuer`. The keys are at the
   * well-known path of a bare origin, or else at the URL itself.
   */
  url: string
  /** The public keys themselves. Nothing is then fetched. */
  keys?: KeyInput
  /**
   * For an operator that sends no nonce, or signs once for many requests. Nothing is stored, and whoever sees such a
   * signature can use it until it expires, so `agent.proof` is `'bearer'`.
   */
  reusableSignatures?: boolean
}

export interface KnownOperator {
  credential: Credential
  directory: Directory
  reusableSignatures: boolean
}

/** Checks the operators at once, and gives what opens them for each verifier, by `operatorName`. */
export function readOperators(
  operators: readonly Operator[],
): (context: FormatContext) => Map<unknown, KnownOperator> {
  checkEntries(operators, ['url', 'keys', 'trustLevel', 'scopes', 'reusableSignatures'], 'operators')
  const known = operators.map((operator, index) => {
    const what = `operators[${index}]`
    const id = assertId(assertSecureUrl(operator.url, `${what}.url`), `${what}.url`)
    checkTypes(operator, 'boolean', ['reusableSignatures'])
    const { reusableSignatures = false } = operator
    const url = new URL(id)
    const credential: Credential = { issuer: id, links: [{ id }], ...readRights(operator, what), claims: {} }
    const configured =
      operator.keys === undefined ? undefined : configuredDirectory(operator.keys, `${what}.keys`)
    return { name: directoryUrl(url), query: url.search, credential, configured, reusableSignatures }
  })
  assertDistinct(
    known.map(({ name }) => name),
    'an operator is listed twice. Merge the two entries',
  )
  return (context) =>
    new Map(
      known.map(({ name, query, configured, ...operator }) => [
        name,
        { ...operator, directory: (configured ?? remoteDirectory)(context, name + query) },
      ]),
    )
}
