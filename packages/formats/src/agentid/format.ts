import type { Format, Jwk } from '@trustlatch/core'
import {
  checkTime,
  checkTypes,
  createCredentialCache,
  credentialHeader,
  defineFormat,
  demand,
  type FormatContext,
  isFiniteNumber,
  type PublicKey,
  readConfiguredKeys,
  refuse,
  staticKeys,
} from '@trustlatch/core/internal'
import { type FormatOptions, readFormatOptions } from '../shared/format-options.js'
import { type RegistryKeys, readRegistryKeys, registryTokens } from '../shared/registry-tokens.js'
import { HEADER, NAME, pickToken, readTrustScore } from './token.js'

type Resolved = Jwk | string | undefined

export interface AgentIdOptions extends FormatOptions, RegistryKeys {
  /**
   * The public key of the agent with this `agent_id`, as a JWK or PEM. The token names none, so either this
   * or `allowUnbound` is needed.
   */
  resolveKey?: (id: string) => Resolved | Promise<Resolved>
  /** The highest risk that is admitted, 0 to 100. A token that states none fails it. */
  maxRisk?: number
}

/** `resolveKey` is asked for each request, so that a withdrawn key stops at once. Only its import is kept. */
function openKeyLookup(
  resolveKey: AgentIdOptions['resolveKey'],
  { call }: FormatContext,
): (id: string) => Promise<PublicKey | undefined> {
  const imported = createCredentialCache<PublicKey>()
  return async (id) => {
    const found = await call('resolveKey', () => resolveKey?.(id))
    if (found === undefined || found === null) return undefined
    const text = JSON.stringify(found)
    const known = imported.get(text)
    if (known) return known
    const [key] = await staticKeys(readConfiguredKeys(found, 'the result of resolveKey')).get()
    imported.set(text, key)
    return key
  }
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
 */
export function agentId(options: AgentIdOptions): Format {
  const common = readFormatOptions(options, ['keys', 'keysUrl', 'resolveKey', 'maxRisk'], 'agentId')
  checkTypes(options, 'function', ['resolveKey'])
  const { resolveKey, maxRisk } = options
  demand(
    maxRisk === undefined || (isFiniteNumber(maxRisk) && maxRisk >= 0 && maxRisk <= 100),
    'maxRisk must be a number from 0 to 100',
  )
  const openKeys = readRegistryKeys(options, 'agentId')
  demand(
    resolveKey || common.allowUnbound,
    "an AgentID token names no key, so agentId would admit nobody. Pass resolveKey: (id) => the agent's public key, or allowUnbound: true to admit whoever holds a token",
  )

  return defineFormat({
    name: NAME,
    ...common,
    open(context) {
      const verify = registryTokens(openKeys(context), readTrustScore)
      const keyOf = openKeyLookup(resolveKey, context)
      return {
        detect: (request) => request.headers.get(HEADER) !== null,
        async read(request) {
          const token = await verify(pickToken(credentialHeader(request, HEADER) as string))
          checkTime(token, context.now(), context.tolerance)
          if (token.audience?.includes(request.origin.href) === false) {
            throw refuse('wrong_audience', `The token's "aud" must hold ${request.origin.href}.`)
          }
          checkRisk(token.risk, maxRisk)
          const { credential } = token
          const key = await keyOf(credential.links[0].id)
          return { credential, proof: { kind: 'signature', key, headers: [HEADER] } }
        },
      }
    },
  })
}
