import { MAX_DOCUMENT_BYTES } from '@trustlatch/openapi/internal'
import type { ConfigSource } from '@trustlatch/proxy/internal'
import { defineCommand } from '../define.js'
import { readPrivateKey } from '../input/key.js'
import { readText } from '../input/text.js'
import { parseCount, parseFilledList, parseLevel } from '../input/values.js'
import type { Context } from '../io/context.js'
import { table } from '../io/output.js'

interface Flags {
  config?: string
  check?: boolean
  upstream?: string
  origin?: string[]
  issuer?: string[]
  minTrust?: string
  openapi?: string
  redis?: string
  host?: string
  port?: number
}

function toSource(context: Context, flags: Flags): ConfigSource {
  const { config, upstream, origin, issuer, minTrust, openapi, redis, host, port } = flags
  return {
    file: config === undefined ? undefined : context.path(config),
    overrides: {
      upstream,
      // With one origin, `Host` need not name it.
      origin: origin?.length === 1 ? origin[0] : origin,
      issuers: issuer?.map((url) => ({ issuer: url })),
      minTrust,
      openapi: openapi && context.path(openapi),
      redis,
      host,
      port,
    },
    env: context.host.env,
    readText: (path) => readText(context, path, MAX_DOCUMENT_BYTES),
    readPrivateKey: async (path) => (await readPrivateKey(context, path)).privateJwk,
  }
}

async function check({ out }: Context, source: ConfigSource): Promise<void> {
  const { checkProxy } = await import('@trustlatch/proxy/internal')
  const result = await checkProxy(source)
  out.result(result, [
    `The proxy would ${result.mode} these rules in front of ${result.upstream}:`,
    ...table(result.rules.map(({ method, path, rule }) => [method, path, rule])),
  ])
  for (const warning of result.warnings) out.warn(`${warning}.`)
}

async function serve({ host }: Context, source: ConfigSource): Promise<void> {
  let reload = (): void => {}
  const interrupted = host.interrupted({ onHangUp: () => reload() })
  // This comes before the imports, since loading them can already make the heap grow.
  host.limitHeapGrowth?.()
  const [{ startProxy }, { openRedis }] = await Promise.all([
    import('@trustlatch/proxy/internal'),
    import('../io/redis.js'),
  ])
  const starting = startProxy(source, { log: host.stdout, openRedis })
  // A SIGHUP that comes during the start may be for a file that was changed after it was read.
  reload = () =>
    void starting.then(
      (proxy) => proxy.reload(),
      () => {},
    )
  const proxy = await starting
  await interrupted
  await proxy.close()
}

export const proxy = defineCommand<Flags>({
  usage: 'proxy',
  summary: 'Guard a service in any language, as a reverse proxy',
  details:
    'Each flag overrides the file. The log is JSON lines on standard output. SIGHUP reloads the file, and SIGTERM lets the requests under way finish.',
  examples: [
    'proxy --config trustlatch.yaml',
    'proxy --config trustlatch.yaml --check',
    'proxy --upstream http://127.0.0.1:8000 --origin https://api.example.com --issuer https://trust.example.com',
  ],
  flags: (command) =>
    command
      .option('--config <file>', 'the settings and rules, as YAML or JSON')
      .option('--check', "check the settings, print each route's rule, and exit")
      .option('--upstream <url>', 'the service to guard')
      .option('--origin <url>', 'the public URL that agents call, or loopback (repeatable)', parseFilledList)
      .option('--issuer <url>', 'who may vouch for agents (repeatable)', parseFilledList)
      .option('--min-trust <level>', 'the lowest level for all that is not public', parseLevel)
      .option('--openapi <file>', 'take the rules from this OpenAPI document')
      .option('--redis <url>', 'keep totals, approvals and freezes there (default: in memory)')
      .option('--host <address>', 'where to listen (default: 127.0.0.1)')
      .option('--port <n>', '0 for any (default: 8080)', parseCount),

  run: (context, flags) => (flags.check ? check : serve)(context, toSource(context, flags)),
})
