// The hosts that need heavy packages. A full run adds them to the shared table of HTTP cases.
import { isHeavyInstalled } from './heavy.js'
import { FULL } from './needs.js'

const onLambda = (adapter, framework) =>
  [1, 2].map((version) => ({ name: `${adapter}, event version ${version}`, adapter, framework, version }))

/** Each is reached through `test/heavy/hosts/serve.js`, and runs the table's app for `framework`. */
export const SERVERLESS_HOSTS = [
  ...onLambda('serverless-http', 'Express 5'),
  ...onLambda('serverless-express', 'Express 4'),
  ...onLambda('@fastify/aws-lambda', 'Fastify'),
  ...onLambda('hono/aws-lambda', 'Hono'),
  { name: 'functions-framework', adapter: 'functions-framework', framework: 'Express 5' },
]

/** Gives a builder for each host, from those of the frameworks. */
export function hostBuilders(builders) {
  const serverless = SERVERLESS_HOSTS.map(({ name, adapter, framework, version }) => [
    name,
    async (options) => {
      const { HOSTS } = await import('../heavy/hosts/serve.js')
      // As the recipe for Lambda says.
      const needsOption = version && options.guard && !options.guard.verifier
      const guard = needsOption ? { ...options.guard, rebuiltQuery: true } : options.guard
      return builders[framework]({ ...options, guard, host: (app) => HOSTS[adapter](app, version) })
    },
  ])
  const nest = ['Express', 'Fastify'].map((platform) => [
    `NestJS with ${platform}`,
    async (options) => (await import('../heavy/nest/serve.js')).nestApp(platform, options),
  ])
  return Object.fromEntries([...serverless, ...nest])
}

export const TABLE_HOSTS = Object.keys(hostBuilders({})).filter(
  (name) => FULL && isHeavyInstalled(name.startsWith('NestJS') ? 'nest' : 'hosts'),
)

/** The cases of the table that cannot apply: the hosts, the cases, and why. */
const INAPPLICABLE = [
  [/event version/, /disconnect|pipelined/, 'a function is not told when its caller leaves'],
  [
    /./,
    /before it has ended|without waiting for the body|slow body|mid-body/,
    'the host reads the whole body before the guard runs',
  ],
  [/event version/, /absolute form/, 'an event holds a path, and never a whole URL'],
  [
    /serverless-http, event version 1/,
    /sent twice/,
    'the adapter passes on only the last of a repeated header',
  ],
  [/hono.* 2/, /an empty header/, 'the adapter drops an empty header'],
  [/hono/, /GET whose body|removed, added or relabelled/, 'the adapter answers 400 to a GET with a body'],
  [/functions|NestJS/, /removed, added or relabelled/, "the host's parser answers 400 before the guard runs"],
  [/functions|NestJS/, /gzip/, "the host's parser keeps no compressed body"],
  [/functions/, /multipart/, 'the host leaves no stream for a multipart parser'],
  [
    /NestJS with Fastify/,
    /refuses a preflight/,
    'Fastify answers 415 to a body with no type before the guard runs',
  ],
  [
    /NestJS/,
    /when it is off|a policy's endpoint/,
    'Nest answers 404, and runs no guard, where no route matches',
  ],
  [/NestJS/, /with no guard before it/, 'the error names AgentTrustModule, which its own tests check'],
]

/** Why this case of the suite "… on HOST" cannot apply, if it cannot. */
export function whyInapplicable(suite, test) {
  const host = TABLE_HOSTS.find((name) => suite.endsWith(` on ${name}`))
  return host && INAPPLICABLE.find(([hosts, tests]) => hosts.test(host) && tests.test(test))?.[2]
}
