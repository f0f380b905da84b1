// The owners whom an API trusts, and where the keys of owners and agents come from.
import type { Async, Jwk, KeyInput, TrustLevel } from '@trustlatch/core'
import { type FormatContext, PublicKey } from '@trustlatch/core/extend'
import {
  type Algorithm,
  assertOption,
  assertTrustLevel,
  type ConfiguredKeys,
  type CredentialCache,
  checkTypes,
  createCredentialCache,
  type KeySource,
  readConfiguredKeys,
  staticKeys,
} from '@trustlatch/core/internal'
import { DidResolver, isResolvable } from './did.js'
import { keyInDid } from './did-key.js'
import type { KeyPurpose } from './did-web.js'
import { assertDistinct, assertId, checkEntries, type FormatOptions } from './format-options.js'

/** An owner whose delegations this API accepts. */
export interface Root {
  /** The owner's id, as its credentials spell it. It becomes `agent.issuer`. */
  id: string
  /**
   * The owner's public key. You can leave it out if the key can be found from `id` or through `resolveKey`. While the
   * owner changes keys, give a JWK Set with both.
   */
  key?: KeyInput
  /** The level of every agent under this owner. */
  trustLevel: TrustLevel
}

export interface RootOptions extends FormatOptions {
  roots: readonly Root[]
  /**
   * Returns the public key of an agent, or of a root that has no `key`. It is called on every request, and only for a
   * root or for a subject that a verified credential names. If it returns `undefined` for a `did:web`, the DID's
   * document is fetched.
   */
  resolveKey?: (id: string) => Async<Jwk | string | undefined>
}

/** How one format names and spells keys. */
export interface KeyRules {
  /** What may sign its credentials. */
  algorithms: readonly Algorithm[]
  /** Reads the text that the format's own tools give for a public key. */
  readKey?(text: string): PublicKey | undefined
  /** Whether `id` is enough to check a root's signature, because the credential brings the key. */
  provesKey?(id: string): boolean
}

export interface RootSettings extends Pick<RootOptions, 'resolveKey'> {
  rules: KeyRules
  roots: ReadonlyMap<string, { trustLevel: TrustLevel; keys: ConfiguredKeys | undefined }>
}

/** A configured key is trusted as given, whatever a token's `kid` calls it. */
function readKeys(input: unknown, what: string, { readKey }: KeyRules): ConfiguredKeys {
  const own = typeof input === 'string' ? readKey?.(input.trim()) : undefined
  const keys = own ? [own] : readConfiguredKeys(input, what)
  const unnamed = (list: PublicKey[]): PublicKey[] => list.flatMap(({ jwk }) => PublicKey.from(jwk) ?? [])
  return Array.isArray(keys) ? unnamed(keys) : () => keys().then(unnamed)
}

/** Reads `roots` and `resolveKey`, or throws. */
export function readRoots(options: RootOptions, rules: KeyRules): RootSettings {
  const { roots, resolveKey } = options
  checkEntries(roots, ['id', 'key', 'trustLevel'], 'roots')
  checkTypes(options, 'function', ['resolveKey'])
  assertDistinct(
    roots.map(({ id }, index) => assertId(id, `roots[${index}].id`)),
    'two roots have the same id. Keep one, with a JWK Set as its key if it has several',
  )
  const entries = roots.map(({ id, key, trustLevel }, index) => {
    const what = `roots[${index}]`
    const keys = key === undefined ? undefined : readKeys(key, `${what}.key`, rules)
    assertOption(
      keys || resolveKey || isResolvable(id) || rules.provesKey?.(id),
      `${what} needs a key: its id is no did:key, did:jwk or public did:web, and there is no resolveKey`,
    )
    assertOption(
      !Array.isArray(keys) ||
        keys.some(({ algorithms }) => algorithms.some((name) => rules.algorithms.includes(name))),
      `${what}.key must be a key for ${rules.algorithms.join(' or ')}, since nothing else signs this format`,
    )
    return [id, { trustLevel: assertTrustLevel(trustLevel, `${what}.trustLevel`), keys }] as const
  })
  return { rules, resolveKey, roots: new Map(entries) }
}

/** One verifier's view of who has which keys. */
export class KeyDirectory {
  readonly #settings: RootSettings
  readonly #context: FormatContext
  readonly #pinned = new Map<string, KeySource>()
  // Apart, so that an agent which names subjects without end evicts no root's document.
  readonly #rootDids: DidResolver
  readonly #subjectDids: DidResolver
  readonly #resolved: CredentialCache<readonly PublicKey[]>

  constructor(settings: RootSettings, context: FormatContext) {
    this.#settings = settings
    this.#context = context
    this.#resolved = createCredentialCache(context)
    this.#rootDids = new DidResolver(context)
    this.#subjectDids = new DidResolver(context)
    for (const [id, { keys }] of settings.roots) if (keys) this.#pinned.set(id, staticKeys(keys))
  }

  /**
   * Finds the keys of `id`. It tries a root's `key`, then a key that is written in the DID itself, then `resolveKey`,
   * and last a `did:web` document. Call it only for a root, or for an id that a verified credential names.
   */
  async find(id: string, purpose: KeyPurpose): Promise<KeySource | undefined> {
    const pinned = this.#pinned.get(id)
    if (pinned) return pinned
    const dids = this.#settings.roots.has(id) ? this.#rootDids : this.#subjectDids
    const asks = this.#settings.resolveKey && !keyInDid(id)
    return (
      (asks && (await this.#context.call('resolveKey', () => this.#resolve(id)))) || dids.keys(id, purpose)
    )
  }

  async #resolve(id: string): Promise<KeySource | undefined> {
    const { resolveKey, rules } = this.#settings
    const answer = await resolveKey?.(id)
    if (answer === undefined || answer === null) return undefined
    // The same answer gives the same object, so that a signature by it need not be checked again.
    const text = JSON.stringify(answer) ?? ''
    try {
      const known = this.#resolved.get(text)
      const keys = known ?? (await staticKeys(readKeys(answer, 'its answer', rules)).get())
      if (!known) this.#resolved.set(text, keys)
      return { get: () => keys }
    } catch {
      // The answer may come from someone else's registry, so this is an outage and no mistake of set-up.
      throw new Error('it must give a public key or undefined')
    }
  }
}
