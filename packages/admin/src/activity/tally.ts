import type { Decision } from '@trustlatch/core'
import { detach, REFUSAL_CODES } from '@trustlatch/core/internal'
import {
  type Call,
  type Kind,
  MAX_CODES,
  mergeProfiles,
  noteRelated,
  type Profile,
  type RefusedCall,
} from './profile.js'

const MAX_TEXT_LENGTH = 300
const MAX_CODE_LENGTH = 64
/** Stands for the codes beyond those that one agent's profile holds. */
export const OTHER_CODE = 'other'

const STANDARD_CODES: ReadonlySet<string> = new Set(REFUSAL_CODES)

const clip = (text: string): string =>
  text.length > MAX_TEXT_LENGTH ? `${text.slice(0, MAX_TEXT_LENGTH)}…` : text

/** What one root agent did on one day, and has not yet been written to the store. */
export class Tally {
  profile: Profile
  calls = 0
  /** By `<kind>:<code>`. Most agents have none, and so no map. */
  refusals: Map<string, number> | undefined

  constructor(
    issuer: string,
    id: string,
    readonly day: number,
  ) {
    this.profile = { issuer, id, delegates: [], people: [], codes: [] }
  }

  get lastSeenAt(): number {
    return Math.max(this.profile.lastCall?.at ?? 0, this.profile.lastClaim?.at ?? 0)
  }

  add(decision: Decision, at: number): void {
    const { profile } = this
    const { agent, method, path, status } = decision
    const id = (agent ?? decision.claimed)?.id
    const delegate = id === profile.id ? undefined : id
    const person = agent?.onBehalfOf?.id
    // The path is a slice of the request's URL. It is copied, because a slice keeps the whole URL in memory.
    const keptPath = path === profile.lastCall?.path ? profile.lastCall.path : detach(clip(path))
    const call: Call = { at, method: clip(method), path: keptPath, status, delegate, person }
    if (!agent) {
      profile.lastClaim = this.#countRefusal('claimed', call, decision)
      return
    }
    this.calls++
    profile.lastCall = call
    profile.owner = agent.owner?.name ?? agent.owner?.id
    if (delegate === undefined) profile.trustLevel = agent.trustLevel
    else noteRelated(profile.delegates, delegate)
    if (person !== undefined) noteRelated(profile.people, person)
    if (!decision.allowed)
      profile.lastRefusal = this.#countRefusal(decision.enforced ? 'refused' : 'observed', call, decision)
  }

  /** Takes in an earlier tally of the same agent and day, which the store did not accept. */
  absorb(earlier: Tally): void {
    this.profile = mergeProfiles(this.profile, earlier.profile)
    this.calls += earlier.calls
    for (const [name, count] of earlier.refusals ?? []) this.#count(name, count)
  }

  #count(name: string, by: number): void {
    this.refusals ??= new Map()
    this.refusals.set(name, (this.refusals.get(name) ?? 0) + by)
  }

  #countRefusal(kind: Kind, call: Call, { code: given = OTHER_CODE, detail = '' }: Decision): RefusedCall {
    const { codes } = this.profile
    const code = given.slice(0, MAX_CODE_LENGTH)
    const isKnown = (): boolean => STANDARD_CODES.has(code) || codes.includes(code)
    if (!isKnown() && codes.length < MAX_CODES) codes.push(code)
    this.#count(`${kind}:${isKnown() ? code : OTHER_CODE}`, 1)
    return { ...call, kind, code, detail: clip(detail) }
  }
}
