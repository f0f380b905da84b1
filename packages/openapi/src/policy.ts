import type { Async, IssuerOptions, Policy } from '@trustlatch/core'
import { definePolicy, type GuardedRequest, type PolicyMatch, refuse } from '@trustlatch/core/extend'
import { andThen, assertOption, checkKeys, checkTypes, isObject } from '@trustlatch/core/internal'
import {
  passIssuer,
  passOtherSchemes,
  type SchemeCheck,
  toAlternatives,
  toWays,
  UNGUARDED,
  type Ways,
} from './alternatives.js'
import type { DocumentSource } from './document.js'
import { Matcher } from './matcher.js'
import { type Api, readApi } from './operations.js'

/** The options of {@link fromOpenApi}. */
export interface OpenApiOptions<Native = Request> {
  /** The exact `iss` of the tokens. Default: the origin of the document's `issuerKeysUrl`. */
  issuer?: string
  /** The prefix of the paths as the app receives them. Default: the path of the first server. */
  basePath?: string
  /** What becomes of a request that is for no operation. Default `'refuse'`. */
  unmatched?: 'refuse' | 'pass'
  /**
   * Functions that check the security schemes which are not about agents, by the scheme's name. No request satisfies a
   * scheme that has no function here.
   */
  otherSchemes?: Readonly<Record<string, SchemeCheck<Native>>>
}

/** The result of {@link fromOpenApi}. Spread it into the options of a verifier. */
export interface OpenApiPolicy {
  policy: Policy
  /** Empty if the document does not say where an issuer's keys are. */
  issuers: IssuerOptions[]
}

function checkOptions<Native>(options: OpenApiOptions<Native>): void {
  checkKeys(options, ['issuer', 'basePath', 'unmatched', 'otherSchemes'], 'the options of fromOpenApi')
  checkTypes(options, 'string', ['issuer', 'basePath'])
  const { issuer, basePath = '', unmatched = 'refuse', otherSchemes = {} } = options
  assertOption(issuer !== '', 'issuer must be the exact "iss" of the tokens')
  assertOption(
    /^(?:\/[^?#*:\s]*)?$/.test(basePath),
    "basePath must be a path, such as '/v1', or '/' for none",
  )
  assertOption(unmatched === 'refuse' || unmatched === 'pass', "unmatched must be 'refuse' or 'pass'")
  assertOption(
    isObject(otherSchemes) && Object.values(otherSchemes).every((check) => typeof check === 'function'),
    "otherSchemes must map a scheme's name to a function that returns true or false",
  )
}

function createMatcher({ operations }: Api, passesUnmatched: boolean): Matcher<Ways | 'public'> {
  const matcher = new Matcher<Ways | 'public'>(passesUnmatched)
  // Operations with equal rules share them, so that overlapping ones are judged once.
  const known = new Map<string, Ways | 'public'>([['[]', 'public']])
  for (const { method, path, bases, requirements } of operations) {
    const key = JSON.stringify(requirements ?? null)
    const ways = known.get(key) ?? (requirements ? toWays(requirements) : UNGUARDED)
    known.set(key, ways)
    for (const base of bases) matcher.add(method, base + path, ways)
  }
  return matcher
}

/**
 * Makes a policy that takes each operation's rule from an OpenAPI 3.0, 3.1 or 3.2 document, or a Swagger 2.0 one. The
 * document may be an object, YAML or JSON text, or a file's bytes. The policy reads `security` and the `x-agent-trust`
 * and `x-agent-auth` extensions, and does not validate parameters or bodies. Nothing is fetched, and a mistake in the
 * document throws.
 *
 * ```ts
 * app.use(verifyAgentTrust({ ...fromOpenApi(readFileSync('openapi.yaml')), origin }))
 * ```
 */
export function fromOpenApi<Native = Request>(
  document: DocumentSource,
  options: OpenApiOptions<Native> = {},
): OpenApiPolicy {
  checkOptions(options)
  const api = readApi(document, options)
  const checks = new Map(Object.entries(options.otherSchemes ?? {}))
  const foreign = [...api.schemes].filter(([, scheme]) => scheme.foreign).map(([name]) => name)
  for (const name of checks.keys()) {
    assertOption(
      foreign.includes(name),
      `otherSchemes names "${name}", but the document's other schemes are: ${foreign.join(', ') || 'none'}`,
    )
  }
  const passesUnmatched = options.unmatched === 'pass'
  const matcher = createMatcher(api, passesUnmatched)
  const issuers = api.issuers.map(({ issuer }) => issuer)

  function toMatch(operations: readonly Ways[]): PolicyMatch {
    const namesIssuer = (ways: Ways): boolean => ways.some((way) => way.issuers.length > 0)
    const hasOpenWay = (ways: Ways): boolean => ways.some(({ rules }) => rules.length === 0)
    if (issuers.length < 2 || !operations.some(namesIssuer) || operations.every(hasOpenWay))
      return toAlternatives(operations)
    return ({ agent }) => toAlternatives(passIssuer(operations, issuers, agent))
  }

  function match(request: GuardedRequest): Async<PolicyMatch> {
    const { values, strays } = matcher.find(request)
    if (values.length === 0) return undefined
    const gated = [...new Set(values)].filter((ways) => ways !== 'public')
    if (gated.length === 0) return strays ? undefined : 'public'
    // The handler may be this operation's or another's, so neither its rule nor a later policy's will do.
    if (strays)
      throw refuse('no_rule', 'This API has no rule for this spelling of the path, so it is refused.')
    const asksApp = gated.some((ways) => ways.some(({ otherSchemes }) => otherSchemes.length > 0))
    return andThen(asksApp ? passOtherSchemes(gated, checks, request.native as Native) : gated, toMatch)
  }

  return { policy: definePolicy({ match, passesUnknown: passesUnmatched }), issuers: api.issuers }
}
