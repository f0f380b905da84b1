// What is compared with what. Each case has two sides: a server's set-up and the requests that it is sent.
import { join } from 'node:path'
import { generateKey } from 'trustlatch/agent'
import { CHARGE, POST, spoil } from './traffic.js'

const AUTH0 = 'express-oauth2-jwt-bearer'
const RAW = 'the route plus one raw signature check'

export function listCases(traffic, { agents, scratch, redisUrl }) {
  const ours = (framework, make, more) => ({ framework, guard: 'ours', make, ...more })
  const inHeader = (name, prefix, token) => async (index) => ({
    headers: { [name]: prefix + (await token(index)) },
  })

  function bearer(framework, token, more) {
    return [
      ours(framework, inHeader('x-agent-trust', '', token), more),
      { framework, guard: 'jwt', make: inHeader('authorization', 'Bearer ', token), ...more },
    ]
  }
  const knownBearer = (framework) => async () => bearer(framework, await traffic.bearerTokens(agents))
  const againstDpop = (init) => async () => [
    ours('express', await traffic.signed(agents, init)),
    { framework: 'express', guard: 'dpop', make: await traffic.dpop(agents, init) },
  ]
  /** Both sides get the same requests, with RS256 access tokens. */
  function withOAuth(guard, make) {
    const both = { isOAuth: true, issuers: [traffic.login] }
    return [
      ours('express', make, { ...both, badProofStatus: 401 }),
      { framework: 'express', guard, make, ...both },
    ]
  }
  const oauthBearer = async () =>
    withOAuth(
      'jwt',
      inHeader('authorization', 'Bearer ', await traffic.bearerTokens(agents, traffic.accessToken)),
    )
  /** The least that any guard could cost in the case of an OAuth bearer token. */
  const unguarded = async () => {
    const [guarded, theirs] = await oauthBearer()
    return [{ ...guarded, guard: 'none' }, theirs]
  }
  const oauthDpop = async () => withOAuth('dpop', await traffic.dpop(agents, {}, traffic.accessToken))
  const againstRaw = (framework) => async () => {
    const make = await traffic.signed(agents)
    return [ours(framework, make), { framework, guard: 'raw', make }]
  }
  const againstPlain = (side) => async () => [await side(), ours('express', await traffic.signed(agents))]
  const forged = async () => {
    const token = await traffic.bearerTokens(agents)
    return bearer('express', (index) => spoil(token(index)), { status: 401 })
  }
  const crowd = async () => {
    const make = await traffic.signed(agents * 10, undefined, traffic.issuers.length)
    return ours('express', make, { issuers: traffic.issuers, warmUp: agents * 10 })
  }
  const fleet = async () => ours('express', await traffic.signed(agents * 100), { warmUp: agents * 105 })
  const charged = async () => {
    const [make, redis] = await Promise.all([traffic.signed(agents, CHARGE), redisUrl()])
    return [ours('express', make, { redis, charges: true }), ours('express', make, { redis })]
  }
  const audited = async () => {
    const audit = { file: join(scratch, 'audit.jsonl'), privateJwk: (await generateKey()).privateJwk }
    return ours('express', await traffic.signed(agents), { audit })
  }

  return [
    ['Bearer, Express', AUTH0, 0.4, knownBearer('express')],
    ['Bearer, Hono', 'hono/jwt, key imported', 0.3, knownBearer('hono')],
    ['Bearer, Fastify', '@fastify/jwt, cache on', 1, knownBearer('fastify')],
    ['OAuth bearer, Express', AUTH0, 0.4, oauthBearer],
    ['OAuth bearer with no guard, Express', AUTH0, undefined, unguarded],
    ['OAuth with DPoP, Express', `${AUTH0} with DPoP`, 0.65, oauthDpop],
    ['Signed GET, Express', `${AUTH0} with DPoP`, 0.65, againstDpop()],
    ['Signed 1 kB POST, Express', `${AUTH0} with DPoP`, 0.75, againstDpop(POST)],
    ['Signed GET over the floor, Express', RAW, 1.25, againstRaw('express')],
    ['Signed GET over the floor, Hono', RAW, 1.25, againstRaw('hono')],
    ['Signed GET over the floor, Fastify', RAW, 1.25, againstRaw('fastify')],
    ['Every token new, Express', AUTH0, 1, async () => bearer('express', traffic.bearerToken)],
    [
      'Refusing junk, Express',
      AUTH0,
      0.6,
      async () => bearer('express', (index) => `junk.not-a-token.${index}`, { status: 401 }),
    ],
    ['Refusing a forged token, Express', AUTH0, 1, forged],
    [
      'Three-link chain with limits',
      'our signed GET',
      1.25,
      againstPlain(async () => ours('express', await traffic.chained(agents))),
    ],
    ['10,000 agents, 100 issuers', 'our signed GET', 1.15, againstPlain(crowd)],
    ['Signed GET, 100,000 agents in turn', 'the same at 1,000', 1.25, againstPlain(fleet)],
    ['A signed charge with a daily cap, on Redis', 'our signed POST on Redis', 1.3, charged],
    ['With the audit log', 'our signed GET', 1.15, againstPlain(audited)],
    [
      'With activity',
      'our signed GET',
      1.1,
      againstPlain(async () => ours('express', await traffic.signed(agents), { activity: true })),
    ],
  ].map(([name, against, target, sides]) => ({ name, against, target, sides }))
}
