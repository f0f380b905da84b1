import { AuthorityError, DiscoveryError } from '@trustlatch/agent/internal'
import { EXIT, errorCode, Failure, reasonOf } from './failure.js'

/** The failure for an authority that refused or was not reached, if that is what `error` says. */
export function authorityFailure(error: unknown): Failure | undefined {
  if (!(error instanceof Error)) return undefined
  const message = error.message.replace(/^trustlatch: (.)/, (_, first: string) => first.toUpperCase())
  if (error instanceof AuthorityError) return new Failure(error.code, message, EXIT.no)
  if (error instanceof DiscoveryError) return new Failure('authority_unknown', message, EXIT.no)
  if (!message.startsWith('Could not reach the authority')) return undefined
  const cause = (error.cause as Error | undefined)?.cause ?? error.cause
  return new Failure('unreachable', `${message}: ${reasonOf(cause) || errorCode(cause)}.`, EXIT.no)
}
