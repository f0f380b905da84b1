import type { Async, KeyInput } from '@trustlatch/core'
import type { Credential, PublicKey } from '@trustlatch/core/extend'
import { assertOption, type ConfiguredKeys, isThenable, readConfiguredKeys } from '@trustlatch/core/internal'
import { assertDistinct, assertId, checkEntries, type Rights, readRights } from '../common/format-options.js'

export const NAME = 'agent-keys'

/** An agent that this API knows by its public key, with the rights that it gets. */
export interface PinnedAgent extends Rights {
  /** Becomes `agent.id`. */
  id: string
  /** The agent's public P-256 or Ed25519 key. A JWK Set or several PEM blocks let it change keys. */
  key: KeyInput
}

export interface Enrolment {
  credential: Credential
  keys: ConfiguredKeys
}

export interface Pin {
  credential: Credential
  key: PublicKey
}

export interface PinIndex {
  byThumbprint: Map<unknown, Pin>
  /** By the agent's id and by the key's `kid`, either of which a timestamp signature may give as its `keyid`. */
  byLabel: Map<unknown, Pin[]>
}

function checkPinnedKeys(keys: readonly PublicKey[]): void {
  assertOption(
    keys.every((key) => key.jwk.kty !== 'RSA'),
    "an agent's key must be a P-256 or Ed25519 key",
  )
  assertDistinct(
    keys.map((key) => JSON.stringify(key.jwk)),
    'a key is listed twice in agents, so it names no one agent. Give each agent a key of its own',
  )
}

export function readAgents(agents: readonly PinnedAgent[]): Enrolment[] {
  checkEntries(agents, ['id', 'key', 'trustLevel', 'scopes'], 'agents')
  const enrolments = agents.map((agent, index): Enrolment => {
    const what = `agents[${index}]`
    const id = assertId(agent.id, `${what}.id`)
    return {
      credential: { issuer: NAME, links: [{ id }], ...readRights(agent, what), claims: {} },
      keys: readConfiguredKeys(agent.key, `${what}.key`),
    }
  })
  assertDistinct(
    agents.map(({ id }) => id),
    'an id is listed twice in agents. To give one agent two keys, pass key: { keys: [first, second] }',
  )
  checkPinnedKeys(enrolments.flatMap(({ keys }) => (Array.isArray(keys) ? keys : [])))
  return enrolments
}

/** `Promise.all`, but at once if nothing has to be waited for. */
function all<T, U>(values: Async<T>[], next: (values: T[]) => Async<U>): Async<U> {
  return values.some(isThenable) ? Promise.all(values).then((done) => next(done as T[])) : next(values as T[])
}

/** It waits only on a runtime where hashing or reading PEM does. */
export function indexPins(enrolments: readonly Enrolment[]): Async<PinIndex> {
  const loading = enrolments.map(({ keys }) => (Array.isArray(keys) ? keys : keys()))
  return all(loading, (loaded) => {
    checkPinnedKeys(loaded.flat())
    const pins = enrolments.flatMap(({ credential }, at) =>
      (loaded[at] as PublicKey[]).map((key): Pin => ({ credential, key })),
    )
    const byLabel = new Map<unknown, Pin[]>()
    for (const pin of pins) {
      for (const label of new Set([pin.credential.links[0].id, pin.key.kid])) {
        if (label !== undefined) byLabel.set(label, [...(byLabel.get(label) ?? []), pin])
      }
    }
    return all(
      pins.map(({ key }) => key.thumbprint()),
      (thumbprints) => ({ byThumbprint: new Map(pins.map((pin, at) => [thumbprints[at], pin])), byLabel }),
    )
  })
}
