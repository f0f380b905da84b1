import type { IssuerOptions, TrustLevel } from '@trustlatch/core'
import { parseUrl, toAlgorithm, toList } from '@trustlatch/core/internal'
import { isSwagger } from './document.js'
import { levelAt } from './levels.js'
import { assertAt, assertReadable, listAt, type Place, quote } from './place.js'
import { resolve } from './references.js'

type Algorithm = NonNullable<IssuerOptions['algorithms']>[number]

/** What an `x-agent-trust` or `x-agent-auth` block says. */
export interface Extension {
  minTrust?: TrustLevel | undefined
  /** Whose keys it names, if it does. */
  issuer?: string | undefined
}

export interface Scheme {
  /** Present if the scheme asks for an agent. */
  agent?: Extension & { requireSignature: boolean }
  /** Whether it asks for a credential that only the app can check. With the extension on it, it asks for both. */
  foreign: boolean
}

/** A member that looks meant to set a level. Passing over it would leave a route at a lower one. */
const LIKE_A_MINIMUM = /^(?:min|requ).*(?:trust|level)|(?:trust|level).*(?:min|requ)/i

const AGENT_HEADERS = ['agent-signature', 'x-agent-trust']

const lowerCase = (value: unknown): string => (typeof value === 'string' ? value.trim().toLowerCase() : '')

function algorithmAt(name: unknown, place: Place): Algorithm {
  const text = lowerCase(name).toUpperCase()
  const aliases: Record<string, string> = { 'ECDSA-P256-SHA256': 'ES256', EDDSA: 'EdDSA', ED25519: 'EdDSA' }
  const algorithm = toAlgorithm(aliases[text] ?? text)
  assertAt(
    algorithm && ['ES256', 'EdDSA', 'RS256', 'PS256'].includes(algorithm),
    place,
    `${quote(name)} is not a known algorithm. Write ES256, EdDSA, RS256 or PS256`,
  )
  return algorithm
}

/** Reads extension blocks, and gathers the issuers that they name. */
export class Extensions {
  readonly #issuers = new Map<string, { keysUrl: string; algorithms: Set<Algorithm> }>()
  readonly #document: object
  readonly #server: string
  readonly #issuer: string | undefined

  constructor(document: object, server: string, issuer: string | undefined) {
    this.#document = document
    this.#server = server
    this.#issuer = issuer
  }

  get issuers(): IssuerOptions[] {
    if (this.#issuers.size === 0 && this.#issuer) return [{ issuer: this.#issuer }]
    return Array.from(this.#issuers, ([issuer, { keysUrl, algorithms }]) => ({
      issuer,
      keysUrl,
      algorithms: [...algorithms],
    }))
  }

  /** Reads the block `key` of `owner`, if it is there. */
  read(owner: Record<string, unknown>, key: string, ownerPlace: Place): Extension | undefined {
    if (owner[key] === undefined) return undefined
    const place = [...ownerPlace, key]
    const block = resolve(this.#document, owner[key], place)
    const stray = Object.keys(block).find(
      (name) => name !== 'minimum-trust-level' && LIKE_A_MINIMUM.test(name),
    )
    assertAt(!stray, place, `${quote(stray)} means nothing here. Did you mean minimum-trust-level?`)
    for (const name of ['trustLevels', 'trust-levels']) {
      const at = [...place, name]
      for (const [index, level] of listAt(block[name] ?? [], at).entries()) levelAt(level, [...at, index])
    }
    const minimum = block['minimum-trust-level']
    const algorithms = toList(block.algorithm).map((name) => algorithmAt(name, [...place, 'algorithm']))
    return {
      minTrust: minimum === undefined ? undefined : levelAt(minimum, [...place, 'minimum-trust-level']),
      issuer: this.#addIssuer(block.issuerKeysUrl ?? block['jwks-uri'], algorithms, place),
    }
  }

  #addIssuer(written: unknown, algorithms: readonly Algorithm[], place: Place): string | undefined {
    if (written === undefined) return undefined
    assertReadable(written, place)
    assertAt(typeof written === 'string' && written, place, 'issuerKeysUrl must be a URL')
    const base = (parseUrl(this.#server) ?? parseUrl(this.#issuer))?.href
    // With nothing to resolve it against, the app gives the issuers. A request's `Host` must never choose them.
    if (!base && !URL.canParse(written)) return undefined
    assertAt(URL.canParse(written, base), place, 'issuerKeysUrl must be a URL')
    const url = new URL(written, base)
    const issuer = this.#issuer ?? url.origin
    const known = this.#issuers.get(issuer) ?? { keysUrl: url.href, algorithms: new Set() }
    assertAt(known.keysUrl === url.href, place, `the issuer ${quote(issuer)} already has another key URL`)
    for (const name of algorithms.length > 0 ? algorithms : (['ES256', 'EdDSA'] as const))
      known.algorithms.add(name)
    this.#issuers.set(issuer, known)
    return issuer
  }
}

function isOtherCredential({ type, name }: Record<string, unknown>): boolean {
  const isKnownType = /^(?:apikey|basic|http|mutualtls|oauth2|openidconnect)$/.test(lowerCase(type))
  return isKnownType && /^[\w.-]*$/.test(lowerCase(name)) && !/agent.?(?:sig|trust)/.test(lowerCase(name))
}

/** Whether this would be the agents' scheme but for a full stop, a full-width letter or the like. */
function isMistypedAgentScheme(scheme: Record<string, unknown>): boolean {
  const clean = (key: string): string =>
    lowerCase(scheme[key])
      .normalize('NFKC')
      .replace(/[^\w-]/g, '')
  return clean('type') === 'apikey' && clean('in') === 'header' && AGENT_HEADERS.includes(clean('name'))
}

function declaredSchemes(document: Record<string, unknown>): [unknown, Place] {
  if (isSwagger(document)) return [document.securityDefinitions, ['securityDefinitions']]
  const { securitySchemes } = resolve(document, document.components ?? {}, ['components'])
  return [securitySchemes, ['components', 'securitySchemes']]
}

/** The document's security schemes, by name. */
export function readSchemes(document: Record<string, unknown>, extensions: Extensions): Map<string, Scheme> {
  const [declared, listPlace] = declaredSchemes(document)
  const schemes = new Map<string, Scheme>()
  for (const [name, value] of Object.entries(resolve(document, declared ?? {}, listPlace))) {
    const place = [...listPlace, name]
    const scheme = resolve(document, value, place)
    for (const key of ['type', 'in', 'name']) assertReadable(scheme[key], [...place, key])
    const inHeader = lowerCase(scheme.type) === 'apikey' && lowerCase(scheme.in) === 'header'
    const header = inHeader ? lowerCase(scheme.name) : undefined
    const foreign = !AGENT_HEADERS.includes(header ?? '')
    const extension =
      extensions.read(scheme, 'x-agent-trust', place) ?? extensions.read(scheme, 'x-agent-auth', place)
    // A slip here would quietly turn the agents' scheme into one that nobody can pass.
    assertAt(
      !foreign || (extension ? isOtherCredential(scheme) : !isMistypedAgentScheme(scheme)),
      place,
      'an agent scheme has type: apiKey, in: header, and the name Agent-Signature or X-Agent-Trust',
    )
    const agent = { ...extension, requireSignature: header === 'agent-signature' }
    schemes.set(name, extension || !foreign ? { agent, foreign } : { foreign })
  }
  return schemes
}
