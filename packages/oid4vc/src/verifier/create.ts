import { Refusal } from '@trustlatch/core/extend'
import {
  assertOption,
  assertSecureUrl,
  checkKeys,
  checkTypes,
  describeError,
  isCount,
  isObject,
  randomId,
  sha256,
  withTimeout,
} from '@trustlatch/core/internal'
import { checkEntries } from '@trustlatch/formats/internal'
import { COMMON_OPTIONS, ISSUER_OPTIONS, openContext } from '../context.js'
import { HOLDER_ALGORITHMS } from '../credential.js'
import { withErrors } from '../error.js'
import { badReply, handleResponse, handleResult, MAX_REPLY_BYTES, outage, tooLarge } from './handlers.js'
import { judgeReply, type Settings } from './judge.js'
import { BUILT_IN_POLICIES } from './policies.js'
import { newSession, requestUrl } from './request.js'
import { closeSession, loadSession, saveSession, stateOf } from './sessions.js'
import type { PresentationVerifier, PresentationVerifierOptions } from './types.js'

const OPTIONS = ['responseUri', 'issuers', 'policies', 'onResult', 'store', 'expiresIn', ...COMMON_OPTIONS]
const FIELDS = ['state', 'vp_token', 'presentation_submission', 'error']

function readSettings(options: PresentationVerifierOptions): Settings {
  checkKeys(options, OPTIONS, 'the options of createPresentationVerifier')
  checkTypes(options, 'function', ['onResult'])
  checkEntries(options.issuers, ISSUER_OPTIONS, 'issuers')
  const { policies = {}, expiresIn = 300 } = options
  assertOption(
    isObject(policies) &&
      Object.entries(policies).every(
        ([name, policy]) => typeof policy === 'function' && !BUILT_IN_POLICIES.includes(name),
      ),
    `policies must be an object of functions, under names other than ${BUILT_IN_POLICIES.join(', ')}`,
  )
  assertOption(isCount(expiresIn, 1) && expiresIn <= 86_400, 'expiresIn must be 1 to 86400 seconds')
  return {
    responseUri: assertSecureUrl(options.responseUri, 'responseUri'),
    context: openContext(options.issuers, options),
    policies: new Map(Object.entries(policies)),
    lifetime: expiresIn * 1000,
  }
}

/** `undefined` if a field comes twice, or a body parser made anything but text of it. */
function readFields(form: URLSearchParams | Record<string, unknown>): Map<string, string> | undefined {
  const all = form instanceof URLSearchParams ? [...form] : Object.entries(form ?? {})
  const entries = all.filter(([name]) => FIELDS.includes(name))
  const fields = new Map(entries)
  const isPlain = fields.size === entries.length && entries.every(([, value]) => typeof value === 'string')
  return isPlain ? (fields as Map<string, string>) : undefined
}

function redirectTo(template: string | undefined, id: string, responseCode: string): Record<string, string> {
  if (template === undefined) return {}
  const url = new URL(template.replaceAll('{id}', id))
  url.searchParams.set('response_code', responseCode)
  return { redirect_uri: url.href }
}

/**
 * Makes a verifier that asks wallets for credentials through OpenID4VP, with unsigned requests and `direct_post`
 * replies.
 *
 * For each SD-JWT VC or `jwt_vc_json` credential, it checks the issuer and signature, the dates, the audience and the
 * status. It also checks that the holder's proof is for this very request, and that the claims satisfy the query. It
 * does not check that two credentials have the same holder.
 *
 * ```ts
 * const verifier = createPresentationVerifier({ responseUri: 'https://api.example.com/oid4vp', issuers })
 * app.post('/oid4vp', (c) => verifier.handleResponse(c.req.raw))
 * const session = await verifier.request({ dcql }) // give session.url to the wallet
 * ```
 */
export function createPresentationVerifier(options: PresentationVerifierOptions): PresentationVerifier {
  const settings = readSettings(options)
  const { context, responseUri, lifetime } = settings
  const { onResult } = options
  const algorithms = [
    ...new Set(options.issuers.flatMap<string>((issuer) => issuer.algorithms ?? HOLDER_ALGORITHMS)),
  ]

  async function conclude(fields: ReadonlyMap<string, string>): ReturnType<PresentationVerifier['receive']> {
    const gone = badReply('The "state" is unknown, has expired, or was answered before.')
    const session = await loadSession(context, fields.get('state'))
    if (!session || session.outcome) return gone
    const result = await judgeReply(session, fields, settings)
    // Closed only now, so that the wallet can try again after an outage of ours.
    if (!(await closeSession(context, session, 2 * lifetime))) return gone
    const responseCode = randomId()
    await saveSession(context, {
      ...session,
      expiresAt: context.now() + lifetime,
      outcome: { result, responseCode },
    })

    const { error } = result
    const redirect = redirectTo(
      error ? session.errorRedirect : session.successRedirect,
      session.id,
      responseCode,
    )
    // A wallet's own error was received in good order (OpenID4VP section 8.2).
    const { status, body } =
      error && !fields.has('error') ? badReply(error.detail) : { status: 200, body: {} }
    try {
      await withTimeout(onResult?.(result), context.timeout)
    } catch (failure) {
      context.log('error', 'onResult failed', { error: describeError(failure) })
    }
    return { status, body: { ...body, ...redirect } }
  }

  const receive: PresentationVerifier['receive'] = async (form) => {
    const fields = readFields(form)
    if (!fields) return badReply('Each field of the reply must come once, as text.')
    if ([...fields.values()].join('').length > MAX_REPLY_BYTES) return tooLarge()
    try {
      return await conclude(fields)
    } catch (error) {
      if (error instanceof Refusal) return outage(error.detail)
      throw error
    }
  }

  const result: PresentationVerifier['result'] = (id, proof) =>
    withErrors(async () => {
      if (proof !== undefined) checkKeys(proof, ['responseCode'], 'the options of result')
      const session = typeof id === 'string' ? await loadSession(context, await stateOf(id)) : undefined
      if (!session) return undefined
      const { outcome } = session
      if (!proof) return outcome?.result ?? { id, status: 'pending', credentials: [], policies: [] }
      // Compared as digests, so that the time taken tells nothing of the code.
      const fits =
        outcome && (await sha256(String(proof.responseCode))) === (await sha256(outcome.responseCode))
      return fits ? outcome.result : undefined
    })

  return {
    request: (requestOptions) =>
      withErrors(async () => {
        const session = newSession(requestOptions, [...settings.policies.keys()], context.now() + lifetime)
        await saveSession(context, session)
        const url = await requestUrl(session, responseUri, algorithms)
        return { id: session.id, url, expiresAt: Math.floor(session.expiresAt / 1000) }
      }),
    receive,
    result,
    handleResponse: (request) => handleResponse(request, receive),
    handleResult: (request) => handleResult(request, result),
  }
}
