import type { Credential } from './extension.js'
import { Refusal } from './refusal.js'

/** The names in a credential whose issuer's signature has been verified. */
export type Signed = Pick<Credential, 'issuer'> & { links: readonly { id: string }[] }

/** Makes a refusal name the agent of a genuine credential, as `decision.claimed`. Other errors stay as they are. */
export function withClaimed(error: unknown, { issuer, links }: Signed): unknown {
  const id = links.at(-1)?.id
  if (!(error instanceof Refusal) || id === undefined || error.extras?.claimed) return error
  return error.with({ claimed: { issuer, id } })
}

/** Runs the checks that follow the issuer's signature, so that each of their refusals names the agent. */
export async function judgeSigned<T>(credential: Signed, judge: () => T): Promise<Awaited<T>> {
  try {
    return await judge()
  } catch (error) {
    throw withClaimed(error, credential)
  }
}
