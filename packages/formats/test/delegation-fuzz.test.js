// Whatever a field holds, a delegation gets a verdict without a parser tripping, and `inspect` does not throw.
import fc from 'fast-check'
import { aae } from 'trustlatch/formats/aae'
import { agenticIdentity } from 'trustlatch/formats/agentic-identity'
import { credat } from 'trustlatch/formats/credat'
import { idprova } from 'trustlatch/formats/idprova'
import { describe, expect, it } from 'vitest'
import { FULL } from '../../../test/support/needs.js'
import { inspect as inspectAae } from '../src/aae/inspect.js'
import { inspect as inspectGrants } from '../src/agentic-identity/inspect.js'
import { inspect as inspectCredat } from '../src/credat/inspect.js'
import { inspect as inspectDat } from '../src/idprova/inspect.js'
import * as make from './support/delegations.js'
import { createApi, encode, iso, rootOf, START } from './support/owners.js'

const [owner, bot] = [make.identity(), make.identity()]
const INSPECTORS = [inspectAae, inspectGrants, inspectCredat, inspectDat]
const decode = (part) => JSON.parse(Buffer.from(part, 'base64url'))
const partsOf = (jws) => jws.split('.').slice(0, 2).map(decode)
const resign = ([header, claims]) => owner.jws(header, claims)

const pathsIn = (json) =>
  Object.entries(typeof json === 'object' ? (json ?? {}) : {}).flatMap(([key, value]) => [
    [key],
    ...pathsIn(value).map((path) => [key, ...path]),
  ])

function withValue(json, path, value) {
  const copy = structuredClone(json)
  path.slice(0, -1).reduce((parent, key) => parent[key], copy)[path.at(-1)] = value
  return copy
}

const odd = fc.oneof(
  fc.constantFrom(undefined, null, -1, 1e300, 0.5, '', '2027-13-45', [], [null], {}, { toString: 1 }, true),
  fc.jsonValue({ maxDepth: 2 }),
)

const validFrom = iso(START)
const window = { start_hour: 0, end_hour: 23, days_of_week: [2] }
const everyDatConstraint = {
  rateLimit: { max_actions: 9999, window_secs: 1 },
  ipDenylist: ['192.0.2.1'],
  allowedServers: ['api.example.com'],
  minTrustLevel: 1,
  maxDelegationDepth: 1,
  timeWindows: [window],
}
const fullEnvelope = make.libraryEnvelope(owner, bot, {
  mandate: { deniedActions: ['a'], delegation: { maxDepth: 0 } },
  duration: { allowedDays: [3], allowedHours: { start: 0, end: 23 }, timezone: 'UTC' },
  scope: { jurisdictions: [] },
  obligations: { requireHumanApprovalAbove: 5, toolAllowlist: ['a'] },
})
const draftConstraints = {
  max_transaction_value: { value: 5, currency: 'USD' },
  rate_limit: { value: 9999, window: 'PT1S' },
}

describe.each([
  {
    name: 'credat',
    factory: credat,
    sample: {
      header: { typ: 'dc+sd-jwt', kid: `${owner.id}#key-0` },
      scopes: ['a'],
      constraints: { maxTransactionValue: 5, allowedDomains: ['api.example.com'], validUntil: '2028-01-01' },
      ...{
        validFrom,
        exp: make.END,
        sub: bot.id,
        status: undefined,
        _parentDelegation: undefined,
        _sd_alg: 'sha-256',
      },
    },
    write: (claims) => make.credatToken(owner, bot, claims),
  },
  {
    name: 'idprova',
    factory: idprova,
    sample: partsOf(make.dat(owner, bot, { constraints: everyDatConstraint })),
    write: resign,
  },
  { name: 'agentic-identity', factory: agenticIdentity, sample: [make.grant(owner, bot)], write: encode },
  {
    name: 'aae',
    factory: aae,
    sample: partsOf(make.draftEnvelope(owner, bot, { constraints: draftConstraints, validFrom })),
    write: resign,
  },
  {
    name: 'aae',
    factory: aae,
    sample: partsOf(make.envelopeCredential(owner, bot, fullEnvelope).proof.jws),
    write: resign,
  },
])('$name (%#)', ({ name, factory, sample, write }) => {
  it('is told from the other formats by inspect', () => {
    expect(INSPECTORS.flatMap((inspect) => inspect(write(sample))?.format ?? [])).toEqual([name])
  })

  it('survives any value in any field', async () => {
    const api = createApi(factory({ roots: [rootOf(owner)], allowUnbound: true }), {
      client: () => ({ ip: '192.0.2.2' }),
    })
    expect(await api.ask(write(sample))).toBe('allowed')
    const paths = pathsIn(sample).filter((path) => path.length > 1 || !Array.isArray(sample))
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...paths), odd, async (path, value) => {
        const text = write(withValue(sample, path, value))
        const { status = 200 } = await api.verify({ 'x-agent-trust': text })
        expect(status).toBeLessThan(500)
        expect(JSON.stringify(api.logged.splice(0))).not.toContain('a credential could not be read')
        for (const inspect of INSPECTORS) inspect(text)
      }),
      { numRuns: FULL ? 1500 : 100 },
    )
  })
})

it('inspect takes any text for none of its formats', () => {
  fc.assert(
    fc.property(fc.oneof(fc.string(), fc.json()), (text) => INSPECTORS.every((inspect) => !inspect(text))),
  )
})
