import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { defineCommand } from '../define.js'
import { OPERATOR_PATH } from '../dev/sample.js'
import type { SavedAgent } from '../dev/take-away.js'
import { parseCount, parseOrigin } from '../input/values.js'
import { Failure } from '../io/failure.js'
import { commandLine, ownCommand, quote } from '../io/shell.js'

interface Flags {
  port?: number
  app?: string
}

/** `localhost` and `127.0.0.1` are one place to a person, and two audiences to a verifier. */
function spellings(origin: string): string[] {
  return ['//localhost', '//127.0.0.1'].map((host) =>
    origin.replace(/\/\/(localhost|127\.0\.0\.1)(?=[:/]|$)/, host),
  )
}

export const dev = defineCommand<Flags>({
  usage: 'dev',
  summary: "Run a throwaway issuer, a guarded sample API, the playground and the operator's pages",
  details: 'It listens on loopback only, and its keys are gone when it stops.',
  examples: ['dev', 'dev --port 5000 --app http://localhost:8080'],
  flags: (command) =>
    command
      .option('--port <n>', '0 for any (default: 4455, or any if that is taken)', parseCount)
      .option(
        '--app <url>',
        'your own API, for the bearer token (default: http://localhost:3000)',
        parseOrigin,
      ),

  async run(context, { port, app = 'http://localhost:3000' }) {
    const { out, host } = context
    if (port !== undefined && port > 65_535) throw new Failure('usage', '--port must be at most 65535.')
    const { startDevServer } = await import('../dev/server.js')
    const interrupted = host.interrupted()
    const folder = await mkdtemp(join(tmpdir(), 'trustlatch-dev-'))
    const terminal = { command: ownCommand(host), folder }
    const server = await startDevServer(port, terminal, ({ method, path, status, code, agent }) =>
      out.remark([
        [code ? 'red' : 'green', `${status}`],
        ` ${method} ${path} `,
        ['dim', code ?? agent?.id ?? ''],
      ]),
    ).catch(async (error) => {
      await rm(folder, { recursive: true })
      throw error
    })
    try {
      const { url } = server
      // A signature works once and for a minute, so the line to paste has a bearer token.
      const bearer = await server.bearerToken([...new Set([url, app].flatMap(spellings))])
      const { files, callCommand } = server.agents.billing as SavedAgent
      const env = {
        AGENT_TRUST_ISSUERS: url,
        AGENT_TRUST_ORIGIN: /^http:\/\/(localhost|127\.0\.0\.1)(:\d+)?$/.test(app) ? 'loopback' : app,
      }
      const curl = commandLine(['curl', `${url}/api/whoami`, '-H', `X-Agent-Trust: ${bearer}`])
      const call = callCommand(`${url}/api/orders`, { item: 'tea' })
      const adminUrl = `${url}${OPERATOR_PATH}/`
      out.result({ url, adminUrl, env, token: bearer, curl, call, ...files }, [
        [['bold', 'Playground'], `  ${url}/`],
        [['bold', "Operator's pages"], `  ${adminUrl}`],
        '',
        [['bold', 'To make your own app trust this issuer:']],
        ...Object.entries(env).map(([name, value]) => `export ${name}=${quote(value)}`),
        '',
        [['bold', 'To call the sample API'], ` (the token is also good for ${app}):`],
        curl,
        '',
        [['bold', 'To make a signed call'], ' (to the sample API or to your own):'],
        call,
      ])
      out.remark('', 'The tokens last a day. Press Ctrl+C to stop.')
      await interrupted
    } finally {
      await server.close()
      await rm(folder, { recursive: true, force: true })
    }
  },
})
