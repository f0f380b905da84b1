import type { Async, Format, KeyInput } from '@trustlatch/core'
import {
  defineFormat,
  type FormatContext,
  type GuardedRequest,
  type Presentation,
  type PublicKey,
  type Refusal,
  refuse,
} from '@trustlatch/core/extend'
import {
  assertOption,
  checkTime,
  checkTypes,
  createCredentialCache,
  credentialHeader,
  findAgentSignature,
  isFiniteNumber,
  judgeSigned,
  readConfiguredKeys,
  staticKeys,
} from '@trustlatch/core/internal'
import { type FormatOptions, readFormatOptions } from '../common/format-options.js'
import { type RegistryKeys, readRegistryKeys, registryTokens } from '../common/registry-tokens.js'
import { HEADER, ISSUER, NAME, pickToken, readTrustScore } from './token.js'

/** The options of {@link agentId}. */
export interface AgentIdOptions extends FormatOptions, RegistryKeys {
  /**
   * Returns the public key of the agent with this `agent_id`, as a JWK, a JWK Set or PEM. An AgentID token names no
   * key, so every token is refused unless you give this function or set `allowUnbound`.
   */
  resolveKey?: (id: string) => KeyInput | undefined | Promise<KeyInput | undefined>
  /** The highest risk that is admitted, 0 to 100. A token that states none fails it. */
  maxRisk?: number
}

/** `resolveKey` is asked for each request, so that a withdrawn key stops at once. Only its import is kept. */
function openKeyLookup(
  resolveKey: AgentIdOptions['resolveKey'],
  { call, maxCacheBytes }: FormatContext,
): (id: string) => Async<readonly PublicKey[]> {
  const imported = createCredentialCache<readonly PublicKey[]>({ maxCacheBytes })
  async function resolve(id: string): Promise<readonly PublicKey[]> {
    const answer = await resolveKey?.(id)
    if (answer === undefined || answer === null) return []
    try {
      const text = JSON.stringify(answer) ?? ''
      const keys = imported.get(text) ?? (await staticKeys(readConfiguredKeys(answer, 'its answer')).get())
      imported.set(text, keys)
      return keys
    } catch {
      // One bad record is an outage for its agent, and no mistake of set-up.
      throw new Error('it must give a public key or undefined')
    }
  }
  return (id) => call('resolveKey', () => resolve(id))
}

/**
 * Picks the key that the request's signature names. If there is no such key, it picks another, so that the core refuses
 * the signature with its usual explanation.
 */
async function pickKey(keys: readonly PublicKey[], request: GuardedRequest): Promise<PublicKey | undefined> {
  if (keys.length < 2) return keys[0]
  const keyid = findAgentSignature(request)?.parameters.keyid
  for (const key of keys) if ((await key.thumbprint()) === keyid) return key
  return keys[0]
}

function unprovable(request: GuardedRequest): Refusal {
  return refuse(
    findAgentSignature(request) ? 'credential_invalid' : 'signature_missing',
    "An AgentID token names no key, and this API has none to check an Agent-Signature with. The API's owner must give agentId a resolveKey, or set allowUnbound to admit whoever holds a token.",
  )
}

function checkRisk(risk: number | undefined, maxRisk: number | undefined): void {
  if (maxRisk === undefined || (risk !== undefined && risk <= maxRisk)) return
  throw refuse(
    'score_too_low',
    `This API admits a risk of at most ${maxRisk}, and the agent's is ${risk ?? 'not stated'}.`,
    { required: maxRisk, actual: risk ?? null },
  )
}

/**
 * Admits the `Agent-Trust-Score` tokens of AgentID (getagentid.dev). It checks signature, type, issuer, time and
 * risk. Anyone can fetch any agent's token, so the request must also be signed by the key that `resolveKey` gives.
 * AgentID publishes no revocations: a token holds for its hour, unless the agent is frozen.
 *
 * ```ts
 * const format = agentId({ keys: agentIdKeys, resolveKey: (id) => agentKeys.get(id), maxTrust: 'L2' })
 * app.use(verifyAgentTrust({ origin, formats: [format] }))
 * ```
 */
export function agentId(options: AgentIdOptions): Format {
  const common = readFormatOptions(options, ['keys', 'keysUrl', 'resolveKey', 'maxRisk'], 'agentId')
  checkTypes(options, 'function', ['resolveKey'])
  const { resolveKey, maxRisk } = options
  assertOption(
    maxRisk === undefined || (isFiniteNumber(maxRisk) && maxRisk >= 0 && maxRisk <= 100),
    'maxRisk must be a number from 0 to 100',
  )
  const openKeys = readRegistryKeys(options, 'agentId')

  return defineFormat({
    name: NAME,
    ...common,
    issuers: [ISSUER],
    open(context) {
      if (!resolveKey && !common.allowUnbound) {
        context.log('warn', 'agentId will refuse every token. Give it resolveKey, or set allowUnbound', {})
      }
      const verify = registryTokens(context, openKeys(context), readTrustScore)
      const keysOf = openKeyLookup(resolveKey, context)
      return {
        detect: (request) => request.headers.get(HEADER) !== null,
        async read(request) {
          const token = await verify(pickToken(credentialHeader(request, HEADER) as string))
          const { credential } = token
          return judgeSigned(credential, async (): Promise<Presentation> => {
            checkTime(token, context.now(), context.tolerance)
            if (token.audience?.includes(request.origin.href) === false) {
              throw refuse('wrong_audience', `The token's "aud" must hold ${request.origin.href}.`)
            }
            if (!resolveKey && !common.allowUnbound) throw unprovable(request)
            checkRisk(token.risk, maxRisk)
            const key = await pickKey(await keysOf(credential.links[0].id), request)
            return { credential, proof: { kind: 'signature', key, headers: [HEADER] } }
          })
        },
      }
    },
  })
}
