import type { Async } from '@trustlatch/core'
import { Refusal, refuse } from '@trustlatch/core/extend'
import { assertOption, deepFreeze, invalidCredential, isObject, toOrigin } from '@trustlatch/core/internal'
import type { Challenge } from '@trustlatch/formats/internal'
import type { Context } from '../context.js'
import { checkCurrent, checkSignature, checkStatus, decodeCredential } from '../credential.js'
import { isOutage } from '../error.js'
import { matchCredential } from '../query.js'
import { checkHolder } from './holder-binding.js'
import type { CredentialPolicy, PolicyResult, PresentedCredential } from './types.js'
import type { Answer } from './vp-token.js'

export const BUILT_IN_POLICIES = ['signature', 'time', 'audience', 'status', 'holder-binding', 'query']

interface Demands {
  challenge: Challenge
  responseUri: string
  own: readonly (readonly [name: string, policy: CredentialPolicy])[]
}

/**
 * Runs the policies on one credential. Nothing runs after a bad signature, and the user's own see only what
 * passed all the built-in ones. An outage is thrown, since it says nothing of the credential.
 */
export async function runPolicies(
  answer: Answer,
  { challenge, responseUri, own }: Demands,
  context: Context,
): Promise<{ results: PolicyResult[]; credential?: PresentedCredential }> {
  const queryId = answer.query.id
  const results: PolicyResult[] = []
  async function run<T>(policy: string, check: () => Async<T>): Promise<T | undefined> {
    try {
      const value = await check()
      results.push({ queryId, policy, passed: true })
      return value
    } catch (error) {
      if (!(error instanceof Refusal) || isOutage(error)) throw error
      results.push({ queryId, policy, passed: false, code: error.code, detail: error.detail })
      return undefined
    }
  }

  const signed = await run('signature', async () => {
    const decoded = await decodeCredential(answer.credential, (signed) => checkSignature(signed, context))
    return { decoded, issuer: context.findIssuer(decoded.issuer) }
  })
  if (!signed) return { results }
  const { decoded, issuer } = signed
  await run('time', () => checkCurrent(decoded, context))
  const { audience } = decoded.validity
  if (audience) {
    const always = { expiresAt: Number.POSITIVE_INFINITY, notBefore: 0, audience }
    await run('audience', () => issuer.base.checkValidity(always, toOrigin(new URL(responseUri))))
  }
  await run('status', () => checkStatus(decoded, issuer))
  const key = await run('holder-binding', () => checkHolder(answer, decoded, challenge, context))
  await run('query', () => {
    // A wallet need not have obeyed the query, so it is matched again on what was verified.
    if (!matchCredential(answer.query, decoded)) {
      throw invalidCredential('The credential does not have the type, claims or values that were asked for.')
    }
  })
  if (results.some(({ passed }) => !passed)) return { results }

  const { format, types, claims } = decoded
  const proved = key && { keyId: await key.thumbprint() }
  const credential = deepFreeze({ queryId, format, issuer: issuer.id, types, claims, ...proved })
  for (const [name, policy] of own) {
    await run(name, async () => {
      const verdict: unknown = await context.call(`the policy ${name}`, () => policy(credential))
      if (verdict === undefined) return
      // A policy that returns `false` must not be taken to have passed.
      assertOption(
        isObject(verdict) && typeof verdict.detail === 'string',
        `the policy ${name} must return nothing to pass, or { detail } to fail`,
      )
      throw refuse('check_failed', verdict.detail)
    })
  }
  return { results, credential }
}
