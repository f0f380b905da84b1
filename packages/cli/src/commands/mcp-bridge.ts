import { defineCommand } from '../define.js'
import { addCredentialFlags, type RequestFlags, readRequest } from '../input/request-flags.js'
import { parseDuration } from '../input/time.js'

const DEFAULT_TIMEOUT = 300
const MAX_TIMEOUT = 86_400

interface Flags extends RequestFlags {
  timeout?: number
}

export const mcpBridge = defineCommand<Flags>({
  usage: 'mcp-bridge <url>',
  summary: 'Let a stdio MCP client call a guarded MCP server',
  details:
    "It is a stdio MCP server that signs each message and forwards it to the URL. A refusal becomes a JSON-RPC error that names the refusal's code.",
  examples: ['mcp-bridge https://api.example.com/mcp --token @agent.jwt --key agent.key'],
  flags: (command) =>
    addCredentialFlags(command)
      .option(
        '--timeout <span>',
        'how long the server may be silent on a request (default: 5m)',
        parseDuration,
      )
      .option(
        '--wait-for-approval <span>',
        'repeat a call that waits for an approval, for this long',
        parseDuration,
      ),

  async run(context, flags, target) {
    // Taken first, so that `--token -` is refused instead of swallowing the client's messages.
    const stdin = context.takeStdin()
    const { agent, url, headers } = await readRequest(context, flags, target)
    const { runBridge } = await import('../bridge/run.js')
    const timeoutSeconds =
      Math.min(flags.timeout ?? DEFAULT_TIMEOUT, MAX_TIMEOUT) + (flags.waitForApproval ?? 0)
    await runBridge(context, { stdin, url, fetch: agent.fetch, headers, timeoutSeconds })
  },
})
