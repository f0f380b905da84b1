import type { GuardedRequest } from '@trustlatch/core/extend'
import { credentialHeader } from '@trustlatch/core/internal'

/** An access token as a request presents it. */
export interface Authorization {
  scheme: 'bearer' | 'dpop'
  token: string
}

/** It allows any white space, so that no spelling which a lenient parser behind the guard accepts passes unseen. */
const SCHEME = /^(bearer|dpop)\s+(?=\S)/i

/** MPP sends its payment in the same header, after the token. No token has a comma, so any other tail makes it invalid. */
const PAYMENT = /, *payment [^,]*$/i

/** The scheme of the request's `Authorization`, if it is one of OAuth's. */
export function schemeOf({ headers }: GuardedRequest): Authorization['scheme'] | undefined {
  const scheme = SCHEME.exec(headers.get('authorization') ?? '')?.[1]
  return scheme?.toLowerCase() as Authorization['scheme'] | undefined
}

/** Gives `undefined` for a request with no `Authorization`, or one of another scheme. Refuses one that is too long. */
export function readAuthorization(request: GuardedRequest): Authorization | undefined {
  const match = SCHEME.exec(request.headers.get('authorization') ?? '')
  if (!match) return undefined
  return {
    scheme: (match[1] as string).toLowerCase() as Authorization['scheme'],
    token: (credentialHeader(request, 'authorization') as string).slice(match[0].length).replace(PAYMENT, ''),
  }
}
