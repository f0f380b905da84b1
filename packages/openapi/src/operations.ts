import type { IssuerOptions, TrustLevel } from '@trustlatch/core'
import { trimSlash } from '@trustlatch/core/internal'
import { type DocumentSource, isSwagger, readDocument } from './document.js'
import { highest, levelAt } from './levels.js'
import { assertAt, type Place, quote } from './place.js'
import { resolve } from './references.js'
import { type Requirement, readSecurity, withAgent } from './requirements.js'
import { Extensions, readSchemes, type Scheme } from './schemes.js'
import { firstServer, rootServerOf, type Server } from './servers.js'

const METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace']
/** Where a path lists further methods by name: in OpenAPI 3.2, and as the registered extension for older versions. */
const MORE_METHODS = ['additionalOperations', 'x-oai-additionalOperations']
const AUTH = 'x-agent-auth'
const REQUIRED = 'x-agent-trust-required'

/** A key that looks meant to guard something. Passing over one that is misspelt or misplaced would open a route. */
const LIKE_A_RULE = new RegExp(
  `^(?:secur|(?:x.?)?agent.?(?:trust|auth)|x.?agent.*required|(?:${METHODS.join('|')})$)`,
  'i',
)

/** The same for the members of a path, where OpenAPI 3.2 adds two. */
const LIKE_A_PATH_RULE = new RegExp(`${LIKE_A_RULE.source}|^query$|^(?:x.?)?(?:oai.?)?add?ition.*op`, 'i')

export interface Operation {
  method: string
  /** As the document writes it. */
  path: string
  bases: readonly string[]
  operationId: string | undefined
  /** Alternatives. An empty list is public, and `undefined` means that the document says nothing. */
  requirements: Requirement[] | undefined
}

export interface Api {
  operations: Operation[]
  schemes: ReadonlyMap<string, Scheme>
  issuers: IssuerOptions[]
}

/** What the older spelling demands, as the root, a path and an operation hand it down. */
interface OlderRule {
  level?: TrustLevel | undefined
  issuer?: string | undefined
}

function checkRuleKeys(owner: object, known: readonly string[], place: Place, likeARule = LIKE_A_RULE): void {
  const stray = Object.keys(owner).find((key) => likeARule.test(key) && !known.includes(key))
  assertAt(!stray, place, `${quote(stray)} means nothing here. Did you mean one of ${known.join(', ')}?`)
}

function readOlderRule(
  owner: Record<string, unknown>,
  inherited: OlderRule,
  extensions: Extensions,
  place: Place,
): OlderRule {
  const block = extensions.read(owner, AUTH, place)
  const required = owner[REQUIRED] === undefined ? undefined : levelAt(owner[REQUIRED], [...place, REQUIRED])
  // On the root, the block only describes the issuer. Anywhere else it asks for an agent.
  const implied = block && place.length > 0 ? 'L1' : undefined
  return {
    level: highest([required, block?.minTrust]) ?? inherited.level ?? implied,
    issuer: block?.issuer ?? inherited.issuer,
  }
}

/** Where both spellings are used, both hold. */
function combine(
  security: Requirement[] | undefined,
  { level, issuer }: OlderRule,
): Requirement[] | undefined {
  if (!level) return security
  const demand = { minTrust: level, scopes: [], requireSignature: false, issuers: issuer ? [issuer] : [] }
  return (security?.length ? security : [{ otherSchemes: [] }]).map((entry) => withAgent(entry, demand))
}

/** `basePath` replaces the path of the root's server, also where a server of an operation's own extends that. */
function basesOf(server: Server, root: Server, basePath: string | undefined): readonly string[] {
  if (basePath === undefined) return server.bases
  if (server === root) return [trimSlash(basePath)]
  const [prefix] = root.bases
  return server.bases.map((base) =>
    `${base}/`.startsWith(`${prefix}/`) ? trimSlash(basePath) + base.slice(prefix.length) : base,
  )
}

/** The operations of a path, each with its method and its place in the document. */
function operationsOf(document: object, item: Record<string, unknown>, itemPlace: Place) {
  checkRuleKeys(item, [...METHODS, 'query', ...MORE_METHODS, AUTH, REQUIRED], itemPlace, LIKE_A_PATH_RULE)
  return Object.keys(item).flatMap((key) => {
    const place = [...itemPlace, key]
    if (key === 'query' || METHODS.includes(key)) return [{ method: key, value: item[key], place }]
    if (!MORE_METHODS.includes(key)) return []
    return Object.entries(resolve(document, item[key] ?? {}, place)).map(([method, value]) => {
      // A rule that is misplaced here would otherwise pass for a method.
      const isMethod = /^[\w!#$%&'*+.^`|~-]+$/.test(method) && !/^secur|agent/i.test(method)
      assertAt(isMethod, place, `${quote(method)} is not an HTTP method`)
      return { method, value, place: [...place, method] }
    })
  })
}

function checkTemplate(path: string, place: Place): void {
  assertAt(path.startsWith('/'), place, 'a path must start with "/"')
  assertAt(!/[{}]/.test(path.replace(/\{[^{}/]+\}/g, '')), place, 'a parameter is written as {name}')
  assertAt(!/\/:\w|\/\*$/.test(path), place, 'a parameter is written as {name}, not as in a router')
}

/** Reads every operation with what it demands. A mistake in the document throws, and names its place. */
export function readApi(source: DocumentSource, options: { issuer?: string; basePath?: string }): Api {
  const document = readDocument(source)
  const ownKeys = isSwagger(document) ? ['securityDefinitions'] : []
  checkRuleKeys(document, ['security', ...ownKeys, AUTH, REQUIRED], [])
  const rootServer = rootServerOf(document)
  const extensions = new Extensions(document, rootServer.url, options.issuer)
  const schemes = readSchemes(document, extensions)
  const rootSecurity = readSecurity(document, schemes, [])
  const rootRule = readOlderRule(document, {}, extensions, [])

  const operations: Operation[] = []
  for (const [path, value] of Object.entries(resolve(document, document.paths ?? {}, ['paths']))) {
    if (path.startsWith('x-')) continue
    const itemPlace = ['paths', path]
    const item = resolve(document, value ?? {}, itemPlace)
    const written = operationsOf(document, item, itemPlace)
    // A path with no operation holds no rule, however it is spelled.
    if (written.length > 0) checkTemplate(path, itemPlace)
    const itemRule = readOlderRule(item, rootRule, extensions, itemPlace)
    const itemServer = firstServer(item, itemPlace) ?? rootServer

    for (const { method, value, place } of written) {
      const operation = resolve(document, value ?? {}, place)
      checkRuleKeys(operation, ['security', AUTH, REQUIRED], place)
      const security = readSecurity(operation, schemes, place)
      const inherited = security?.length === 0 ? { issuer: itemRule.issuer } : itemRule
      operations.push({
        method: method.toUpperCase(),
        path,
        bases: basesOf(firstServer(operation, place) ?? itemServer, rootServer, options.basePath),
        operationId: typeof operation.operationId === 'string' ? operation.operationId : undefined,
        requirements: combine(
          security ?? rootSecurity,
          readOlderRule(operation, inherited, extensions, place),
        ),
      })
    }
  }
  assertAt(operations.length > 0, ['paths'], 'there are no operations, so there is nothing to guard')
  return { operations, schemes, issuers: extensions.issuers }
}
