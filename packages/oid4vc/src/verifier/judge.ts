import { Refusal, refuse } from '@trustlatch/core/extend'
import type { Context } from '../context.js'
import { isOutage, plainName } from '../error.js'
import { chooseCredentials } from '../query.js'
import { runPolicies } from './policies.js'
import { clientIdOf, queryOf } from './request.js'
import type { Session } from './sessions.js'
import type { CredentialPolicy, PolicyResult, PresentationResult, PresentedCredential } from './types.js'
import { readAnswers } from './vp-token.js'

/** A verifier's options, checked. */
export interface Settings {
  context: Context
  responseUri: string
  policies: ReadonlyMap<string, CredentialPolicy>
  /** Milliseconds. */
  lifetime: number
}

function ownPolicies(
  session: Session,
  queryId: string,
  { policies }: Settings,
): [string, CredentialPolicy][] {
  return (new Map(session.policies).get(queryId) ?? []).map((name) => {
    const policy = policies.get(name)
    // The session may have been opened by a process that runs another release.
    if (!policy) throw refuse('check_unavailable', 'This verifier lacks a policy that the request needs.')
    return [name, policy]
  })
}

/** The result of a wallet's reply. Every credential in it must pass, needed or not. An outage is thrown. */
export async function judgeReply(
  session: Session,
  fields: ReadonlyMap<string, string>,
  settings: Settings,
): Promise<PresentationResult> {
  const { context, responseUri, lifetime } = settings
  const { id, nonce } = session
  const credentials: PresentedCredential[] = []
  const policies: PolicyResult[] = []
  const failed = ({ code = '', detail = '' }: { code?: string; detail?: string }): PresentationResult => ({
    id,
    status: 'failed',
    credentials: [],
    policies,
    error: { code, detail },
  })
  if (fields.has('error')) {
    return failed({
      code: 'declined',
      detail: `The wallet answered with the error "${plainName(fields.get('error'))}".`,
    })
  }

  const query = queryOf(session)
  const audience = clientIdOf(session, responseUri)
  const challenge = { audience, nonce, maxAge: lifetime, now: context.now(), tolerance: context.tolerance }
  try {
    for (const answer of readAnswers(query, fields)) {
      const own = ownPolicies(session, answer.query.id, settings)
      const { results, credential } = await runPolicies(answer, { challenge, responseUri, own }, context)
      policies.push(...results)
      if (credential) credentials.push(credential)
    }
  } catch (error) {
    if (error instanceof Refusal && !isOutage(error)) return failed(error)
    throw error
  }
  const failure = policies.find(({ passed }) => !passed)
  if (failure) return failed(failure)
  const answered = credentials.map(({ queryId }) => queryId)
  if (!chooseCredentials(query, answered)) {
    return failed({ code: 'credential_missing', detail: 'The reply lacks a credential that was asked for.' })
  }
  return { id, status: 'verified', credentials, policies }
}
