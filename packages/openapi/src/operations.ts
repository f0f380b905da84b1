import type { IssuerOptions, TrustLevel } from '@trustlatch/core'
import { trimSlash } from '@trustlatch/core/internal'
import { type DocumentSource, readDocument } from './document.js'
import { highest, levelAt } from './levels.js'
import { assertAt, type Place, quote } from './place.js'
import { resolve } from './references.js'
import { type Requirement, readSecurity, withAgent } from './requirements.js'
import { Extensions, readSchemes, type Scheme } from './schemes.js'
import { firstServer, ROOT_SERVER, type Server } from './servers.js'

const METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace']
const AUTH = 'x-agent-auth'
const REQUIRED = 'x-agent-trust-required'

/** A key that looks meant to guard something. Passing over one that is misspelt or misplaced would open a route. */
const LIKE_A_RULE = new RegExp(
  `^(?:secur|(?:x.?)?agent.?(?:trust|auth)|x.?agent.*required|(?:${METHODS.join('|')})$)`,
  'i',
)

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

function checkRuleKeys(owner: object, known: readonly string[], place: Place): void {
  const stray = Object.keys(owner).find((key) => LIKE_A_RULE.test(key) && !known.includes(key))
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

/** Reads every operation with what it demands. A mistake in the document throws, and names its place. */
export function readApi(source: DocumentSource, options: { issuer?: string; basePath?: string }): Api {
  const document = readDocument(source)
  checkRuleKeys(document, ['security', AUTH, REQUIRED], [])
  const rootServer = firstServer(document, []) ?? ROOT_SERVER
  const extensions = new Extensions(rootServer.url, options.issuer)
  const schemes = readSchemes(document, extensions)
  const rootSecurity = readSecurity(document, schemes, [])
  const rootRule = readOlderRule(document, {}, extensions, [])

  const operations: Operation[] = []
  for (const [path, value] of Object.entries(resolve(document, document.paths ?? {}, ['paths']))) {
    if (path.startsWith('x-')) continue
    const itemPlace = ['paths', path]
    assertAt(path.startsWith('/'), itemPlace, 'a path must start with "/"')
    assertAt(!/[{}]/.test(path.replace(/\{[^{}/]+\}/g, '')), itemPlace, 'a parameter is written as {name}')
    assertAt(!/\/:\w|\/\*$/.test(path), itemPlace, 'a parameter is written as {name}, not as in a router')
    const item = resolve(document, value ?? {}, itemPlace)
    checkRuleKeys(item, [...METHODS, AUTH, REQUIRED], itemPlace)
    const itemRule = readOlderRule(item, rootRule, extensions, itemPlace)
    const itemServer = firstServer(item, itemPlace) ?? rootServer

    for (const method of Object.keys(item).filter((key) => METHODS.includes(key))) {
      const place = [...itemPlace, method]
      const operation = resolve(document, item[method] ?? {}, place)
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
