import type { TrustLevel } from '@trustlatch/core'
import { isScope } from '@trustlatch/core/internal'
import { highest, isMeantAsLevel, levelAt } from './levels.js'
import { assertAt, assertReadable, listAt, objectAt, type Place, quote } from './place.js'
import type { Scheme } from './schemes.js'

export interface AgentDemand {
  minTrust: TrustLevel
  scopes: string[]
  requireSignature: boolean
  /** The issuers whose keys its schemes name. */
  issuers: string[]
}

/**
 * One alternative of `security`. The caller must satisfy both of its parts. If it has neither, it stands for `{}`,
 * which makes the credential optional.
 */
export interface Requirement {
  agent?: AgentDemand
  otherSchemes: { name: string; scopes: string[] }[]
}

export const isOptional = ({ agent, otherSchemes }: Requirement): boolean =>
  !agent && otherSchemes.length === 0

/** `requirement`, with a further demand on the agent. */
export function withAgent(requirement: Requirement, demand: AgentDemand): Requirement {
  const { agent: earlier = demand } = requirement
  const agent = {
    minTrust: highest([earlier.minTrust, demand.minTrust]) as TrustLevel,
    scopes: [...new Set([...earlier.scopes, ...demand.scopes])],
    requireSignature: earlier.requireSignature || demand.requireSignature,
    issuers: [...new Set([...earlier.issuers, ...demand.issuers])],
  }
  return { ...requirement, agent }
}

function readRequirement(entry: unknown, schemes: ReadonlyMap<string, Scheme>, place: Place): Requirement {
  let requirement: Requirement = { otherSchemes: [] }
  for (const [name, value] of Object.entries(objectAt(entry, place))) {
    // From OpenAPI 3.2, a requirement may also name a scheme by its address.
    const scheme = schemes.get(name) ?? schemes.get(name.replace(/^#\/components\/securitySchemes\//, ''))
    assertAt(
      scheme,
      place,
      `${quote(name)} is not in components.securitySchemes (in Swagger 2, securityDefinitions)`,
    )
    const { agent, foreign } = scheme
    const levels = [agent?.minTrust]
    const scopes: string[] = []
    for (const [index, item] of listAt(value, [...place, name]).entries()) {
      const at = [...place, name, index]
      assertReadable(item, at)
      if (agent && isMeantAsLevel(item)) levels.push(levelAt(item, at))
      else {
        assertAt(typeof item === 'string' && (!agent || isScope(item)), at, `${quote(item)} is not a scope`)
        scopes.push(item)
      }
    }
    if (foreign) requirement.otherSchemes.push({ name, scopes })
    if (!agent) continue
    const { requireSignature, issuer } = agent
    const minTrust = highest(levels) ?? 'L1'
    requirement = withAgent(requirement, {
      minTrust,
      scopes,
      requireSignature,
      issuers: issuer ? [issuer] : [],
    })
  }
  return requirement
}

/** The alternatives in the `security` of `owner`, if it has that member. */
export function readSecurity(
  owner: Record<string, unknown>,
  schemes: ReadonlyMap<string, Scheme>,
  ownerPlace: Place,
): Requirement[] | undefined {
  if (owner.security === undefined) return undefined
  const place = [...ownerPlace, 'security']
  return listAt(owner.security, place).map((entry, index) =>
    readRequirement(entry, schemes, [...place, index]),
  )
}
