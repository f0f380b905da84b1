import type { KeyInput } from '@trustlatch/core'
import { assertSecureUrl, type Credential, type FormatContext } from '@trustlatch/core/internal'
import { assertDistinct, assertId, checkEntries, type Rights, readRights } from '../common/format-options.js'
import { configuredDirectory, type Directory, remoteDirectory } from './directory.js'
import { directoryUrl } from './signature-agent.js'

export interface Operator extends Rights {
  /**
   * What the operator sends in `Signature-Agent`. It becomes `agent.id` and `agent.issuer`. The keys are at the
   * well-known path of a bare origin, or else at the URL itself.
   */
  url: string
  /** The public keys themselves. Nothing is then fetched. */
  keys?: KeyInput
}

export interface KnownOperator {
  credential: Credential
  directory: Directory
}

/** Checks the operators at once, and gives what opens them for each verifier, by `operatorName`. */
export function readOperators(
  operators: readonly Operator[],
): (context: FormatContext) => Map<unknown, KnownOperator> {
  checkEntries(operators, ['url', 'keys', 'trustLevel', 'scopes'], 'operators')
  const known = operators.map((operator, index) => {
    const what = `operators[${index}]`
    const id = assertId(assertSecureUrl(operator.url, `${what}.url`), `${what}.url`)
    const url = new URL(id)
    const credential: Credential = { issuer: id, links: [{ id }], ...readRights(operator, what), claims: {} }
    const configured =
      operator.keys === undefined ? undefined : configuredDirectory(operator.keys, `${what}.keys`)
    return { name: directoryUrl(url), query: url.search, credential, configured }
  })
  assertDistinct(
    known.map(({ name }) => name),
    'an operator is listed twice. Merge the two entries',
  )
  return (context) =>
    new Map(
      known.map(({ name, query, credential, configured }) => [
        name,
        { credential, directory: configured ?? remoteDirectory(context, name + query) },
      ]),
    )
}
